"""The extended model of Bavaria and of many countries, and its recovery of regional effects."""

import numpy as np
import pandas as pd
from scipy import stats

from epitide.checks.summaries import curves
from epitide.models.fitting import distances_from_priors
from epitide.models.hierarchical_extended import tables as extended_tables
from epitide.models.measures import reductions
from epitide.models.streams import tables as stream_tables
from epitide.workflow.claims import fixed_truth
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs, TableOf

_BAVARIA, _COUNTRIES = "extended-bavaria", "extended-countries"


def bavaria(inputs: Inputs, days: int, scenarios: dict[str, dict[str, float]]) -> Findings:
    builders: dict[str, TableOf] = {
        "extended_streams": stream_tables.streams,
        "extended_curves": lambda fit: curves(fit.posterior.to_dataset(), ("infections", "r")),
        "extended_ratios": extended_tables.ratios,
        "extended_effects": reductions,
        "extended_scenarios": lambda fit: stream_tables.scenarios(fit, days, scenarios),
    }
    return Findings(inputs.tables([_BAVARIA], builders))


def countries(inputs: Inputs) -> Findings:
    builders: dict[str, TableOf] = {
        "countries_streams": stream_tables.streams,
        "countries_effects": reductions,
        "countries_own_effects": extended_tables.regional_reductions,
        "countries_factors": extended_tables.other_factors,
    }
    return Findings(inputs.tables([_COUNTRIES], builders))


def prior_distances(inputs: Inputs) -> Findings:
    distances, both = inputs.each(inputs.names(), distances_from_priors), [_BAVARIA, _COUNTRIES]
    farthest = distances.loc[distances.prior_sds.abs().sort_values(ascending=False).index]
    tables = {
        "prior_distances": distances,
        "farthest_from_priors": farthest.groupby("fit").head(3).sort_values("fit", kind="stable"),
    }
    worst = farthest[farthest.fit.isin(both)].iloc[0]
    where = "Bavaria" if worst.fit == _BAVARIA else "the countries"
    name = f"{worst.parameter} {worst.label}".strip().replace("_", " ")
    caution = f"The parameter that lies farthest from its prior is “{name}”, in the fit to {where}."
    estimate = Estimate(abs(worst.prior_sds), error=np.nan, fits=both, caution=caution)
    return Findings(tables, {"extended_within_priors": estimate})


def regional_recovery(inputs: Inputs, replicates: int) -> Findings:
    simulated = inputs.batches().query(f"replicate < {replicates}")
    recovery, departures = fixed_truth.recovery(simulated), _departures(simulated)
    tables = {
        "regional_recovery": recovery.query("quantity.str.contains('effect')"),
        "regional_simulation": departures,
    }
    claims = {
        "regional_effects_covered": fixed_truth.coverage(simulated, "regional_effect"),
        "regional_effects_recovered": fixed_truth.checked(_gain(departures), simulated),
    }
    return Findings(tables, claims)


def _departures(rows: pd.DataFrame) -> pd.DataFrame:
    """Each simulated region's own effect, beside the estimate of the effect that all share."""
    own = rows[rows.quantity.str.startswith("regional_effect[")]
    own = own.assign(measure=own.quantity.str.extract(r", (\w+)\]$")[0])
    shared = rows.assign(measure=rows.quantity.str.extract(r"^effect\[(\w+)\]$")[0])
    shared = shared[["replicate", "measure", "median"]].rename(columns={"median": "shared"})
    columns = [
        "replicate",
        "status",
        "quantity",
        "truth",
        "median",
        "lower_95",
        "upper_95",
        "shared",
    ]
    return own.merge(shared)[columns]


def _gain(departures: pd.DataFrame) -> Estimate:
    """The RMSE of the regions' own estimates over that of the shared one."""
    errors = departures[["median", "shared"]].sub(departures.truth, axis=0) ** 2
    own, shared = (each for _, each in errors.groupby(departures.replicate).mean().items())
    ratio = np.sqrt(own.mean() / shared.mean())
    error = ratio / 2 * (own / own.mean() - shared / shared.mean()).sem()
    lower, upper = stats.t.interval(0.95, len(own) - 1, ratio, error)
    return Estimate(ratio, lower, upper, error)
