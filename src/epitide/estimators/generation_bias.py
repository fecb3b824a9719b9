"""How contact tracing distorts the generation time, and so R0 (Britton and Scalia Tomba 2019).

The formulas give the R0 that Euler-Lotka returns if the distorted intervals are taken at face
value. The `r0_from_*` functions take observed intervals, and undo the distortion.
"""

import numpy as np
from scipy import optimize

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.growth import gamma_growth_rate, gamma_reproduction_number
from epitide.estimators.settings import Gamma
from epitide.estimators.validation import checked_delay, require_positive, require_share


def backward_weights(generation_time: Array, growth: float) -> Array:
    """The generation time, indexed by lag, as it looks from the infectee."""
    weights = checked_delay(generation_time) * np.exp(-growth * np.arange(len(generation_time)))
    return weights / weights.sum()


def tilted(generation_time: Gamma, rate: float) -> Gamma:
    """The gamma distribution with each interval s weighted by exp(-rate s).

    Tracing backwards does this at the growth rate. Dropping cases with several possible infectors
    does it at the rate of rival exposures.
    """
    shrinkage = 1 + rate * generation_time.scale
    if shrinkage <= 0:
        raise InputError(f"No epidemic with this generation time has a growth rate of {rate:g}.")
    return Gamma(mean=generation_time.mean / shrinkage, sd=generation_time.sd / shrinkage)


def exposure_rate(generation_time: Gamma, ambiguous_share: float) -> float:
    """The rate of rival exposures at which this share of generation times contain one."""
    return gamma_growth_rate(
        1 / _kept_share(ambiguous_share), generation_time.mean, generation_time.sd
    )


def backward_r0(growth: float, generation_time: Gamma) -> float:
    """The R0 inferred from intervals that were traced backwards."""
    return _r0(growth, tilted(generation_time, growth))


def serial_r0(growth: float, generation_time: Gamma, incubation: Gamma) -> float:
    """The R0 inferred from serial intervals G + D2 - D1, with independent incubation periods."""
    return _r0(growth, generation_time) / _incubation_factor(growth, incubation)


def single_infector_r0(growth: float, generation_time: Gamma, ambiguous_share: float) -> float:
    """The R0 inferred once the cases with several possible infectors have been dropped."""
    return _r0(growth, tilted(generation_time, exposure_rate(generation_time, ambiguous_share)))


def r0_from_intervals(growth: float, intervals: Array) -> float:
    """Euler-Lotka on a sample, taken at face value as generation times."""
    return float(1 / np.mean(np.exp(-growth * intervals)))


def r0_from_backward_intervals(growth: float, intervals: Array) -> float:
    """Weighting by exp(growth s) restores the forward intervals, and leaves this mean."""
    return float(np.mean(np.exp(growth * intervals)))


def r0_from_serial_intervals(growth: float, intervals: Array, incubation: Gamma) -> float:
    """Divides out what two incubation periods of a known distribution contribute."""
    return r0_from_intervals(growth, intervals) * _incubation_factor(growth, incubation)


def r0_from_single_infectors(growth: float, intervals: Array, ambiguous_share: float) -> float:
    """Weights each interval by its inverse chance of being kept, given the share dropped."""
    cases_per_kept = 1 / _kept_share(ambiguous_share)
    require_positive(intervals.min(), "shortest interval")
    rate = optimize.brentq(
        lambda rate: np.mean(np.exp(rate * intervals)) - cases_per_kept,
        0,
        np.log(2 * cases_per_kept * len(intervals)) / intervals.max(),
    )
    return float(cases_per_kept / np.mean(np.exp((rate - growth) * intervals)))


def _r0(growth: float, interval: Gamma) -> float:
    return gamma_reproduction_number(growth, interval.mean, interval.sd)


def _incubation_factor(growth: float, incubation: Gamma) -> float:
    """E[exp(-growth (D2 - D1))]."""
    if abs(growth) * incubation.scale >= 1:
        raise InputError(
            f"At a growth rate of {growth:g}, serial intervals with so variable an incubation "
            "period imply no finite R0; lower the rate or the incubation period's sd."
        )
    return (1 - (growth * incubation.scale) ** 2) ** -incubation.shape


def _kept_share(ambiguous_share: float) -> float:
    require_share(ambiguous_share, "share with several possible infectors")
    if ambiguous_share == 1:
        raise InputError("Dropping every case leaves no interval; give a share below 1.")
    return 1 - ambiguous_share
