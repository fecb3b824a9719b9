"""What `epitide fit` reports for every model family: checks, variants and calibration."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import xarray as xr

from epitide.analyses.fit.settings import MAIN, Analysis
from epitide.checks import calibration, criteria, scores
from epitide.checks.sensitivity import sensitivity
from epitide.checks.summaries import is_a_coordinate, parameters
from epitide.inference.likelihood import by_date
from epitide.inference.store import CONVERGED
from epitide.models.hierarchical_extended import report as extended
from epitide.models.lead_in import without_lead_in
from epitide.models.nowcast import report as nowcast
from epitide.models.seeiir import report as seeiir
from epitide.models.seir import report as seir
from epitide.models.streams import report as streams
from epitide.report.calibration import ecdf_differences
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast
from epitide.tables import Tables

_ONLY_IN_THE_REPORT = ("sensitive", "ecdf", "uniformity")
_REPORTS: dict[str, Callable[[Contents, xr.DataTree, Analysis], list[Forecast]]] = {
    "hierarchical": streams.describe,
    "hierarchical_extended": extended.describe,
    "nowcast": nowcast.describe,
    "nowcast_adaptive": nowcast.describe,
    "seeiir": seeiir.describe,
    "seir": seir.describe,
}


def describe(contents: Contents, fit: xr.DataTree, settings: Analysis) -> list[str]:
    """The places that are withheld from the hubs' layout, which has no room for a doubt."""
    forecasts = _REPORTS[settings.model.family](contents, fit, settings)
    fitted = contents.tables["predictive"].dropna(subset="observed")
    arbitrary = ["seed", "seed_factor", "shedding"] * ("relative" in fit.constant_data)
    posterior = fit.posterior.to_dataset().drop_vars(arbitrary, errors="ignore")
    contents.show("parameters", _parameters(posterior), "The parameters.")
    caption = "The share of counts inside their 50% and 95% predictive intervals."
    contents.show("predictive_coverage", _coverage(fitted), caption)
    contents.tables["sensitivity"] = checked = sensitivity(fit)
    caption = (
        "Quantities that move when the priors are made slightly stronger or weaker (a score "
        "above 0.05)."
    )
    contents.show("sensitive", checked[checked.diagnosis != "robust"], caption)
    data = fit.constant_data.to_dataset()
    contents.tables = {name: without_lead_in(each, data) for name, each in contents.tables.items()}
    if (status := fit.attrs["status"]) != CONVERGED:
        for name, table in contents.tables.items():
            contents.tables[name] = table.assign(fit=MAIN, status=status)
    if not settings.hubverse:
        return []
    submission = pd.concat(
        each.for_hubs(fitted.date.max() + pd.Timedelta(days=each.step - 1)) for each in forecasts
    )
    contents.tables["forecast_hubverse"] = submission if status == CONVERGED else submission[:0]
    return [] if status == CONVERGED else list(submission.location.unique())


def compare(contents: Contents, fits: dict[str, xr.DataTree]) -> None:
    """By LOO, where a point is one date, summed over groups and streams."""
    found = {name: criteria.loo(by_date(fit)) for name, fit in fits.items()}
    rows = []
    for name, loo in found.items():
        same = fits[name].observed_data.equals(fits[MAIN].observed_data)
        gap = -2 * (loo.elpd - found[MAIN].elpd) if same else np.full(2, np.nan)
        row = {
            "fit": name,
            "looic": loo.looic,
            "minus_main": gap.sum(),
            "paired_error": criteria.total_error(gap),
            "p_loo": loo.p_loo.sum(),
            "high_pareto_k": int((loo.pareto_k > criteria.RELIABLE_K).sum()),
            "status": fits[name].attrs["status"],
        }
        rows.append(row)
    caption = (
        "The variants by leave-one-out cross-validation; lower is better. High Pareto k make it "
        "unreliable, and variants fitted to different counts are not compared."
    )
    contents.show("variants", pd.DataFrame(rows), caption)


def calibrate(contents: Contents, replicates: pd.DataFrame) -> None:
    caption = "Simulation-based calibration of this model, on data simulated from its priors."
    contents.show("calibration", calibration.overview(replicates), caption)
    contents.tables |= {
        "calibration_tests": (tests := calibration.uniformity_table(replicates)),
        "uniformity": tests.assign(model="simulated data"),
        "ecdf": calibration.ecdf_table(replicates).assign(model="simulated data"),
    }
    caption = (
        "Where each simulated truth ranks among its posterior's draws. A calibrated model stays "
        "inside the band."
    )
    contents.draw("calibration", ecdf_differences, caption, "Rank ECDF differences in their band.")


def saved_tables(contents: Contents) -> Tables:
    label = {"data": "simulated"} if contents.simulated else {}
    return {
        name: table.assign(**label)
        for name, table in contents.tables.items()
        if name not in _ONLY_IN_THE_REPORT
    }


def _parameters(posterior: xr.Dataset) -> pd.DataFrame:
    listed = [
        str(name)
        for name, draws in posterior.items()
        if not {"date", "week", "later_week", "knot"} & set(draws.dims)
        and not is_a_coordinate(str(name))
    ]
    return parameters(posterior, listed)


def _coverage(fitted: pd.DataFrame) -> pd.DataFrame:
    covered = fitted.assign(
        coverage_50=scores.covers(fitted.lower_50, fitted.upper_50, fitted.observed),
        coverage_95=scores.covers(fitted.lower, fitted.upper, fitted.observed),
    )
    by = [name for name in ("quantity", "group", "region") if name in fitted]
    return covered.groupby(by, sort=False)[["coverage_50", "coverage_95"]].mean().reset_index()
