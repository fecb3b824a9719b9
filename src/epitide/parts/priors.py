"""The hyperparameters of priors."""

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
