"""Simulate, fit and compare with the truth, many times over, for any model."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Protocol

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import uniformity
from epitide.checks.calibration import FAILED, LEVELS
from epitide.checks.sensitivity import elements
from epitide.fingerprint import seed_for
from epitide.inference.draws import log
from epitide.inference.likelihood import total

_RANKED_ELEMENTS = 3
_TOTALS = ("incidence", "infections")
_NOBODY = 1e-6  # people; less is the solvers' round-off, and would be ranked by its sign
_TRIES = 2000


type Truth = dict[str, Any]  # parameters and what follows from them, named as in a posterior
type Once = Callable[[str, Callable[[], Any]], Any]  # a named step's result, perhaps from before


def afresh(name: str, make: Callable[[], Any]) -> Any:
    """The `Once` of work that is never resumed."""
    return make()


class Simulator(Protocol):
    def simulate(self, rng: np.random.Generator) -> tuple[Any, Truth, float]:
        """Data, the truth behind them with its `log_likelihood`, and their total count."""

    def fit(self, data: Any, seed: int, name: str) -> xr.DataTree: ...

    def log_likelihood(self, fit: xr.DataTree, truth: Truth) -> Array:
        """Of each draw, and then of the truth."""


def replicates(
    model: Simulator,
    seed: int,
    numbers: Iterable[int],
    *,
    totals: tuple[float, float] = (0, np.inf),
    every: bool = False,
    once: Once = afresh,
) -> pd.DataFrame:
    """A row for each replicate and quantity. A replicate that fails is one row, and stops nothing.

    Data are drawn again, parameters and all, until their counts add up to within `totals`: a
    choice on the data alone, which leaves each posterior, and so the calibration, as it was.
    A curve is compared at three times, or else at `every` one.
    """

    def rows_of(number: int) -> list[dict[str, Any]]:
        rng = np.random.default_rng(seed_for(seed, number))
        try:
            data, truth = _simulate(model, totals, rng)
            fitted = model.fit(data, seed_for(seed, number, "fit"), f"replicate {number}")
            pairs = _quantities(fitted, truth, every)
            found = _compare(pairs | {"log_likelihood": model.log_likelihood(fitted, truth)}, rng)
            return [{"replicate": number, "status": fitted.attrs["status"]} | row for row in found]
        except Exception as error:
            log.warning("replicate %d failed: %s", number, error)
            return [{"replicate": number, "status": FAILED, "quantity": f"({error})"}]

    rows = [row for each in numbers for row in once(f"replicate {each}", partial(rows_of, each))]
    bounds = [f"{side}_{level}" for level in LEVELS for side in ("lower", "upper")]
    columns = ["replicate", "status", "quantity", "truth", "rank", "median", "sd", *bounds]
    return pd.DataFrame(rows, columns=columns)


def stored_log_likelihood(fit: xr.DataTree, truth: Truth) -> Array:
    return np.append(total(fit.log_likelihood), truth["log_likelihood"])


def _simulate(
    model: Simulator, totals: tuple[float, float], rng: np.random.Generator
) -> tuple[Any, Truth]:
    for _ in range(_TRIES):
        with np.errstate(all="ignore"):
            data, truth, count = model.simulate(rng)
        if totals[0] <= count <= totals[1]:
            return data, truth
    raise ValueError(f"none of {_TRIES} simulations had {totals[0]:g} to {totals[1]:g} counts")


def _quantities(fitted: xr.DataTree, truth: Truth, every: bool) -> dict[str, Any]:
    """Each quantity's draws, with the truth as one more draw at the end."""
    posterior, pairs = fitted.posterior.to_dataset(), dict[str, Any]()
    for name in posterior.keys() & truth.keys():
        draws = posterior[name].to_numpy().reshape(-1, *posterior[name].shape[2:])
        both = np.concatenate([draws, np.broadcast_to(truth[name], (1, *draws.shape[1:]))])
        if name in _TOTALS:
            both = np.maximum(both, _NOBODY)
        labels = {dim: posterior[dim] for dim in posterior[name].dims[2:]}
        labelled = xr.DataArray(both[None], labels, posterior[name].dims)
        short = both[0].size <= (64 if every else 6)
        pairs |= elements(str(name), labelled, both[0].size if short else _RANKED_ELEMENTS)
        if name in _TOTALS:
            pairs["total_infections"] = both.reshape(len(both), -1).sum(axis=1)
    return pairs


def _compare(pairs: dict[str, Any], rng: np.random.Generator) -> list[dict[str, Any]]:
    rows = []
    for quantity in sorted(pairs):
        *draws, true = np.ravel(pairs[quantity])
        row = {"quantity": quantity, "truth": true, "median": np.median(draws), "sd": np.std(draws)}
        row["rank"] = uniformity.rank(true, np.array(draws), rng)
        for level in LEVELS:
            bounds = np.quantile(draws, [0.5 - level / 200, 0.5 + level / 200])
            row[f"lower_{level}"], row[f"upper_{level}"] = bounds
        rows.append(row)
    return rows
