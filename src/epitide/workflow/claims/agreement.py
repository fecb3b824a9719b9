"""Whether two runs of a study agree, within the Monte Carlo error of both."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from epitide.inference.store import CONVERGED
from epitide.report.tally import DIFFERS, INCONCLUSIVE, NOT_CHECKED, REPRODUCED
from epitide.tables import Tables
from epitide.wording import counted
from epitide.workflow.claims.alignment import (
    INTERVAL,
    THEIRS,
    aligned,
    gaps_in_sds,
    labels_of,
    numbers_of,
)
from epitide.workflow.claims.findings import BLOCKS

AGREES, DISAGREES, LEFT_OUT = "agrees", "disagrees", "not compared"
FALSE_ALARMS = 0.01  # the most that the chance is of rejecting a faithful rerun's estimates
_ROUND_OFF = 1e-5  # relative; also covers the digits that the tables are stored to
_COLUMNS = [
    *("study", "kind", "name", "subject", "rerun", "reference", "errors", "p", "outcome"),
    *("reason", "absent"),
]

type Row = dict[str, Any]


@dataclass(frozen=True)
class Outcome:
    """What one run of a study has found so far, or the part of that which is to be compared."""

    claims: pd.DataFrame
    diagnostics: pd.DataFrame
    posteriors: pd.DataFrame
    tables: Tables = field(default_factory=dict)


def agreement(pairs: Mapping[str, tuple[Outcome | None, Outcome | None]]) -> pd.DataFrame:
    """A row for everything that a rerun or its reference has, from pairs by study.

    Each difference of estimates gets Welch's t test, and all share `FALSE_ALARMS` (Bonferroni).
    A row is `absent` if one of the runs lacks its subject, or did not set out to check it.
    """
    rows = [
        {"study": study, "subject": row["name"], "absent": False, **row}
        for study, pair in pairs.items()
        for row in _study(study, *pair)
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype({"outcome": object, "reason": object})
    tested = table.p.notna()
    apart = table.p[tested] * tested.sum() < FALSE_ALARMS
    table.loc[tested, "outcome"] = np.where(apart, DISAGREES, AGREES)
    table.loc[tested, "reason"] = [
        f"they are {errors:.1f} standard errors apart" for errors in table.errors[tested]
    ]
    return table.drop(columns="p")


def _study(name: str, rerun: Outcome | None, reference: Outcome | None) -> Iterator[Row]:
    if rerun is None or reference is None:
        yield {"kind": "study", "name": name} | _missing(rerun is None)
        return
    kinds: dict[
        str, tuple[Callable[[Outcome], Mapping[Any, Any]], Callable[..., Iterator[Row]]]
    ] = {
        "claim": (
            lambda each: {row["claim"]: row for row in each.claims.to_dict("records")},
            _claim,
        ),
        "fit": (_fits, _fit),
        "table": (lambda each: each.tables, _table),
    }
    for kind, (parts_of, compare) in kinds.items():
        mine, theirs = parts_of(rerun), parts_of(reference)
        for each in {**theirs, **mine}:
            both = each in mine and each in theirs
            for row in compare(mine[each], theirs[each]) if both else [_missing(each in theirs)]:
                subject = ", ".join(filter(None, [each, row.pop("part", "")]))
                yield {"kind": kind, "name": each, "subject": subject} | row


def _claim(mine: Row, theirs: Row) -> Iterator[Row]:
    yield {"rerun": mine["estimate"], "reference": theirs["estimate"]} | _estimates(mine, theirs)


def _estimates(mine: Row, theirs: Row) -> Row:
    runs, verdicts = {"rerun": mine, "reference": theirs}, {mine["verdict"], theirs["verdict"]}
    for run, each in runs.items():
        if each["verdict"] == NOT_CHECKED:
            return _left_out(f"not checked in the {run}. {_first_sentence(each)}", absent=True)
    if verdicts == {REPRODUCED, DIFFERS}:
        return _judged(False, f"the verdict is '{mine['verdict']}', not '{theirs['verdict']}'")
    for run, each in runs.items():
        if not each["converged"] or np.isnan(each["estimate"]):
            return _left_out(f"inconclusive in the {run}. {_first_sentence(each)}")
    both = pd.DataFrame([mine, theirs])
    if both.error.notna().all() and not both.timed.any():
        return _tested(*both.estimate, *both.error)
    if both.lower.notna().all():
        inside = both.estimate.between(both.lower.max(), both.upper.min()).all()
        return _judged(bool(inside), f"each is {'not ' * (not inside)}within the other's interval")
    cause = "a timing" if both.timed.any() else "no Monte Carlo error is known"
    if INCONCLUSIVE in verdicts and len(verdicts) > 1:
        return _left_out(f"{cause}, so only verdicts count, and one is inconclusive")
    if len(verdicts) > 1:
        return _judged(False, f"the verdict is '{mine['verdict']}', not '{theirs['verdict']}'")
    return _judged(True, f"{cause}, so only verdicts count, and they are the same")


def _first_sentence(claim: Row) -> str:
    note = claim.get("note")
    return note.split(". ")[0].removesuffix(".") if isinstance(note, str) else "It gives no reason"


def _fits(outcome: Outcome) -> dict[str, tuple[str, pd.DataFrame]]:
    rows, statuses = outcome.posteriors, outcome.diagnostics
    return {
        fit: (status, rows[rows.fit == fit])
        for fit, status in zip(statuses.fit, statuses.status, strict=True)
    }


def _fit(mine: tuple[str, pd.DataFrame], theirs: tuple[str, pd.DataFrame]) -> Iterator[Row]:
    runs = {"rerun": mine, "reference": theirs}
    unsound = [
        f"'{status}' in the {run}" for run, (status, _) in runs.items() if status != CONVERGED
    ]
    if unsound or mine[1].empty or theirs[1].empty:
        failed = theirs[0] == mine[0] == "failed"  # as a benchmark's impossible cell does
        yield _left_out(" and ".join(unsound) or "too few distinct draws to judge by", failed)
        return
    both = mine[1].merge(theirs[1], on="quantity", suffixes=("", THEIRS))
    if both.empty:
        yield _judged(False, "the rerun's model has other variables")
    for row in both.to_dict("records"):
        for summary in ("median", "width"):
            values = row[summary], row[summary + THEIRS]
            errors = row[f"{summary}_error"], row[f"{summary}_error{THEIRS}"]
            part = f"{summary} of {row['quantity']}"
            yield {"part": part, "rerun": values[0], "reference": values[1]} | _tested(
                *values, *errors
            )
    if len(both) and (odd := set(mine[1].quantity) ^ set(theirs[1].quantity)):
        yield {"part": ", ".join(sorted(odd))} | _left_out("in one of the two fits only", True)


def _table(mine: pd.DataFrame, theirs: pd.DataFrame) -> Iterator[Row]:
    """A table keeps no Monte Carlo errors, so only equality or a gross difference can be told."""
    labels = labels_of(mine, theirs)
    both, numbers = aligned(mine, theirs, labels), numbers_of(mine, theirs, labels)
    if odd := len(mine) + len(theirs) - 2 * len(both):
        yield {"part": counted(odd, "row")} | _left_out("in one of the two tables only", True)
    if (odd and both.empty) or (len(both) and not numbers):
        yield _left_out("the two have no number in common", absent=True)
        return
    a, b = (both[[name + side for name in numbers]].to_numpy(float) for side in ("", THEIRS))
    if np.isclose(a, b, rtol=_ROUND_OFF, atol=0, equal_nan=True).all():
        yield _judged(True, "the numbers are the same")
    elif len(sound := _converged_intervals(both, numbers)):
        ends = (sound[[f"{end}{side}" for side in ("", THEIRS)]] for end in INTERVAL)
        medians, lowers, uppers = (each.to_numpy(float) for each in ends)
        slack = _ROUND_OFF * np.abs(medians)
        outside = ((medians + slack < lowers[:, ::-1]) | (medians - slack > uppers[:, ::-1])).any(1)
        yield _judged(
            not outside.any(),
            f"a median is outside the other's interval in {outside.sum()} of the "
            f"{counted(len(sound), 'row')} of converged fits, and the largest gap is "
            f"{gaps_in_sds(sound).fillna(0).max():.2g} posterior sds",
        )
    else:
        yield _left_out("the numbers differ, and have no Monte Carlo error to judge by", True)


def _converged_intervals(both: pd.DataFrame, numbers: list[str]) -> pd.DataFrame:
    if not {*INTERVAL} <= {*numbers} or not {"fit", "status", f"status{THEIRS}"} <= {*both}:
        return both[:0]
    sound = (both.status == CONVERGED) & (both[f"status{THEIRS}"] == CONVERGED)
    return both[sound].dropna(subset=["median", f"median{THEIRS}"])


def _missing(from_rerun: bool) -> Row:
    return _left_out(f"missing from the {'rerun' if from_rerun else 'reference'}", absent=True)


def _left_out(reason: str, absent: bool = False) -> Row:
    return {"outcome": LEFT_OUT, "reason": reason, "absent": absent}


def _tested(mine: float, theirs: float, my_error: float, their_error: float) -> Row:
    gap, variances = abs(mine - theirs), np.square([my_error, their_error])
    if not variances.any():
        same = gap <= _ROUND_OFF * abs(theirs)
        return _judged(same, "it has no Monte Carlo error, and should be the same")
    errors = max(0.0, gap - _ROUND_OFF * abs(theirs)) / np.sqrt(variances.sum())
    freedom = (BLOCKS - 1) / np.square(variances / variances.sum()).sum()
    return {"errors": errors, "p": 2 * stats.t.sf(errors, freedom)}


def _judged(agrees: bool, reason: str) -> Row:
    return {"outcome": AGREES if agrees else DISAGREES, "reason": reason}
