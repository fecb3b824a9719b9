"""What the compartmental models observe, by (date, group)."""

from dataclasses import dataclass

import numpy as np
import pymc as pm

from epitide.arrays import Array
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import along_time, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.parts.counts import observe_counts, observe_positives
from epitide.parts.parameters import parameter
from epitide.parts.priors import LogNormal, Prior

BY_AGE = ("date", "group")


@dataclass(frozen=True)
class ConfirmedCases:
    """A share of each week's removals is confirmed, which differs by period and group."""

    counts: Array
    bounds: Array | None
    period_of_week: Array
    ascertainment: Prior
    distribution: str
    overdispersion: Prior | None
    least_overdispersion: float  # even 0 is added, so that all distributions share a compilation
    added_removals: float

    def observe(self, removals: Tensor) -> None:
        by_period = parameter("ascertainment", self.ascertainment, ("period", "group"))
        share = along_time(lookup(self.period_of_week), by_period, self.counts.shape[1])
        spread = None
        if self.overdispersion:
            spread = parameter("overdispersion", self.overdispersion) + as_data(
                self.least_overdispersion
            )
        mean = share * (removals + as_data(self.added_removals))
        observe_counts(
            "cases", self.counts, mean, self.distribution, spread, dims=BY_AGE, bounds=self.bounds
        )


@dataclass(frozen=True)
class Serosurveys:
    """Each finds the share that has been infected, through an imperfect test."""

    positives: Array
    tests: Array
    sensitivity: float
    specificity: float

    def observe(self, share: Tensor) -> None:
        accuracy, dims = as_data(self.sensitivity + self.specificity - 1), ("survey", "group")
        chance = as_data(1 - self.specificity) + accuracy * share
        pm.Deterministic("positive_share", chance, dims=dims)
        observe_positives("positives", self.positives, self.tests, chance, dims)


@dataclass(frozen=True)
class Deaths:
    """Quasi-Poisson around the delayed infections times each group's fatality ratio."""

    counts: Array
    bounds: Array | None
    delay: Array
    ifr: Array
    ifr_sd: float  # of its log; 0 takes it as known
    overdispersion: Prior

    def observe(self, infections: Tensor) -> None:
        ifr = as_data(self.ifr)
        if self.ifr_sd:
            ifr *= parameter("ifr_factor", LogNormal(median=1, sd=self.ifr_sd), "group")
        expected = ifr * convolve(infections, as_data(self.delay))
        pm.Deterministic("expected_deaths", expected, dims=BY_AGE)
        spread = parameter("overdispersion", self.overdispersion)
        counts = np.vstack(
            [np.nan * self.counts[:1], self.counts[1:]]
        )  # day 1 has no earlier infections
        observe_counts(
            "deaths", counts, expected, "quasi_poisson", spread, dims=BY_AGE, bounds=self.bounds
        )
