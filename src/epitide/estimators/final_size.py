"""R0 from the size of one major outbreak in a homogeneously mixing community (Britton 2024)."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from epitide.errors import InputError
from epitide.estimators.reproduction import R0Estimate, critical_coverage, current_r
from epitide.estimators.validation import require_positive, require_share

_Z = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class FinalSizeEstimate(R0Estimate):
    r0_se: float
    critical_coverage_se: float
    attack_rate: float  # tau: the infected share of those who were susceptible


def final_size(r0: float, immune: float = 0.0) -> float:
    """The share tau of the susceptible that a major outbreak infects: 1 - tau = exp(-R tau)."""
    r = current_r(r0, immune)
    if r <= 1:
        return 0.0
    share, step = 1.0, math.inf
    while step > 1e-14:  # Newton's method descends on the root, as the equation is convex
        step = (share + math.expm1(-r * share)) / (1 - r * math.exp(-r * share))
        share -= step
    return share


def r0_from_attack_rate(attack_rate: float, immune: float = 0.0) -> float:
    """The inverse of `final_size`."""
    require_share(attack_rate, "attack rate")
    _require_susceptibles(immune)
    if attack_rate == 0:
        raise InputError(
            "No one was infected, which says nothing about R0; give the size of a major outbreak."
        )
    if attack_rate == 1:
        raise InputError(
            "Everyone susceptible was infected, which puts no upper limit on R0; "
            "estimate it from early growth instead."
        )
    return -math.log1p(-attack_rate) / ((1 - immune) * attack_rate)


def estimate_from_final_size(
    infected: float, population: float, immune: float = 0.0, efficacy: float = 1.0, cv: float = 1.0
) -> FinalSizeEstimate:
    """R0 and the critical coverage, with normal intervals from the delta method.

    `immune` is the share of the population that was immune beforehand. `cv` is the infectious
    period's coefficient of variation, for which 1 is a cautious bound.
    """
    require_positive(infected, "number infected", or_zero=True)
    require_positive(population, "population")
    require_positive(cv, "coefficient of variation", or_zero=True)
    _require_susceptibles(immune)
    susceptible = population * (1 - immune)
    share = 1.0 if math.isclose(infected, susceptible, rel_tol=1e-12) else infected / susceptible
    if share > 1:
        raise InputError(
            f"More were infected ({infected:,.12g}) than were susceptible ({susceptible:,.12g}); "
            "check the population and the immune share."
        )
    r0 = r0_from_attack_rate(share, immune)
    coverage = critical_coverage(r0, efficacy)

    # The slides' variance is that of R among the susceptible, which is R0 (1 - immune).
    spread = math.hypot(1, cv * math.sqrt(1 - share) * current_r(r0, immune))
    r0_se = spread / math.sqrt(susceptible * share * (1 - share)) / (1 - immune)
    coverage_se = r0_se / (r0**2 * efficacy)
    return FinalSizeEstimate(
        r0=r0,
        r0_lower=max(r0 - _Z * r0_se, 0.0),
        r0_upper=r0 + _Z * r0_se,
        critical_coverage=coverage,
        critical_coverage_lower=max(coverage - _Z * coverage_se, 0.0),
        critical_coverage_upper=min(coverage + _Z * coverage_se, 1 / efficacy),
        r0_se=r0_se,
        critical_coverage_se=coverage_se,
        attack_rate=share,
    )


def _require_susceptibles(immune: float) -> None:
    require_share(immune, "immune share")
    if immune == 1:
        raise InputError("An immune share of 1 leaves no one to infect; give a share below 1.")
