"""Effective draws for each CPU second, warm-up included, of Epitide's NUTS and of Stan's.

Both are judged by the parameters that they share. Stan has a fixed time, and its chains start at
Epitide's draws, which spares them the search for the posterior. It runs in two ways:

    stan               with its own warm-up, which a short one handicaps
    stan_given_metric  with the covariance of Epitide's draws as its metric, at no cost

The second is about the best that Stan could reach after a long warm-up, were that free.
"""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks import cases, log
from benchmarks.cases import Case
from benchmarks.errors import UnavailableError
from benchmarks.peers import coordinates
from benchmarks.peers.inputs import inputs
from benchmarks.peers.stan.program import Program, Tuning
from epitide.arrays import Array
from epitide.inference.diagnostics import mixing

_FEWEST_DRAWS = 8
_TARGET_ACCEPT = 0.8  # Stan's default
_STEP_SIZE_WARMUP = 30  # iterations, when the metric is given


@dataclass(frozen=True)
class Budget:
    """What Stan may spend."""

    seconds: float  # on all its runs together
    chains: int
    warmup: int


@dataclass(frozen=True)
class Setup:
    metric: Literal["diagonal", "dense", "given"]
    share: float  # of the budget's seconds


# Greece has too many parameters for a short warm-up to estimate a dense metric.
_SETUPS = {
    "geneva": {"stan": Setup("dense", 0.27), "stan_given_metric": Setup("given", 0.1)},
    "greece": {"stan": Setup("diagonal", 0.45), "stan_given_metric": Setup("given", 0.18)},
}


def measure(budget: Budget) -> pd.DataFrame:
    return pd.concat([_compare(cases.load(name), budget) for name in _SETUPS])


def _compare(case: Case, budget: Budget) -> pd.DataFrame:
    log.info("Sampling %s with Epitide", case.name)
    fit = case.fit()
    positions, sampler = fit.sample_stats.position.to_numpy(), case.plan.sampler
    draws = np.array([coordinates.from_positions(case, chain) for chain in positions])
    costs = (fit.attrs[name] for name in ("sampling_seconds", "gradients", "divergences"))
    rows = {"epitide": _row(draws, sampler.warmup, *costs)}
    try:
        program = Program(case.plan.model.family, inputs(case))
        for name, setup in _SETUPS[case.name].items():
            log.info(
                "Sampling %s with %s for %.0f s", case.name, name, setup.share * budget.seconds
            )
            rows[name] = _stan(program, setup, budget, np.vstack(draws))
    except UnavailableError as fault:
        log.warning("Stan is left out for %s: %s", case.name, fault)
    return pd.DataFrame(
        {"model": case.name, "implementation": name, **row, "data": case.origin}
        for name, row in rows.items()
    )


def _stan(program: Program, setup: Setup, budget: Budget, ours: Array) -> dict[str, Any]:
    """Chains are cut to the shortest, and Stan is not charged for what is cut off."""
    learn, dense = setup.metric != "given", setup.metric != "diagonal"
    metric = np.eye(ours.shape[1]) if learn else np.cov(ours.T)
    warmup = budget.warmup if learn else _STEP_SIZE_WARMUP
    seconds = setup.share * budget.seconds / budget.chains
    rng, chains = np.random.default_rng(cases.settings().seed), []
    for start in rng.choice(ours, budget.chains):
        tuning = Tuning(rng.integers(2**31), warmup, dense, learn, _TARGET_ACCEPT)
        chains.append(program.sample(tuning, start, metric, seconds))
    end = min(len(chain.positions) for chain in chains)
    return _row(
        np.array([chain.positions[warmup:end] for chain in chains]),
        min(warmup, end),
        sum(chain.cpu_seconds[end - 1] for chain in chains),
        sum(sum(chain.gradients[:end]) for chain in chains),
        sum(sum(chain.diverged[warmup:end]) for chain in chains),
    )


def _row(
    draws: Array, warmup: int, seconds: float, gradients: int, divergences: int
) -> dict[str, Any]:
    """`draws` is shaped (chain, draw, parameter). Too few of them have no ESS."""
    ess = rhat = np.nan
    if draws.shape[1] >= _FEWEST_DRAWS:
        mixed = mixing(xr.Dataset({"parameters": (("chain", "draw", "parameter"), draws)}))
        ess, rhat = mixed.ess_bulk_min, mixed.rhat_max
    return {
        "ess_per_second": ess / seconds,
        "ess_bulk_min": ess,
        "cpu_seconds": seconds,
        "rhat_max": rhat,
        "chains": len(draws),
        "warmup": warmup,
        "draws": draws.shape[1],
        "gradients": gradients,
        "divergences": divergences,
    }
