"""R and infections, jointly: Switzerland, a simulation and moving windows (Künsch and Sigrist)."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import curves, parameters
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.estimators.cori import cori
from epitide.estimators.growth import growth_rate
from epitide.estimators.huisman import huisman
from epitide.estimators.smoothing import stl_parts
from epitide.inference.store import CONVERGED, NOT_CONVERGED
from epitide.models.families import specification
from epitide.parts.delays import mean_delay
from epitide.studies.renewal import accuracy

_QUANTITIES = ("r", "infections")


def analyse(inputs: Inputs) -> Findings:
    settings, swiss = inputs.settings, inputs.data["switzerland"]
    cases = swiss["cases"][
        swiss["cases"].date.between(*pd.to_datetime([settings.start, settings.end]))
    ]
    cases, data = cases.reset_index(drop=True), inputs.fit("exact").constant_data
    generation_time, r = data.generation_time.to_numpy(), np.linspace(0.3, 2.5, 45)

    sequential = inputs.batches("sequential-*")
    estimates = inputs.each(
        inputs.names(),
        lambda fit: curves(fit.posterior.to_dataset(), _QUANTITIES).assign(step_sd=_step_sd(fit)),
    )
    tables = {
        "growth_curve": pd.DataFrame(
            {"r": r, "daily_factor": np.exp(growth_rate(r, generation_time))}
        ),
        "decomposition": cases.join(stl_parts(cases["count"].to_numpy(float), False)),
        "estimates": estimates,
        "baselines": _baselines(inputs, cases, generation_time, data.delay[0].to_numpy()),
        "agreement": pd.concat(_agreement(estimates, counts) for counts in ("", "-low_counts")),
        "raw_parameters": inputs.each(
            ["nuts-raw"],
            lambda fit: parameters(
                fit.posterior.to_dataset(), ["step_sd", "noise", "weekday_effect"]
            ),
        ),
        "sequential": sequential,
        "predictions": _predictions(sequential, swiss["cases"]),
    }
    return accuracy.analyse(inputs) | Findings(tables, _swiss_claims(inputs))


def _step_sd(fit: xr.DataTree) -> float:
    step_sd = specification(fit).step_sd
    return step_sd if isinstance(step_sd, float) else np.nan


def _baselines(
    inputs: Inputs, cases: pd.DataFrame, generation_time: Array, delay: Array
) -> pd.DataFrame:
    counts, first, tables = cases["count"].to_numpy(float), cases.date[0], {}
    smoother: Any
    for name, smoother, padding in (
        ("huisman", "stl", True),
        ("huisman_unpadded", "stl", False),
        ("huisman_loess", "loess", True),
    ):
        rng, replicates = np.random.default_rng(inputs.seed), inputs.settings.bootstrap
        table = huisman(
            counts,
            generation_time,
            delay,
            rng,
            smoother=smoother,
            zero_padding=padding,
            replicates=replicates,
        )
        tables[name] = table.assign(date=first + pd.to_timedelta(table.day - 1, "D"))
    weekly = cori(counts, generation_time)[21:]  # earlier windows lack their infectors
    lag = round(mean_delay(delay)) + 3  # from a window's end to the infections at its middle
    tables["cori"] = weekly.assign(
        date=first + pd.to_timedelta(weekly.day - lag, "D"), quantity="r"
    )
    eth = inputs.data["switzerland"]["eth"]
    tables["eth"] = eth[eth.date.isin(cases.date)].assign(quantity="r")
    table = pd.concat(tables, names=["method"]).reset_index("method")
    return table[["method", "quantity", "date", "median", "lower", "upper"]]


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


def _swiss_claims(inputs: Inputs) -> dict[str, Estimate]:
    day = pd.Timestamp(inputs.settings.measures_date)
    r = inputs.fit("exact").posterior["r"]
    falling = (r.sel(r_date=day) < r.sel(r_date=day - pd.Timedelta(days=7))).to_numpy()
    claims = {"decline_before_measures": Estimate.of_statistic(np.mean, [falling], ["exact"])}
    pair = ["exact-tau0.05", "exact-tau0.01"]
    if set(pair) <= set(inputs.names()):
        draws = [inputs.fit(name).posterior["r"].to_numpy() for name in pair]
        claims["larger_tau_widens"] = Estimate.of_statistic(
            lambda wide, narrow: scores.width(wide) / scores.width(narrow), draws, pair
        )
    return claims


def _predictions(sequential: pd.DataFrame, cases: pd.DataFrame) -> pd.DataFrame:
    """Predicted smooth counts beside the raw counts' centred weekly mean."""
    later = cases.assign(later=cases["count"].rolling(7, center=True).mean())[["date", "later"]]
    table = sequential[sequential.quantity == "count"].merge(later)
    return table.assign(
        ahead=(table.date - table.cutoff).dt.days,
        covered=scores.covers(table.lower, table.upper, table.later),
    )
