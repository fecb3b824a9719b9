"""The renewal study's simulation experiment (Künsch and Sigrist, section 5.2 and Table 1)."""

from collections.abc import Mapping
from itertools import product

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.checks import scores
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.inference.store import CONVERGED

_FIRST_SCORED = {"r": 4, "infections": -4}
_UNSCORED_END = 10
_PRINTED_PENALTY = 0.95 / 2
_MEASURES = {"rmse": "RMSE", "score": "interval score"}
_PUBLISHED_HUISMAN = {  # Table 1; no claim holds these, only their ratios to the sampler's
    ("rmse", "r"): 0.0663,
    ("score", "r"): 0.306,
    ("rmse", "infections"): 255,
    ("score", "infections"): 1041.9,
}


def examples(inputs: Inputs, data_sets: int) -> Findings:
    return Findings({"simulated_examples": inputs.batches().query(f"number < {data_sets}")})


def analyse(inputs: Inputs, data_sets: int, days: int) -> Findings:
    simulated = inputs.batches().query(f"number < {data_sets}")
    scored = _scored(simulated, days)
    whole_series = scored[~scored.method.str.startswith("lag")]
    overall = _overall(whole_series)
    tables = {
        "simulations": simulated,
        "accuracy_by_day": _counted(_by_day(scored), scored),
        "table_1": _counted(_beside_published(overall, inputs.published), whole_series),
    }
    return Findings(tables, _claims(whole_series, overall))


def _scored(simulated: pd.DataFrame, days: int) -> pd.DataFrame:
    """The days on which the paper scores. Windows are scored on every day that they reach."""
    window = simulated.day.between(simulated.quantity.map(_FIRST_SCORED), days - _UNSCORED_END)
    rows = simulated[window | simulated.method.str.startswith("lag")]
    limits = rows.lower, rows.upper, rows.truth
    return rows.assign(
        squared=(rows["median"] - rows.truth) ** 2,
        score=scores.interval_score(*limits),
        printed_score=scores.interval_score(*limits, _PRINTED_PENALTY),
        coverage=scores.covers(*limits),
    )


def _by_day(scored: pd.DataFrame) -> pd.DataFrame:
    means = scored.groupby(["method", "quantity", "day"])[
        ["squared", "score", "printed_score", "coverage"]
    ].mean()
    return means.assign(rmse=np.sqrt(means.pop("squared")))


def _overall(scored: pd.DataFrame) -> pd.DataFrame:
    return _by_day(scored).groupby(["method", "quantity"]).mean()


def _counted(table: pd.DataFrame, scored: pd.DataFrame) -> pd.DataFrame:
    """With the number of data sets behind each row, and of those whose fit did not converge."""
    numbers = scored.assign(unsound=scored.number.where(scored.status != CONVERGED))
    counts = numbers.groupby(table.index.names).agg(
        data_sets=("number", "nunique"), not_converged=("unsound", "nunique")
    )
    return table.join(counts).reset_index()


def _beside_published(overall: pd.DataFrame, published: Mapping[str, float]) -> pd.DataFrame:
    table = overall[["rmse", "score", "printed_score", "coverage"]].copy()
    for (measure, quantity), rival in _PUBLISHED_HUISMAN.items():
        column = f"published_{measure}"
        table.loc[("exact", quantity), column] = published[f"exact_{measure}_{quantity}"]
        table.loc[("huisman", quantity), column] = rival
    return table


def _claims(scored: pd.DataFrame, overall: pd.DataFrame) -> dict[str, Estimate]:
    """Errors are by the jackknife over data sets."""
    compared = scored[scored.method.isin(["exact", "huisman"])]
    statuses, claims = scored[scored.method == "exact"].groupby("number").status.first(), {}
    without = [_overall(compared[compared.number != number]) for number in statuses.index]
    tables = [overall, *without] if len(statuses) > 1 else [overall, overall]

    def pair(quantity: str, measure: str) -> list[Array]:
        methods = ("exact", "huisman")
        return [
            np.array([each.loc[(name, quantity), measure] for each in tables]) for name in methods
        ]

    def estimate(values: Array, note: str, caution: str = "") -> Estimate:
        error = values[1:].std() * np.sqrt(len(statuses) - 1)
        return Estimate(values[0], error=error, note=note, caution=caution).resting_on(statuses)

    def unpadded(quantity: str, measure: str, power: int = 1) -> str:
        values = overall[measure].xs(quantity, level="quantity")
        ratio = (values["huisman_unpadded"] / values["exact"]) ** power
        return f"Without the zero padding, which widens their bands, it is {ratio:.2f}."

    for quantity, measure in product(_FIRST_SCORED, _MEASURES):
        exact, rival = pair(quantity, measure)
        note = _cost_of_smoothing(overall.xs(quantity, level="quantity"), measure)
        claims[f"exact_{measure}_{quantity}"] = estimate(exact, note)
        caution = unpadded(quantity, measure)
        claims[f"beats_huisman_{measure}_{quantity}"] = estimate(rival / exact, note, caution)
    note = _cost_of_smoothing(overall.xs("infections", level="quantity"), "rmse")
    shares, caution = pair("infections", "coverage"), unpadded("infections", "coverage", -1)
    claims["covers_more_than_huisman"] = estimate(np.divide(*shares), note, caution)
    return claims


def _cost_of_smoothing(by_method: pd.DataFrame, measure: str) -> str:
    smoothed, raw = by_method.loc["exact"], by_method.loc["exact_unsmoothed"]
    note = (
        f"After the paper's smoothing, the sampler's intervals cover {smoothed.coverage:.0%} of "
        f"the truths. Without it they cover {raw.coverage:.0%}, and its {_MEASURES[measure]} is "
        f"{raw[measure]:.3g}."
    )
    if measure == "score":
        note += (
            " With the smoothing, and the weights that the paper prints, it is "
            f"{smoothed.printed_score:.3g}."
        )
    return note
