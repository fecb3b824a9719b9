import numpy as np

from epitide.arrays import Array
from epitide.parts.parameters import Starts
from epitide.parts.priors import HalfNormal
from epitide.parts.walks import transmission_start, volatility_start


def starts(guess: Array, *, volatility: HalfNormal) -> Starts:
    return {
        "log_path": transmission_start(np.log(guess[1:]), np.ones(len(guess) - 1)),
        "volatility": volatility_start(volatility),
    }
