"""The extended model of Bavaria and of many countries, and its recovery of regional effects."""

import numpy as np
import pandas as pd

from epitide.checks.summaries import curves
from epitide.claims import fixed_truth
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.models.fitting import distances_from_priors
from epitide.models.hierarchical import tables as stream_tables
from epitide.models.hierarchical_extended import tables as extended_tables
from epitide.models.measures import reductions

BAVARIA, COUNTRIES = "extended-bavaria", "extended-countries"


def analyse(inputs: Inputs) -> Findings:
    settings, both = inputs.settings, [BAVARIA, COUNTRIES]
    distances = inputs.each(["bavaria", *both], distances_from_priors)
    simulated = inputs.batches("regional-*").query(
        f"replicate < {settings.regional_simulation.replicates}"
    )
    farthest = distances.loc[distances.prior_sds.abs().sort_values(ascending=False).index]
    tables = {
        "prior_distances": distances,
        "farthest_from_priors": farthest.groupby("fit").head(3).sort_values("fit", kind="stable"),
        "extended_streams": inputs.each([BAVARIA], stream_tables.streams),
        "extended_curves": inputs.each(
            [BAVARIA], lambda fit: curves(fit.posterior.to_dataset(), ("infections", "r"))
        ),
        "extended_ratios": inputs.each([BAVARIA], extended_tables.ratios),
        "extended_effects": inputs.each([BAVARIA], reductions),
        "extended_scenarios": inputs.each(
            [BAVARIA],
            lambda fit: stream_tables.scenarios(fit, settings.scenario_days, settings.scenarios),
        ),
        "countries_streams": inputs.each([COUNTRIES], stream_tables.streams),
        "countries_effects": inputs.each([COUNTRIES], reductions),
        "countries_own_effects": inputs.each([COUNTRIES], extended_tables.regional_reductions),
        "countries_factors": inputs.each([COUNTRIES], extended_tables.other_factors),
        "regional_recovery": fixed_truth.recovery(simulated).query(
            "quantity.str.contains('effect')"
        ),
        "regional_simulation": (departures := _departures(simulated)),
    }
    worst = farthest[farthest.fit.isin(both)].iloc[0]
    caution = f"The farthest is {worst.parameter} {worst.label}".strip() + f", in {worst.fit}."
    claims = {
        "extended_within_priors": Estimate(
            abs(worst.prior_sds), error=np.nan, fits=both, caution=caution
        ),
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
    return Estimate(ratio, error=ratio / 2 * (own / own.mean() - shared / shared.mean()).sem())
