"""Switzerland day by day: estimates and predictions by window (Künsch and Sigrist, section 5.3)."""

from typing import Any

import numpy as np
import pandas as pd

from epitide.checks.summaries import curves
from epitide.estimators.smoothing import stl_smooth
from epitide.inference.settings import Sampler
from epitide.models.renewal.preset import Preset
from epitide.models.renewal.settings import Renewal
from epitide.studies.renewal.windows import windows
from epitide.workflow.claims.inputs import Inputs

HINDSIGHT_DAYS = 84


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    spec, cases = Renewal(**task["model"]), inputs.data("switzerland")["cases"].copy()
    dates = pd.date_range(task["start"], periods=max(HINDSIGHT_DAYS, task["last_day"]))
    if task["hindsight"]:
        inside = cases.date.isin(dates)
        cases.loc[inside, "count"] = stl_smooth(
            cases["count"][inside].to_numpy(float), True
        ).round()
    ends = dates[task["window"] - 1 : task["last_day"] : task["stride"]]
    sampler, rng, tables = Sampler(**task["sampler"]), np.random.default_rng(inputs.seed), []
    for fit in windows(
        cases, ends, task["window"], spec, sampler, inputs.seed, not task["hindsight"], inputs.once
    ):
        posterior, data = fit.posterior.to_dataset(), fit.constant_data.to_dataset()
        smoothed = pd.DataFrame(
            {"date": data.report_date, "median": data["count"], "quantity": "smoothed"}
        )
        ahead = Preset(spec).forecast(posterior, data, task["horizon"], rng)
        table = pd.concat(
            [
                curves(posterior, ("r", "infections")),
                curves(ahead, ("r", "infections", "count")),
                smoothed,
            ]
        )
        cutoff = data.indexes["date"][-1]
        tables.append(
            table.assign(cutoff=cutoff, fit=f"window-{cutoff.date()}", status=fit.attrs["status"])
        )
    return pd.concat(tables).assign(smoothing="hindsight" if task["hindsight"] else "window")
