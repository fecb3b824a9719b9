from collections.abc import Callable

import numpy as np
from scipy.interpolate import BSpline

from epitide.arrays import Array
from epitide.parts.processes.spline.basis import knots
from epitide.parts.processes.spline.settings import Settings
from epitide.parts.simulation import Values, from_prior


def draw(settings: Settings, shape: tuple[int, int], rng: np.random.Generator) -> Values:
    others = len(knots(settings.first_knot, settings.spacing, shape[0])) - 5
    return {"coefficient": from_prior(rng, settings.coefficient, (others, shape[1]))}


def curve(
    first: Array, settings: Settings, values: Values, steps: int
) -> Callable[[int, float], Array]:
    coefficients = np.vstack([first, values["coefficient"]])
    spline = BSpline(knots(settings.first_knot, settings.spacing, steps), coefficients, 3)
    return lambda _, time: spline(time)
