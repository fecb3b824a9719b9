"""The extended model and the adaptive nowcast on days that they had not seen, beside rivals."""

from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.analyses.backtest import scoring
from epitide.analyses.backtest.layout import KEYS, PERCENTILES
from epitide.checks import scores
from epitide.inference.store import CONVERGED
from epitide.studies.interventions.settings import BASELINE, EXTENDED, PLAIN
from epitide.workflow.claims.findings import Estimate, Findings, claim_name
from epitide.workflow.claims.inputs import Inputs

_MEANS = ["crps", "log_crps", "coverage_50", "coverage_95", "bias"]


def analyse(inputs: Inputs, table: str) -> Findings:
    """The backtests of Bavaria's forecasts, or those of the nowcasts."""
    batches = inputs.batches().dropna(subset="observed")
    draws, truth = batches[PERCENTILES].to_numpy().T, batches.observed.to_numpy()
    rows = scoring.scored(batches, batches[[*scoring.TASK, "observed"]].drop_duplicates())
    rows = rows.merge(batches[KEYS].assign(log_crps=scores.log_crps(draws, truth)))
    rows["fit"] = rows.model + ", " + scoring.named_fits(rows).fit
    claims = {}
    for location, part in rows.groupby("location"):
        ours = part[part.model == EXTENDED]
        claims[claim_name(location, "coverage")] = _over_cutoffs(
            ours.assign(over=ours.coverage_95, under=1.0), ours, inputs.seed
        )
        for rival in (BASELINE, PLAIN):
            theirs = part[part.model == rival]
            both = ours.merge(theirs, on=scoring.TASK, suffixes=("", "_theirs"))
            both = both.assign(over=both.log_crps, under=both.log_crps_theirs)
            estimate = _over_cutoffs(both, pd.concat([ours, theirs]), inputs.seed)
            unlogged = both.crps.sum() / both.crps_theirs.sum()
            caution = f"On the counts themselves, the ratio of CRPS is {unlogged:.2f}."
            claims[claim_name(location, "beats", rival)] = replace(estimate, caution=caution)
    return Findings({table: rows}, claims)


def gathered(inputs: Inputs) -> Findings:
    rows = pd.concat(map(inputs.table, ("held_out_forecasts", "held_out_nowcasts")))
    rows = rows.sort_values(KEYS, ignore_index=True)
    groups = rows.groupby(["location", "model"], sort=False)
    cutoffs = groups.origin.nunique()
    means = groups[_MEANS].mean().assign(cutoffs=cutoffs, days=groups.size())
    sound = rows[rows.status == CONVERGED].groupby(["location", "model"]).origin.nunique()
    means["not_converged"] = cutoffs - sound.reindex(cutoffs.index, fill_value=0)
    return Findings({"held_out": rows, "held_out_scores": means.sort_index().reset_index()})


def _over_cutoffs(rows: pd.DataFrame, behind: pd.DataFrame, seed: int) -> Estimate:
    """The sum of `over` by that of `under`, with an interval from resampling whole cut-offs."""
    sums = rows.groupby("origin")[["over", "under"]].sum()
    ratio = sums.over.sum() / sums.under.sum() if len(sums) else np.nan
    estimate = Estimate(ratio, *scoring.ratio_interval(sums, seed), error=np.nan)
    if len(sums) < 2:
        estimate = replace(estimate, enough=False, note="One cut-off cannot decide this.")
    return estimate.resting_on(behind.groupby("fit").status.first())
