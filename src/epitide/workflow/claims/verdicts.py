"""From our estimate and a published claim to a verdict."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from epitide.inference.store import CONVERGED
from epitide.report.outline import Claim, Reading
from epitide.report.retelling import Names, renamed
from epitide.report.tally import (
    DEPENDS,
    DIFFERS,
    INCONCLUSIVE,
    NOT_CHECKED,
    NOT_COMPARABLE,
    REPRODUCED,
    counted,
)
from epitide.workflow.claims.findings import ERRORS, Estimate

type Row = dict[str, Any]

COLUMNS = [
    *("study", "claim", "statement", "source", "published", "published_lower", "published_upper"),
    *("estimate", "lower", "upper", "rule", "verdict", "note", "kind", "size"),
    *("measure", "error", "converged", "timed", "scale"),
]
READING_COLUMNS = [
    *("study", "claim", "reading", "estimate", "verdict", "lower", "upper", "error", "converged"),
    *("rule", "measure", "counts", "says", "note", "scale"),
]
AFTER_TRIAL = "Its tolerance was set after a trial fit had been seen."
AS_STATED = "as_stated"  # the one reading of a claim that lists none
_ONLY_READING = {AS_STATED: Reading(says="The claim is tested as it is stated.")}
_WOULD = {REPRODUCED: "Its rule would be met.", DIFFERS: "Its rule would not be met."}


def holds(claim: Claim, estimate: Estimate, shift: float = 0.0) -> bool:
    """Whether the claim's rule holds, with our estimate and its interval moved by `shift`."""
    value, (kind, _, size) = estimate.value + shift, claim.rule.partition(" ")
    published, lowest, highest = (
        np.nan if each is None else each
        for each in (claim.published, claim.published_lower, claim.published_upper)
    )
    if kind in ("above", "below"):
        return value > float(size) if kind == "above" else value < float(size)
    if claim.tolerance is not None:
        return abs(value - published) <= claim.tolerance
    mutual = estimate.lower + shift <= published <= estimate.upper + shift
    return lowest <= value <= highest and (mutual or kind == "inside")


def verdict(
    claim: Claim, estimate: Estimate | None, statuses: Mapping[str, str], excuse: str = ""
) -> tuple[str, str]:
    """The verdict and its reason. An `excuse` says why this run cannot check the claim."""
    if excuse or estimate is None:
        return NOT_CHECKED, excuse or "This scale leaves it out."
    if unsound := _unsound([statuses[fit] for fit in estimate.fits]):
        return INCONCLUSIVE, unsound
    if not (estimate.converged and estimate.enough) or np.isnan(estimate.value):
        return INCONCLUSIVE, estimate.note or "Too few sound fits or cut-offs are behind it."
    if estimate.reach:
        least, most = estimate.reach
        shifts = least - estimate.value, most - estimate.value
        reason = f"Monte Carlo error allows anything from {least:.3g} to {most:.3g}."
    else:
        margin = ERRORS * np.nan_to_num(estimate.error)
        shifts = -margin, margin
        reason = f"A Monte Carlo standard error of {estimate.error:.2g} could flip it."
    if _straddles(claim, estimate):
        reason = f"Its interval includes {claim.rule.partition(' ')[2]}, so it may be luck."
    outcomes = {holds(claim, estimate, shift) for shift in (0, *shifts)}
    if len(outcomes) > 1 or _straddles(claim, estimate):
        return INCONCLUSIVE, f"{reason} {estimate.note}".strip()
    return (REPRODUCED, "") if outcomes.pop() else (DIFFERS, estimate.note)


def _unsound(statuses: Sequence[str]) -> str:
    labels = Counter(status for status in statuses if status != CONVERGED)
    if labels and len(statuses) == 1:
        return f"The fit behind it is labelled “{statuses[0]}”."
    some = (f"{n} {'is' if n == 1 else 'are'} labelled “{each}”" for each, n in labels.items())
    return f"Of the {len(statuses)} fits behind it, {' and '.join(some)}." if labels else ""


def _straddles(claim: Claim, estimate: Estimate) -> bool:
    """Whether a one-sided check of ours has its threshold, such as a tie, within its interval."""
    side, _, threshold = claim.rule.partition(" ")
    sided = claim.kind == "ours" and side in ("above", "below")
    return sided and estimate.lower <= float(threshold) <= estimate.upper


