"""Priors: `Normal(mean, sd)`, `HalfNormal(sd)`, `LogNormal(median, sd)`, `Exponential(mean)`,
`Gamma(shape, rate)`, `InverseGamma(shape, scale)` and `Beta(a, b)`. Give their values by name."""

from dataclasses import dataclass

from epitide.errors import InputError
from epitide.settings import Positive, Strict


class Normal(Strict):
    mean: float
    sd: Positive


class HalfNormal(Strict):
    sd: Positive


class Exponential(Strict):
    mean: Positive


class Gamma(Strict):
    shape: Positive
    rate: Positive


class InverseGamma(Strict):
    shape: Positive
    scale: Positive


class Beta(Strict):
    a: Positive
    b: Positive


class LogNormal(Strict):
    median: Positive
    sd: Positive  # of the logarithm


type Prior = Normal | HalfNormal | Exponential | Gamma | InverseGamma | Beta | LogNormal


@dataclass(frozen=True)
class Shared:
    """One parameter for several components, each of which is given this in place of a prior."""

    name: str
    prior: Prior


type Uncertain = Prior | Shared | float  # a number is taken as known


def centre(prior: Uncertain, *, positive: bool = False) -> float:
    """A typical value, from which a search may start."""
    match prior:
        case Shared():
            return centre(prior.prior, positive=positive)
        case Normal(mean=mean, sd=sd) if positive:
            return max(mean, sd / 2)
        case Normal(mean=value) | Exponential(mean=value) | LogNormal(median=value):
            return value
        case HalfNormal(sd=sd):
            return sd / 2
        case Gamma(shape=shape, rate=rate):
            return shape / rate
        case InverseGamma(shape=shape, scale=scale):
            return scale / shape
        case Beta(a=a, b=b):
            return a / (a + b)
        case int() | float():
            return prior
    raise InputError(
        f"{prior!r} is not a prior. Give a number, or one of `parts.priors`, such as "
        "parts.priors.HalfNormal(sd=0.1)."
    )
