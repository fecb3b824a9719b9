from collections.abc import Callable

import numpy as np

from epitide.arrays import Array
from epitide.parts.processes.brownian.settings import Settings
from epitide.parts.simulation import Values, from_prior


def draw(settings: Settings, shape: tuple[int, int], rng: np.random.Generator) -> Values:
    volatility = from_prior(rng, settings.volatility, shape[1])
    return {"volatility": volatility, "steps": rng.normal(0, volatility, (shape[0] - 1, shape[1]))}


def curve(
    first: Array, settings: Settings, values: Values, steps: int
) -> Callable[[int, float], Array]:
    by_step = first * np.exp(np.cumsum(np.vstack([0 * first, values["steps"]]), axis=0))
    return lambda step, _: by_step[step]
