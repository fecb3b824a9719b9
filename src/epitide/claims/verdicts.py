"""From our estimate and a published claim to a verdict."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epitide.claims.findings import ERRORS, Estimate
from epitide.inference.store import CONVERGED
from epitide.report.outline import Claim
from epitide.report.retelling import Names, renamed

REPRODUCED, DIFFERS = "reproduced", "differs"
INCONCLUSIVE, NOT_CHECKED = "inconclusive", "not checked"
COLUMNS = [
    *("study", "claim", "statement", "source", "published", "published_lower", "published_upper"),
    *("estimate", "lower", "upper", "rule", "verdict", "note", "kind", "size"),
    *("measure", "error", "converged", "timed", "scale"),
]
AFTER_TRIAL = "Its tolerance was set after a trial fit had been seen."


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
    unsound = [f"{fit} ({statuses[fit]})" for fit in estimate.fits if statuses[fit] != CONVERGED]
    if unsound:
        return INCONCLUSIVE, f"It rests on {', '.join(unsound)}."
    if not (estimate.converged and estimate.enough) or np.isnan(estimate.value):
        return INCONCLUSIVE, estimate.note or "Too few of the fits behind it are sound."
    if estimate.reach:
        least, most = estimate.reach
        shifts = least - estimate.value, most - estimate.value
        reason = f"Monte Carlo error allows anything from {least:.3g} to {most:.3g}."
    else:
        margin = ERRORS * np.nan_to_num(estimate.error)
        shifts = -margin, margin
        reason = f"A Monte Carlo standard error of {estimate.error:.2g} could flip it."
    outcomes = {holds(claim, estimate, shift) for shift in (0, *shifts)}
    if len(outcomes) > 1:
        return INCONCLUSIVE, f"{reason} {estimate.note}".strip()
    return (REPRODUCED, "") if outcomes.pop() else (DIFFERS, estimate.note)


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


def claims_table(
    study: str,
    claims: Mapping[str, Claim],
    estimates: Mapping[str, Estimate],
    statuses: Mapping[str, str],
    *,
    scale: str,
    simulated: bool,
    other_data: Mapping[str, Names] | None = None,
) -> pd.DataFrame:
    """`other_data` has the claims that do not rest on the papers' data, and what they rest on."""
    rows = []
    for name, claim in claims.items():
        excuse = "The data are simulated stand-ins." if simulated and claim.data == "real" else ""
        excuse = "The test scale only shows that the rules run." if scale == "test" else excuse
        if (names := (other_data or {}).get(name)) and claim.kind == "ours":
            claim = claim.updated(statement=renamed(claim.statement, names))
        elif names:
            excuse = f"It is a claim about other data than this run's: {', '.join(names.values())}."
        row, ours = {"study": study, "claim": name, **claim.model_dump()}, estimates.get(name)
        if names and claim.kind != "ours":
            ours = None  # beside the published value, it would read as an estimate of that
        if ours is not None:
            row |= {"estimate": ours.value, "lower": ours.lower, "upper": ours.upper}
            sound = ours.converged and all(statuses[fit] == CONVERGED for fit in ours.fits)
            row |= {"error": ours.error, "converged": int(sound), "timed": int(ours.timed)}
        row["verdict"], reason = verdict(claim, ours, statuses, excuse)
        notes = [reason]
        if ours is not None and not excuse:
            if row["verdict"] == REPRODUCED:
                row["size"], notes[0] = other_size(claim, ours.value)
            notes += [ours.caution, AFTER_TRIAL * claim.rule_after_trial]
        row["note"] = " ".join(filter(None, notes))
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS).assign(scale=scale)
