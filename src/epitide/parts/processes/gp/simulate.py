from collections.abc import Callable

import numpy as np
from scipy import stats

from epitide.arrays import Array
from epitide.parts.processes.gp.settings import Settings
from epitide.parts.simulation import Values, from_prior


def draw(settings: Settings, shape: tuple[int, int], rng: np.random.Generator) -> Values:
    length = from_prior(rng, settings.length_scale)
    frequency = np.pi * np.arange(1, settings.basis + 1)[:, None] / (2 * settings.boundary)
    spectrum = settings.sd**2 * 2 * np.pi * stats.norm.pdf(frequency, scale=1 / length)
    weight = rng.normal(0, np.sqrt(spectrum), (settings.basis, shape[1]))
    return {"length_scale": length, "weight": weight}


def curve(
    first: Array, settings: Settings, values: Values, steps: int
) -> Callable[[int, float], Array]:
    boundary, order = settings.boundary, np.arange(1, settings.basis + 1)

    def f(time: float) -> Array:
        angle = np.pi * order * (2 * time / steps - 1 + boundary) / (2 * boundary)
        return np.sin(angle) @ values["weight"] / np.sqrt(boundary)

    level = first * np.exp(-f(0))
    return lambda _, time: level * np.exp(f(time))
