"""What a study hands to the report: its tables, and our estimate for each claim."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.checks import scores
from epitide.inference.store import CONVERGED
from epitide.tables import Tables

ERRORS = 2  # Monte Carlo standard errors within which a verdict must not flip
BLOCKS = 8  # runs of draws, whose spread gives a Monte Carlo error
MOST_UNCONVERGED = 0.1  # of the replicates behind an estimate


@dataclass(frozen=True)
class Estimate:
    """Our value for one claim."""

    value: float
    lower: float = np.nan
    upper: float = np.nan
    error: float = 0.0  # Monte Carlo standard error of `value`; NaN if it has one that is unknown
    fits: Sequence[str] = ()  # the fits it rests on, which must have converged
    converged: bool = True  # false if fits that are not stored, such as replicates, did not
    enough: bool = True  # false if it rests on too few cut-offs or replicates for a verdict
    note: str = ""  # what is known about the cause, shown unless the claim is reproduced
    caution: str = ""  # what a reader should know, whatever the verdict
    reach: tuple[float, float] | None = None  # in place of `error`, if `value` moves in steps
    timed: bool = False  # whether `value` depends on the machine

    @classmethod
    def of_draws(cls, draws: Array, fits: Sequence[str], note: str = "") -> "Estimate":
        """The median and central 95% interval of draws shaped (chain, draw)."""
        lower, median, upper = np.quantile(draws, [0.025, 0.5, 0.975])
        return cls(median, lower, upper, float(block_error(np.median, [draws])), fits, note=note)

    @classmethod
    def of_statistic(
        cls,
        statistic: Callable[..., float],
        draws: Sequence[Array],
        fits: Sequence[str],
        note: str = "",
    ) -> "Estimate":
        """A statistic of arrays shaped (chain, draw, ...), which it gets as (sample, ...)."""
        value = statistic(*(_pooled(array) for array in draws))
        return cls(float(value), error=float(block_error(statistic, draws)), fits=fits, note=note)

    @classmethod
    def of_coverage(
        cls, draws: Array, truth: Array, fits: Sequence[str], note: str = ""
    ) -> "Estimate":
        """The share of truths within the 95% intervals of draws shaped (chain, draw, ...).

        A share of a few truths has no standard error of use: it can only gain or lose those near
        a limit. Its reach is the share with every limit moved inwards, and outwards, by its error.
        """
        lower, upper = scores.interval(_pooled(draws))
        below, above = ERRORS * block_error(scores.interval, [draws])
        least, value, most = (
            float(np.nanmean(scores.covers(lower - sign * below, upper + sign * above, truth)))
            for sign in (-1, 0, 1)
        )
        return cls(value, error=np.nan, fits=fits, note=note, reach=(least, most))

    def resting_on(self, statuses: pd.Series) -> "Estimate":
        """This estimate, made unsound if too many of the replicates behind it did not converge."""
        unsound = statuses != CONVERGED
        if unsound.mean() <= MOST_UNCONVERGED:
            return self
        note = f"{unsound.sum()} of its {len(statuses)} replicates did not converge."
        return replace(self, converged=False, note=note)


@dataclass(frozen=True)
class Findings:
    tables: Tables
    claims: dict[str, Estimate] = field(default_factory=dict)  # by "claim" or "claim/reading"

    def __or__(self, other: "Findings") -> "Findings":
        return Findings(self.tables | other.tables, self.claims | other.claims)


def claim_name(*parts: object) -> str:
    """Labels such as "United Kingdom", "20-64" and "65+", joined as claims are named."""
    name = "_".join(map(str, parts)).lower()
    return name.replace(" ", "_").replace("-", "_").replace("+", "_plus")


def claims_of(estimates: Iterable[str]) -> list[str]:
    """The claims that estimates belong to, whatever their readings."""
    return list(dict.fromkeys(name.partition("/")[0] for name in estimates))


def _pooled(draws: Array) -> Array:
    return draws.reshape(-1, *draws.shape[2:])


def block_error(statistic: Callable[..., Any], draws: Sequence[Array]) -> Array:
    """The standard error by batch means: the statistic's spread over runs of adjacent draws."""
    blocks = min(BLOCKS, *(len(_pooled(array)) for array in draws))
    parts = zip(*(np.array_split(_pooled(array), blocks) for array in draws), strict=True)
    return np.std([statistic(*part) for part in parts], axis=0, ddof=1) / np.sqrt(blocks)
