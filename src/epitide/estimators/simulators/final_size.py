"""Final sizes of the stochastic SIR epidemic in a homogeneously mixing community."""

import numpy as np

from epitide.arrays import Array


def simulate_final_sizes(
    r0: float,
    population: int,
    epidemics: int,
    rng: np.random.Generator,
    *,
    immune: float = 0.0,
    cv: float = 1.0,
) -> Array:
    """How many are infected in each of `epidemics` that one outsider starts.

    Infectious periods are gamma with coefficient of variation `cv`. The final size does not depend
    on when infections happen, so going generation by generation is exact.
    """
    at_first = round(population * (1 - immune))
    susceptible = np.full(epidemics, at_first)
    infectious = np.ones(epidemics, dtype=int)
    while infectious.any():
        person_time = rng.gamma(infectious / cv**2, cv**2) if cv else infectious
        infectious = rng.binomial(susceptible, -np.expm1(-r0 * person_time / population))
        susceptible -= infectious
    return at_first - susceptible
