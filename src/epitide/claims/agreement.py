"""Whether two runs of a study agree, within the Monte Carlo error of both."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from epitide.claims.findings import BLOCKS
from epitide.claims.verdicts import DIFFERS, INCONCLUSIVE, NOT_CHECKED, REPRODUCED

AGREES, DISAGREES, LEFT_OUT = "agrees", "disagrees", "not compared"
FALSE_ALARMS = 0.01  # the most that the chance is of rejecting a faithful rerun's estimates
_ROUND_OFF = 1e-5  # relative; also covers the digits that the tables are stored to


@dataclass(frozen=True)
class Outcome:
    """The tables that state what one run of a study found."""

    claims: pd.DataFrame
    diagnostics: pd.DataFrame
    posteriors: pd.DataFrame


def agreement(pairs: Mapping[str, tuple[Outcome, Outcome]]) -> pd.DataFrame:
    """A row for everything that a rerun and its reference are compared on, from pairs by study.

    Each difference of estimates gets Welch's t test, and all share `FALSE_ALARMS` (Bonferroni).
    """
    rows = [
        {"study": study, **row}
        for study, pair in pairs.items()
        for row in (*_claims(*pair), *_posteriors(*pair))
    ]
    columns = ["study", "subject", "rerun", "reference", "errors", "p", "outcome", "reason"]
    table = pd.DataFrame(rows, columns=columns).astype({"outcome": object, "reason": object})
    tested = table.p.notna()
    apart = table.p[tested] * tested.sum() < FALSE_ALARMS
    table.loc[tested, "outcome"] = np.where(apart, DISAGREES, AGREES)
    table.loc[tested, "reason"] = [
        f"they are {errors:.1f} standard errors apart" for errors in table.errors[tested]
    ]
    return table.drop(columns="p")


def _claims(rerun: Outcome, reference: Outcome) -> Iterator[dict[str, Any]]:
    ours = {row["claim"]: row for row in rerun.claims.to_dict("records")}
    for theirs in reference.claims.to_dict("records"):
        if theirs["verdict"] == NOT_CHECKED:
            continue
        mine = ours.get(theirs["claim"], {"estimate": np.nan, "verdict": NOT_CHECKED})
        row = {
            "subject": theirs["claim"],
            "rerun": mine["estimate"],
            "reference": theirs["estimate"],
        }
        yield row | _claim(mine, theirs)


def _claim(mine: Mapping[Any, Any], theirs: Mapping[Any, Any]) -> dict[str, Any]:
    verdicts = {mine["verdict"], theirs["verdict"]}
    if mine["verdict"] == NOT_CHECKED:
        return _judged(False, "the rerun does not check this claim")
    if verdicts == {REPRODUCED, DIFFERS}:
        return _judged(False, f"the verdict is '{mine['verdict']}', not '{theirs['verdict']}'")
    for run, each in (("rerun", mine), ("reference", theirs)):
        if not each["converged"]:
            return {"outcome": LEFT_OUT, "reason": f"fits behind it did not converge in the {run}"}
    both = pd.DataFrame([mine, theirs])
    if both.error.notna().all() and not both.timed.any():
        return _tested(*both.estimate, *both.error)
    if both.lower.notna().all():
        inside = both.estimate.between(both.lower.max(), both.upper.min()).all()
        return _judged(bool(inside), f"each is {'not ' * (not inside)}within the other's interval")
    if INCONCLUSIVE in verdicts and len(verdicts) > 1:
        return {"outcome": LEFT_OUT, "reason": "only verdicts can be, and one is inconclusive"}
    return _judged(True, "the verdicts are the same")


def _posteriors(rerun: Outcome, reference: Outcome) -> Iterator[dict[str, Any]]:
    statuses = dict(zip(rerun.diagnostics.fit, rerun.diagnostics.status, strict=True))
    for fit, theirs in reference.posteriors.groupby("fit", sort=False):
        mine = rerun.posteriors[rerun.posteriors.fit == fit]
        both = mine.merge(theirs, on="quantity", suffixes=("", "_theirs"))
        if fit not in statuses:
            yield {"subject": fit} | _judged(False, "the rerun lacks this fit")
        elif mine.empty:
            reason = f"its status in the rerun is '{statuses[fit]}'"
            yield {"subject": fit, "outcome": LEFT_OUT, "reason": reason}
        elif both.empty:
            yield {"subject": fit} | _judged(False, "the rerun's model has other variables")
        for row in both.to_dict("records"):
            for summary in ("median", "width"):
                values = row[summary], row[f"{summary}_theirs"]
                errors = row[f"{summary}_error"], row[f"{summary}_error_theirs"]
                subject = f"{fit}, {summary} of {row['quantity']}"
                pair = {"subject": subject, "rerun": values[0], "reference": values[1]}
                yield pair | _tested(*values, *errors)


def _tested(mine: float, theirs: float, my_error: float, their_error: float) -> dict[str, Any]:
    gap, variances = abs(mine - theirs), np.square([my_error, their_error])
    if not variances.any():
        same = gap <= _ROUND_OFF * abs(theirs)
        return _judged(same, "it has no Monte Carlo error, and should be the same")
    errors = max(0.0, gap - _ROUND_OFF * abs(theirs)) / np.sqrt(variances.sum())
    freedom = (BLOCKS - 1) / np.square(variances / variances.sum()).sum()
    return {"errors": errors, "p": 2 * stats.t.sf(errors, freedom)}


def _judged(agrees: bool, reason: str) -> dict[str, Any]:
    return {"outcome": AGREES if agrees else DISAGREES, "reason": reason}