def other_size(claim: Claim, value: float) -> tuple[str, str]:
    """Whether a direction's size is "under half" or "over twice" the published one, and in words.

    Both the two values and their margins over the rule's threshold are compared, since a ratio of
    1.1 is far less than half of a ratio of 2.
    """
    if claim.kind != "direction" or not claim.published:
        return "", ""
    threshold = float(claim.rule.partition(" ")[2])
    for origin in dict.fromkeys([threshold, 0.0]):
        if (
            claim.published != origin
            and not 0.5 <= (times := (value - origin) / (claim.published - origin)) <= 2
        ):
            size = "under half" if times < 1 else "over twice"
            what = f"our margin from {origin:g}" if origin else "our value"
            return size, f"The direction holds, but {what} is {size} the published one."
    return "", ""


def claims_and_readings(
    study: str,
    claims: Mapping[str, Claim],
    estimates: Mapping[str, Estimate],
    statuses: Mapping[str, str],
    *,
    scale: str,
    simulated: bool,
    other_data: Mapping[str, Names] | None = None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`other_data` has the claims that do not rest on the papers' data, and what they rest on."""
    rows, readings = [], list[Row]()
    for name, claim in claims.items():
        excuse = "The data are simulated stand-ins." if simulated and claim.data == "real" else ""
        excuse = "The test scale only shows that the rules run." if scale == "test" else excuse
        known = estimates
        if (names := (other_data or {}).get(name)) and claim.kind == "ours":
            claim = claim.updated(statement=renamed(claim.statement, names))
        elif names:
            excuse = f"It is a claim about other data than this run's: {', '.join(names.values())}."
            known = {}  # beside the published value, ours would read as an estimate of that
        readings += (own := list(_readings(name, claim, known, statuses, excuse)))
        rows.append(overall(claim, own))
    return (
        pd.DataFrame(rows, columns=COLUMNS).assign(study=study, scale=scale),
        pd.DataFrame(readings, columns=READING_COLUMNS).assign(study=study, scale=scale),
    )


def _readings(
    name: str,
    stated: Claim,
    estimates: Mapping[str, Estimate],
    statuses: Mapping[str, str],
    excuse: str,
) -> Iterator[Row]:
    for key, reading in (stated.readings or _ONLY_READING).items():
        claim = stated.under(reading)
        ours = estimates.get(f"{name}/{key}" if stated.readings else name)
        row: Row = {"claim": name, "reading": key, "counts": int(not reading.set_aside)}
        row |= {"rule": claim.rule, "measure": claim.measure, "says": reading.says}
        row["verdict"], row["note"] = verdict(claim, ours, statuses, excuse)
        if ours is not None:
            row |= {"estimate": ours.value, "lower": ours.lower, "upper": ours.upper}
            sound = ours.converged and all(statuses[fit] == CONVERGED for fit in ours.fits)
            row |= {"error": ours.error, "converged": int(sound), "timed": int(ours.timed)}
        if ours is not None and not excuse:
            if reading.set_aside:
                row["note"] = _joined(reading.set_aside, _WOULD.get(row["verdict"]), row["note"])
            elif claim.not_comparable:
                doubt = _unsound([statuses[fit] for fit in ours.fits])
                row["note"] = _joined(claim.not_comparable, ours.note, doubt)
            elif row["verdict"] == REPRODUCED:
                row["note"] = other_size(claim, ours.value)[1]
            if reading.set_aside or claim.not_comparable:
                row["verdict"] = NOT_COMPARABLE
            row["note"] = _joined(row["note"], ours.caution)
        yield row


def overall(claim: Claim, readings: Sequence[Row]) -> Row:
    """From the readings that count. A claim differs only if every one was run, and differs."""
    readings = [claim.model_dump() | each | {"size": ""} for each in readings if each["counts"]]
    run = [each for each in readings if each["verdict"] != NOT_CHECKED]
    if not run:
        return readings[0]
    verdicts, row = Counter(each["verdict"] for each in readings), dict(run[0])
    if {REPRODUCED, DIFFERS} <= verdicts.keys():
        row["verdict"] = DEPENDS
    elif INCONCLUSIVE in verdicts or {DIFFERS, NOT_CHECKED} <= verdicts.keys():
        row["verdict"] = INCONCLUSIVE
    notes = [row["note"]]
    if len(verdicts) > 1:
        each = ", ".join(counted(count, word, claim.kind) for word, count in verdicts.items())
        telling = min(
            run, key=lambda each: (each["verdict"] != DIFFERS, each["verdict"] == REPRODUCED)
        )
        notes = [f"Of the {len(readings)} readings that count: {each}.", telling["note"]]
    if row["verdict"] == REPRODUCED and row["rule"] == claim.rule:
        row["size"] = other_size(claim, row["estimate"])[0]
    notes += [claim.defence * (DIFFERS in verdicts), AFTER_TRIAL * claim.rule_after_trial]
    return row | {"note": _joined(*notes)}


def _joined(*sentences: str | None) -> str:
    return " ".join(filter(None, sentences))
