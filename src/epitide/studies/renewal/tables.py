"""R and infections in Switzerland, from all its days at once (Künsch and Sigrist)."""

from datetime import date

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import scores
from epitide.checks.summaries import curves, parameters
from epitide.estimators.cori import cori
from epitide.estimators.growth import growth_rate
from epitide.estimators.huisman import huisman
from epitide.estimators.smoothing import stl_parts
from epitide.inference.store import CONVERGED, NOT_CONVERGED
from epitide.models.families import specification
from epitide.models.renewal.data import assemble
from epitide.models.renewal.settings import Renewal
from epitide.models.view import View
from epitide.parts.delays import mean_delay, weights_of
from epitide.parts.settings import GammaDelay, Weights
from epitide.studies.renewal.readings import MAIN, RIVALS
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_QUANTITIES = ("r", "infections")


def growth_curve(inputs: Inputs, generation_time: GammaDelay | Weights) -> Findings:
    r = np.linspace(0.3, 2.5, 45)
    factor = np.exp(growth_rate(r, weights_of(generation_time)))
    return Findings({"growth_curve": pd.DataFrame({"r": r, "daily_factor": factor})})


def decomposition(inputs: Inputs, view: View) -> Findings:
    cases = _within(inputs.data("switzerland")["cases"], view)
    return Findings({"decomposition": cases.join(stl_parts(cases["count"].to_numpy(float), False))})


def baselines(inputs: Inputs, model: Renewal, view: View, bootstrap: int) -> Findings:
    """The usual pipelines, on the counts and with the delays of the exact sampler's fit."""
    swiss = inputs.data("switzerland")
    cases, data = _within(swiss["cases"], view), assemble(swiss, model, view)
    generation_time, delay = data.generation_time.to_numpy(), data.delay[0].to_numpy()
    counts, first, tables = cases["count"].to_numpy(float), cases.date[0], {}
    for name, smoother, padding in (
        ("huisman", "stl", True),
        ("huisman_unpadded", "stl", False),
        ("huisman_loess", "loess", True),
    ):
        rng = np.random.default_rng(inputs.seed)
        table = huisman(
            counts,
            generation_time,
            delay,
            rng,
            smoother=smoother,
            zero_padding=padding,
            replicates=bootstrap,
            percentiles=RIVALS[MAIN].percentiles,
        )
        tables[name] = table.assign(date=first + pd.to_timedelta(table.day - 1, "D"))
    weekly = cori(counts, generation_time)[21:]  # earlier windows lack their infectors
    lag = round(mean_delay(delay)) + 3  # from a window's end to the infections at its middle
    tables["cori"] = weekly.assign(
        date=first + pd.to_timedelta(weekly.day - lag, "D"), quantity="r"
    )
    eth = swiss["eth"]
    tables["eth"] = eth[eth.date.isin(cases.date)].assign(quantity="r")
    table = pd.concat(tables, names=["method"]).reset_index("method")
    columns = ["method", "quantity", "date", "median", "lower", "upper"]
    return Findings({"baselines": table[columns]})


def exact(inputs: Inputs, measures_date: date) -> Findings:
    day, r = pd.Timestamp(measures_date), inputs.fit("exact").posterior["r"]
    falling = (r.sel(r_date=day) < r.sel(r_date=day - pd.Timedelta(days=7))).to_numpy()
    claims = {"decline_before_measures": Estimate.of_statistic(np.mean, [falling], ["exact"])}
    return Findings({"exact_estimates": _estimates(inputs)}, claims)


def step_sds(inputs: Inputs) -> Findings:
    pair, claims = ["exact-tau0.05", "exact-tau0.01"], {}
    if set(pair) <= set(inputs.names()):
        draws = [inputs.fit(name).posterior["r"].to_numpy() for name in pair]
        claims["larger_tau_widens"] = Estimate.of_statistic(
            lambda wide, narrow: scores.width(wide) / scores.width(narrow), draws, pair
        )
    return Findings({"step_sd_estimates": _estimates(inputs)}, claims)


def estimates(inputs: Inputs, table: str) -> Findings:
    return Findings({table: _estimates(inputs)})


def agreement(inputs: Inputs) -> Findings:
    both = _estimates(inputs)
    return Findings(
        {"agreement": pd.concat(_agreement(both, each) for each in ("", "-low_counts"))}
    )


def raw_parameters(inputs: Inputs) -> Findings:
    names = ["step_sd", "noise", "weekday_effect"]
    table = inputs.each(["nuts-raw"], lambda fit: parameters(fit.posterior.to_dataset(), names))
    return Findings({"raw_parameters": table})


def _within(cases: pd.DataFrame, view: View) -> pd.DataFrame:
    inside = cases.date.between(*pd.to_datetime([str(view.start), str(view.end)]))
    return cases[inside].reset_index(drop=True)


def _estimates(inputs: Inputs) -> pd.DataFrame:
    return inputs.each(
        inputs.names(),
        lambda fit: curves(fit.posterior.to_dataset(), _QUANTITIES).assign(step_sd=_step_sd(fit)),
    )


def _step_sd(fit: xr.DataTree) -> float:
    step_sd = specification(fit, Renewal).step_sd
    return step_sd if isinstance(step_sd, float) else np.nan


def _agreement(estimates: pd.DataFrame, suffix: str) -> pd.DataFrame:
    """How far the continuous model is from the exact one, on the same smoothed counts."""
    exact, nuts = (
        estimates[estimates.fit == name + suffix].set_index(["quantity", "date"])
        for name in ("exact", "nuts")
    )
    sd = (exact.upper - exact.lower).clip(lower=1e-9) / 3.92
    gap, widths = (nuts["median"] - exact["median"]).abs(), (nuts.upper - nuts.lower) / 3.92 / sd
    columns = {
        "mean_gap": gap.groupby("quantity").mean(),
        "mean_gap_in_sds": (gap / sd).groupby("quantity").mean(),
        "largest_gap_in_sds": (gap / sd).groupby("quantity").max(),
        "width_ratio": widths.groupby("quantity").median(),
    }
    status = CONVERGED if {*exact.status, *nuts.status} == {CONVERGED} else NOT_CONVERGED
    table = pd.DataFrame(columns).reset_index().assign(status=status)
    table.insert(0, "counts", "low" if suffix else "high")
    return table
