"""The tables of the simulation experiment (Künsch and Sigrist, section 5.2 and Table 1)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from epitide.checks import scores
from epitide.inference.store import CONVERGED
from epitide.studies.renewal import readings
from epitide.studies.renewal.accuracy_claims import PUBLISHED_HUISMAN, claims
from epitide.studies.renewal.simulation import simulate
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs

_FIRST_SCORED = {"r": 4, "infections": -4}
_UNSCORED_END = 10
_PRINTED_PENALTY = 0.95 / 2
_DRAWN = ["exact", "exact_unsmoothed", "huisman", "huisman_unpadded"]
_PERCENTILES_OF = {("r",): "R", ("infections",): "infections", (): "neither"}
_DESIGN_DRAWS, _DESIGN_EXAMPLES = 200, 4


def design(inputs: Inputs) -> Findings:
    """The true R, and the counts that it gives beside the smoothed Swiss ones (Figure 5)."""
    truth, rng = inputs.fit("truth"), np.random.default_rng(inputs.seed)
    drawn = [simulate(truth, rng) for _ in range(_DESIGN_DRAWS)]
    counts, swiss = np.array([data["count"] for data, _ in drawn]), truth.constant_data["count"]
    lower, upper = scores.interval(counts)
    cases = pd.DataFrame(
        {"date": swiss.report_date, "quantity": "count", "truth": swiss}
        | {"median": np.median(counts, axis=0), "lower": lower, "upper": upper}
        | {f"example_{index + 1}": each for index, each in enumerate(counts[:_DESIGN_EXAMPLES])}
    )
    table = pd.concat([drawn[0][1].query("quantity == 'r'"), cases])
    return Findings({"simulation_design": table.assign(fit="truth", status=truth.attrs["status"])})


def examples(inputs: Inputs, table: str, numbers: list[int]) -> Findings:
    rows = inputs.batches()
    return Findings({table: _drawn(rows[rows.number.isin(numbers)])})


def analyse(inputs: Inputs, data_sets: int, days: int) -> Findings:
    simulated = inputs.batches().query(f"number < {data_sets}")
    scored = _scored(simulated, days)
    whole_series = scored[~scored.method.str.startswith("lag")]
    overall = _by_day(whole_series).groupby(["method", "quantity"]).mean()
    table_1 = _counted(_beside_published(overall, inputs.published), whole_series)
    tables = {
        "simulations": _drawn(simulated),
        "accuracy_by_day": _counted(_by_day(scored), scored),
        "table_1": table_1[table_1.method.str.startswith("exact") | table_1.method.isin(_DRAWN)],
        "rivals": _rivals(table_1),
    }
    return Findings(tables, claims(whole_series))


def _drawn(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows.method.isin(_DRAWN) | rows.method.str.startswith("lag")]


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


def _counted(table: pd.DataFrame, scored: pd.DataFrame) -> pd.DataFrame:
    """With the number of data sets behind each row, and of those whose fit did not converge."""
    numbers = scored.assign(unsound=scored.number.where(scored.status != CONVERGED))
    counts = numbers.groupby(table.index.names).agg(
        data_sets=("number", "nunique"), not_converged=("unsound", "nunique")
    )
    return table.join(counts).reset_index()


def _beside_published(overall: pd.DataFrame, published: Mapping[str, float]) -> pd.DataFrame:
    table = overall[["rmse", "score", "printed_score", "coverage"]].copy()
    for (measure, quantity), rival in PUBLISHED_HUISMAN.items():
        column = f"published_{measure}"
        table.loc[("exact", quantity), column] = published[f"exact_{measure}_{quantity}"]
        table.loc[("huisman", quantity), column] = rival
    return table


def _rivals(table_1: pd.DataFrame) -> pd.DataFrame:
    """The paper's column for Huisman et al., and then ours under each reading."""
    found = table_1.set_index(["method", "quantity"]).assign(score=table_1.printed_score.to_numpy())
    rows = [{"reading": "published"} | {"_".join(key): v for key, v in PUBLISHED_HUISMAN.items()}]
    for name, rival in readings.RIVALS.items():
        if (method := readings.rival_method(name)) in found.index:
            own = found.loc[method]
            rows.append(
                {"reading": name, "percentiles_of": _PERCENTILES_OF[rival.percentiles]}
                | {f"{m}_{q}": own.loc[q, m] for m, q in PUBLISHED_HUISMAN}
                | {"coverage_infections": own.coverage["infections"]}
                | {"data_sets": own.data_sets["r"]}
            )
    table = pd.DataFrame(rows)
    first = [each for each in ("reading", "percentiles_of") if each in table]
    return table[first].join(table.drop(columns=first))
