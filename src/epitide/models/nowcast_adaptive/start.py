"""Starting guesses and changes of coordinates."""

import numpy as np
import xarray as xr

from epitide.models.nowcast import start as plain
from epitide.models.nowcast_adaptive.settings import NowcastAdaptive
from epitide.parts.coordinates import KinkedSoftplus, LogScale
from epitide.parts.parameters import Start, Starts


def starts(data: xr.Dataset, spec: NowcastAdaptive) -> Starts:
    level, by_delay = plain.guess(data)
    found = {
        "level_path": Start(level + np.log(np.exp(by_delay).sum())),
        "delay_step": Start(np.diff(by_delay)),
        "noise": Start(0.2, KinkedSoftplus(0.05)),
    }
    for name in ("volatility", "drift", "batches", "pace"):
        found[name] = Start(getattr(spec.priors, name).median, LogScale())
    zeros = ["weekday_effect", "effort_path", "slope_path", "batch_noise", "later_batch_noise"]
    return found | dict.fromkeys([*zeros, "shift_noise"], Start(0.0))
