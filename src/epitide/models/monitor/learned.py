"""What screening and pooling left in a region's data, in the forms that the components take."""

import numpy as np
import xarray as xr

from epitide.models.monitor.data import PREFIXES
from epitide.parts.delays import mean_delay
from epitide.parts.transmission.baseline import Baseline
from epitide.parts.transmission.feedback import Feedback


def baseline(data: xr.Dataset) -> Baseline | None:
    if "baseline" not in data:
        return None
    immunity, spillover, lead = data.feedback.to_numpy()
    state = data.fading_means.to_numpy(), data.fading_weeks.to_numpy()
    delay = round(mean_delay(data.delay[0].to_numpy()))
    feedback = Feedback(immunity, spillover, lead, *state, delay, float(data.imported_rate))
    mean, factors = data.baseline.to_numpy(), data.baseline_factors.to_numpy()
    return Baseline(mean, factors, data.baseline_chance.to_numpy(), feedback)


def periods(data: xr.Dataset, prefix: str) -> xr.DataArray:
    """Each day's, which is that of the count that covers it."""
    period, dates = data[f"{prefix}period_of"].to_numpy(), data.indexes["date"]
    count = data.indexes[f"{prefix}report_date"].searchsorted(dates).clip(max=len(period) - 1)
    return xr.DataArray(np.maximum.accumulate(period)[count], {"date": dates})


def with_imported(local: xr.Dataset, design: xr.Dataset) -> xr.Dataset:
    """Simulated local counts plus the imported ones. Those not fitted stay the design's."""
    names = {
        f"{each}count": f"{each}imported" for each in PREFIXES.values() if f"{each}count" in local
    }
    return local.assign({k: (local[k] + local[v]).fillna(design[k]) for k, v in names.items()})
