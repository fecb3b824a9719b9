"""Tables that every fit of the SEIR model yields."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks.summaries import predictive, summarise
from epitide.models.families import specification
from epitide.models.seir.settings import Seir
from epitide.parts.processes.spline import settings as spline
from epitide.parts.processes.spline.basis import basis
from epitide.tables import Tables

_SIMULATED = spline.Settings()  # the knots of the authors' simulations


def cases(fit: xr.DataTree) -> pd.DataFrame:
    return predictive(fit, "cases")


def removed_share(fit: xr.DataTree) -> pd.DataFrame:
    return summarise(fit.posterior["removed_share"])


def serosurveys(fit: xr.DataTree) -> pd.DataFrame:
    """Each survey's prevalence, corrected for the test, at the middle of its weeks."""
    data, spec = fit.constant_data, specification(fit, Seir)
    if "survey" not in data.dims:
        return pd.DataFrame(columns=["survey", "group", "date", "prevalence"])
    sensitivity, specificity = spec.sensitivity, spec.specificity
    prevalence = (data.positives / data.tests + specificity - 1) / (sensitivity + specificity - 1)
    middle = (data.survey_weight * (data.date - data.date[0]).dt.days).sum("date")
    date = data.date[0].drop_vars("date") + middle.astype("m8[D]")
    return xr.Dataset({"date": date, "prevalence": prevalence}).to_dataframe().reset_index()


def ascertainment(fit: xr.DataTree) -> pd.DataFrame:
    """By period and group, and over all groups if there are several."""
    tables = [summarise(fit.posterior["ascertainment"])]
    if fit.posterior.sizes["group"] > 1:
        tables.append(summarise(fit.posterior["overall_ascertainment"], group="all"))
    return pd.concat(tables, ignore_index=True)


def true_rho(simulation: Tables, like: xr.DataArray) -> xr.DataArray:
    """The simulation's rho at the times of `like`, which is a fit's `rho` or `week_end_rho`."""
    times = np.arange(len(like.date)) + (1 if like.name == "week_end_rho" else 0.5)
    weeks = simulation["cases"].date.nunique()
    coefficients = simulation["coefficients"].pivot(
        index="basis", columns="group", values="coefficient"
    )
    splines = basis(_SIMULATED.first_knot, _SIMULATED.spacing, weeks, times)
    values = splines @ coefficients[like.group.to_numpy()].to_numpy()
    return xr.DataArray(values, {"date": like.date, "group": like.group})


def true_ascertainment(table: pd.DataFrame, simulation: Tables) -> pd.DataFrame:
    truth = simulation["ascertainment"].rename(columns={"ascertainment": "truth"})
    return table.merge(truth[["period", "group", "truth"]], how="left")
