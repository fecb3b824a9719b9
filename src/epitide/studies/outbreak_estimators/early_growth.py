"""R0 from the early growth of each country's deaths."""

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.estimators.early_growth import estimate_from_growth, fit_growth, two_point_growth
from epitide.estimators.growth import gamma_reproduction_number
from epitide.estimators.reproduction import critical_coverage
from epitide.studies.outbreak_estimators import Row
from epitide.studies.outbreak_estimators.settings import EarlyGrowth
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs


def analyse(inputs: Inputs, settings: EarlyGrowth) -> Findings:
    usual, early = settings.deaths_above, settings.early_deaths_above
    rows, curves = [], []
    sweden = Estimate(np.nan, note="Sweden's deaths give no growth rate.")
    for region, series in inputs.data("europe")["daily"].groupby("region"):
        deaths = series.set_index("date")["deaths"].asfreq("D")
        levels = [early if region in settings.early_regions else usual]
        for above in dict.fromkeys([*levels, early] if region == "Sweden" else levels):
            label = {"region": region, "deaths_above": above}
            try:
                row, curve = _growth_of_deaths(settings, deaths, above)
            except InputError:  # too few deaths: the region's row stays empty
                rows.append(label)
                continue
            rows.append(label | row)
            curves.append(curve.assign(**label))
            if (region, above) == ("Sweden", early):
                sweden = Estimate(row["two_point_r0"])
    if not curves:
        raise InputError("No region has enough deaths for a growth rate; lower `deaths_above`.")
    tables = {"country_r0": pd.DataFrame(rows), "early_deaths": pd.concat(curves)}
    return Findings(tables, {"sweden_r0": sweden})


def _growth_of_deaths(
    settings: EarlyGrowth, deaths: pd.Series, above: int
) -> tuple[Row, pd.DataFrame]:
    mean, sd = settings.generation_time.mean, settings.generation_time.sd
    start, rate = two_point_growth(deaths.fillna(0).to_numpy(), above, settings.growth_days)
    between = deaths.iloc[start + 1 : start + 1 + settings.growth_days]
    between = between.where(between >= 0)  # a negative count is a revised total
    growth = fit_growth(between.to_numpy())
    regression = estimate_from_growth(growth, mean, sd)
    r0 = gamma_reproduction_number(rate, mean, sd)
    row = {
        "start_date": deaths.index[start],
        "two_point_growth": rate,
        "two_point_r0": r0,
        "critical_coverage": critical_coverage(r0),
        "regression_growth": growth.rate,
        "regression_r0": regression.r0,
        "lower": regression.r0_lower,
        "upper": regression.r0_upper,
    }
    return row, between.reset_index().assign(fitted=growth.fitted)
