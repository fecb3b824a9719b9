"""Simulated counts for when a hub's files cannot be downloaded. They say nothing of any place."""

from typing import Any

import numpy as np
import pandas as pd

from epitide.fingerprint import seed_for
from epitide.workflow.claims.inputs import Inputs

_PLACES, _YEARS = 6, 3


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    """Yearly waves in the hub's first places, up to the Saturday before the origin."""
    content, origin = task["content"], pd.Timestamp(task["origin"])
    weekly, tables = "week_date" in content, []
    last = origin - pd.offsets.Week(weekday=5)
    dates = pd.date_range("2018-01-06", last, freq="7D" if weekly else "D")
    years = (dates - dates[0]).days.to_numpy() / 365.25
    for place, people in list(content["population"].items())[:_PLACES]:
        rng = np.random.default_rng(seed_for(0, place))
        waves = 1.5 * np.cos(2 * np.pi * years + rng.normal(0, 0.3)) + 0.4 * np.sin(17 * years)
        counts = rng.negative_binomial(80, 80 / (80 + 2e-5 * people * np.exp(waves)))
        tables.append(pd.DataFrame({"date": dates, "location": place, "value": counts}))
    table = pd.concat(tables)
    table = table[table.date > last - pd.DateOffset(years=_YEARS)]
    keys = ("date_column", "group_column", "count_column")
    return table.set_axis([content[key] for key in keys], axis="columns")
