"""The prevention model of Favero et al. (2022), case by case and contact by contact."""

import numpy as np

from epitide.arrays import Array
from epitide.estimators.settings import Gamma, Scenario


def simulate_transmissions(scenario: Scenario, cases: int, rng: np.random.Generator) -> Array:
    """The generation time of every infection that these cases cause."""

    def draw(gamma: Gamma, size: int) -> Array:
        return rng.gamma(gamma.shape, gamma.scale, size)

    def never_unless(chance: float, times: Array) -> Array:
        return np.where(rng.random(cases) < chance, times, np.inf)

    pace = rng.lognormal(0, scenario.pace_sd, cases)
    detected_at = np.minimum(
        never_unless(1 - scenario.asymptomatic, draw(scenario.incubation, cases) / pace),
        never_unless(scenario.traced, draw(scenario.tracing_delay, cases)),
    )
    if scenario.screening_rate:
        detected_at = np.minimum(detected_at, rng.exponential(1 / scenario.screening_rate, cases))

    # Draw the infections that nothing would prevent, then thin them.
    infector = np.repeat(np.arange(cases), rng.poisson(scenario.potential / pace))
    times = draw(scenario.infectiousness, len(infector)) / pace[infector]
    kept = np.where(times > detected_at[infector], scenario.contacts_once_detected, 1)
    return times[rng.random(len(times)) < kept * scenario.contacts * scenario.transmission]
