"""The claims on Table 1 of Künsch and Sigrist, under each reading."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.report.numbers import brief
from epitide.studies.renewal.readings import (
    MAIN,
    RIVALS,
    SMOOTHINGS,
    SWAPPED,
    exact_method,
    rival_method,
)
from epitide.workflow.claims.findings import Estimate

PUBLISHED_HUISMAN = {  # Table 1; no claim holds these, only their ratios to the sampler's
    ("rmse", "r"): 0.0663,
    ("score", "r"): 0.306,
    ("rmse", "infections"): 255,
    ("score", "infections"): 1041.9,
}
_COLUMNS = {"rmse": "squared", "score": "printed_score"}  # Table 1 has the printed formula
_WORDS = {"rmse": "an RMSE", "score": "an interval score", "r": "R", "infections": "infections"}


def claims(scored: pd.DataFrame) -> dict[str, Estimate]:
    """`scored` has a row for each method, quantity, data set and scored day."""
    found: dict[str, Estimate] = {}
    for quantity, rows in scored.groupby("quantity"):
        methods = {str(method): own for method, own in rows.groupby("method")}
        found |= dict(_own_errors(methods, str(quantity))) | dict(_margins(methods, str(quantity)))
    return found


def _own_errors(methods: dict[str, pd.DataFrame], quantity: str) -> Iterator[tuple[str, Estimate]]:
    for (measure, column), reading in product(_COLUMNS.items(), SMOOTHINGS):
        if (exact := methods.get(exact_method(reading))) is not None:
            note = (
                f"The sampler's 95% intervals for {_WORDS[quantity]} hold "
                f"{exact.coverage.mean():.0%} of the true values."
            )
            if reading != "no_smoothing":
                raw = _jackknife(methods["exact_unsmoothed"], column)[0]
                note += f" Without smoothing, the sampler has {_WORDS[measure]} of {brief(raw)}."
            estimate = _estimate(_jackknife(exact, column), exact, note)
            yield f"exact_{measure}_{quantity}/{reading}", estimate
    proper = _estimate(_jackknife(methods["exact"], "score"), methods["exact"])
    yield f"exact_score_{quantity}/proper_score", proper


def _margins(methods: dict[str, pd.DataFrame], quantity: str) -> Iterator[tuple[str, Estimate]]:
    pairs = {}
    for reading, each in RIVALS.items():
        if (rival := methods.get(rival_method(reading))) is None:
            continue
        exact = methods[exact_method(each.smoothing)]
        exact = exact[exact.number.isin(rival.number)]
        pairs[reading] = exact, rival
        for measure, column in _COLUMNS.items():
            errors = _jackknife(rival, column)
            caution = (
                f"Our version of Huisman et al.'s method has {_WORDS[measure]} of "
                f"{brief(errors[0])} for {_WORDS[quantity]}, where the paper's has "
                f"{brief(PUBLISHED_HUISMAN[measure, quantity])}."
            )
            estimate = _estimate(errors / _jackknife(exact, column), exact, caution=caution)
            yield f"beats_huisman_{measure}_{quantity}/{reading}", estimate
        if quantity == "infections":
            shares = _jackknife(exact, "coverage"), _jackknife(rival, "coverage")
            widths = [brief((one.upper - one.lower).mean()) for one in (exact, rival)]
            kind = "percentile" if quantity in each.percentiles else "normal"
            caution = (
                f"The sampler's intervals hold {shares[0][0]:.0%} of the true infections, and the "
                f"{kind} intervals of our version of Huisman et al.'s method {shares[1][0]:.0%}. "
                f"Their mean widths are {widths[0]} and {widths[1]}."
            )
            estimate = _estimate(np.divide(*shares), exact, caution=caution)
            yield f"covers_more_than_huisman/{reading}", estimate
    with_normal_intervals = {
        "proper_score": MAIN + SWAPPED * (quantity == "infections"),
        **{f"{name}_proper_score": name for name, each in RIVALS.items() if each.full_history},
    }
    for reading, name in with_normal_intervals.items():
        if name in pairs:
            exact, rival = pairs[name]
            ratio = _jackknife(rival, "score") / _jackknife(exact, "score")
            yield f"beats_huisman_score_{quantity}/{reading}", _estimate(ratio, exact)


def _jackknife(rows: pd.DataFrame, column: str) -> Array:
    """A measure for each day, averaged over the days: of all data sets, then without each."""
    values = rows.pivot_table(column, "number", "day").to_numpy(float)
    count, total = len(values), values.sum(axis=0)
    means = np.vstack([total / count, (total - values) / (count - 1) if count > 1 else total])
    return np.asarray((np.sqrt(means) if column == "squared" else means).mean(axis=1))


def _estimate(values: Array, exact: pd.DataFrame, note: str = "", caution: str = "") -> Estimate:
    statuses = exact.groupby("number").status.first()
    error = values[1:].std() * np.sqrt(len(statuses) - 1)
    return Estimate(values[0], error=error, note=note, caution=caution).resting_on(statuses)
