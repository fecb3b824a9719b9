"""Whether exchangeable walks predict better than independent ones, under each reading."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.checks import criteria
from epitide.inference.likelihood import by_date
from epitide.inference.store import worst_status
from epitide.models.families import specification
from epitide.models.seeiir import tables as seeiir_tables
from epitide.models.seeiir.settings import Seeiir
from epitide.workflow.claims import forecasts
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_CLAIM = "exchangeable_predicts_better"
_RIVALS = ("exchangeable", "mbm")
_COLUMNS = ["reading", "score", "exchangeable", "independent", "difference_error", "status"]


def by_forecasts(inputs: Inputs, data_set: str, kind: str, reading: str) -> Findings:
    """`kind` begins the names of the fits, and `reading` is also that of the table."""
    deaths = inputs.data(data_set)["deaths"]
    table = inputs.each(
        inputs.names(),
        lambda fit: forecasts.scored(*forecasts.held_out(fit, "deaths", deaths)).assign(
            walks=specification(fit, Seeiir).walks
        ),
    )
    tables = {reading: table, f"{kind}_scores": table}
    if table.empty:
        return Findings(tables)
    tables[f"{kind}_scores"] = means = forecasts.mean_scores(table)
    first, second = (inputs.names(f"{kind}-{walks}-*") for walks in _RIVALS)
    ratio = forecasts.crps_ratio(inputs, first, second, "deaths", deaths)
    crps = means.set_index("fit").crps
    wins = int((crps[first].to_numpy() < crps[second].to_numpy()).sum())
    score = f"Exchangeable walks score better at {wins} of {len(first)} cut-offs."
    ratio = replace(ratio, caution=f"{score} {ratio.caution}" if ratio.enough else "")
    estimate = forecasts.with_converged_ratio(ratio, means, first, second)
    return Findings(tables, {f"{_CLAIM}/{reading}": estimate})


def by_loo(inputs: Inputs) -> Findings:
    """The program for exchangeable walks leaves out one count, and Table 1 a whole day."""
    rows, claims = [], {}
    for reading, pattern, points_of in (
        ("xgp", "england-{}-xgp", seeiir_tables.by_count),
        ("greece_loo", "greece-{}", by_date),
    ):
        if set(pair := [pattern.format(walks) for walks in _RIVALS]) <= set(inputs.names()):
            fits = [inputs.fit(name) for name in pair]
            points = [points_of(fit) for fit in fits]
            error = criteria.looic_gap(*points)[1]
            gap = Estimate.of_statistic(lambda *both: criteria.looic_gap(*both)[0], points, pair)
            caution = (
                f"Leaving out counts gives exchangeable walks a LOOIC that is {abs(gap.value):.1f} "
                f"{'higher' if gap.value > 0 else 'lower'}, with a paired standard "
                f"error of {error:.1f}."
            )
            claims[f"{_CLAIM}/{reading}"] = replace(gap, caution=caution)
            scores = (criteria.loo(each).looic for each in points)
            rows.append(
                (
                    reading,
                    "LOOIC",
                    *scores,
                    error,
                    worst_status(fit.attrs["status"] for fit in fits),
                )
            )
    return Findings({"exchangeable_loo": pd.DataFrame(rows, columns=_COLUMNS)}, claims)


def gathered(inputs: Inputs) -> Findings:
    rows = []
    for reading, kind in {"forecasts": "forecast", "short_forecasts": "short"}.items():
        if len(means := inputs.table(f"{kind}_scores")):
            first, second = (means.crps[means.fit.str.contains(f"-{w}-")] for w in _RIVALS)
            error = pd.Series(np.subtract(first.to_numpy(), second.to_numpy())).sem()
            status = worst_status(means.status)
            rows.append((reading, "CRPS", first.mean(), second.mean(), error, status))
    parts = pd.DataFrame(rows, columns=_COLUMNS), inputs.table("exchangeable_loo")
    return Findings({"exchangeable": pd.concat([each for each in parts if len(each)])})
