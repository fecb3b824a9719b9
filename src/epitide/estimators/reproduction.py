"""What follows from R0: the vaccination coverage that stops spread, and the current R."""

from dataclasses import dataclass

from epitide.errors import InputError
from epitide.estimators.validation import require_positive, require_share


@dataclass(frozen=True)
class R0Estimate:
    """R0 and the critical vaccination coverage, with 95% confidence intervals."""

    r0: float
    r0_lower: float
    r0_upper: float
    critical_coverage: float
    critical_coverage_lower: float
    critical_coverage_upper: float


def critical_coverage(r0: float, efficacy: float = 1.0) -> float:
    """The share to vaccinate, v_c, to bring R down to 1. Above 1, vaccination alone cannot."""
    require_positive(r0, "reproduction number", or_zero=True)
    require_share(efficacy, "vaccine efficacy")
    if efficacy == 0:
        raise InputError("A vaccine with efficacy 0 protects no one; give a share above 0.")
    return (1 - 1 / max(r0, 1)) / efficacy


def current_r(r0: float, immune: float = 0.0, prevented: float = 0.0) -> float:
    """R once a share is `immune` and measures have `prevented` a share of infectious contacts."""
    require_positive(r0, "reproduction number", or_zero=True)
    require_share(immune, "immune share")
    require_share(prevented, "prevented share")
    return r0 * (1 - immune) * (1 - prevented)
