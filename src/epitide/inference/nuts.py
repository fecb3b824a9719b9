"""Sampling a PyMC model with nutpie, within a time limit."""

import time
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
import nutpie
import pyarrow as pa
import pymc as pm
import xarray as xr

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.inference import blocks, dispersed, laplace
from epitide.inference.compilers import compiled
from epitide.inference.density import Density
from epitide.inference.draws import Draws, Progress
from epitide.inference.groups import groups_of
from epitide.inference.settings import Sampler
from epitide.kernels.preconditioner import Preconditioner

_STATISTICS = {"logp": "lp", "energy": "energy", "step_size": "step_size", "depth": "tree_depth"}
_FEWEST_DRAWS = 16
_STARTS_TRIED = 100
_SHORT = {"chains": 1, "warmup": 450, "draws": 200, "thin": 1}  # a fit from a dispersed start


def sample(model: pm.Model, sampler: Sampler, seed: int, cores: int, progress: Progress) -> Draws:
    waiting, began = time.monotonic(), time.process_time()
    density = compiled(model, sampler.compiler)
    progress.deadline += time.monotonic() - waiting  # compiling does not count
    compiling, began = time.process_time() - began, time.process_time()
    preconditioner, gradients = _adapt(density, density.start, sampler, seed, cores, progress)
    asked, sampler = sampler, _after_pilots(sampler, preconditioner)
    chains = _run(density, preconditioner, sampler, seed, cores, progress)
    seconds = time.process_time() - began
    total = sampler.warmup + sampler.draws * sampler.thin
    finished = sum(len(chain["z"]) == total for chain in chains)
    gradients += sum(int(chain["n_steps"].sum()) for chain in chains)
    divergences = sum(int(chain["diverging"][sampler.warmup :].sum()) for chain in chains)

    if finished == sampler.chains:
        kept = [_thinned(chain, sampler) for chain in chains]
    else:
        kept = [
            _what_there_is(
                chains, sampler, lambda i: laplace.dispersed(preconditioner, density, seed + i)
            )
        ]
    stacked = {name: np.stack([chain[name] for chain in kept]) for name in kept[0]}
    positions = laplace.positions(preconditioner, stacked.pop("z"))
    groups = groups_of(density, positions, seed)
    statistics: dict[str, Any] = {
        _STATISTICS.get(k, k): (("chain", "draw"), v) for k, v in stacked.items()
    }
    statistics["position"] = (("chain", "draw", "unconstrained"), positions)
    groups["sample_stats"] = xr.Dataset(statistics, groups["posterior"][["chain", "draw"]].coords)
    timed_out = finished < sampler.chains
    afar = partial(_look_afar, density, positions, asked, seed, progress)
    costs = gradients, divergences, compiling, seconds
    return Draws(groups, timed_out, *costs, density.compiler, look_afar=afar)


def _look_afar(
    density: Density, positions: Array, sampler: Sampler, seed: int, progress: Progress
) -> xr.Dataset:
    def start_at(step: Array) -> Array:
        while not np.isfinite(density(density.start + step)[0]):
            step = step / 1.25
        return density.start + step

    sizes = [int(np.prod(shape)) for shape in density.shapes]
    search = dispersed.Search(
        np.repeat([rv.name for rv in density.model.free_RVs], sizes),
        sampler.updated(_SHORT, target_accept=min(sampler.target_accept, 0.95), largest_step=None),
        start_at,
        partial(_one_chain, density, progress),
        lambda x: density(x)[0],
    )
    return dispersed.look(search, positions.reshape(-1, sum(sizes)), sampler.dispersed_starts, seed)


def _one_chain(
    density: Density, progress: Progress, start: Array, sampler: Sampler, seed: int
) -> Array:
    """Its positions, or none if it cannot start there or time runs out."""
    if progress.seconds_left > 0:
        with suppress(InputError, RuntimeError, np.linalg.LinAlgError):
            preconditioner, _ = _adapt(density, start, sampler, seed, 1, progress)
            sampler = _after_pilots(sampler, preconditioner)
            for chain in _run(density, preconditioner, sampler, seed, 1, progress):
                if len(chain["z"]) == sampler.warmup + sampler.draws * sampler.thin:
                    return laplace.positions(preconditioner, _thinned(chain, sampler)["z"])
    return np.zeros((0, len(start)))


def _after_pilots(sampler: Sampler, preconditioner: Preconditioner) -> Sampler:
    pilots = 2 * (sampler.warmup // 3) * bool(len(preconditioner.outer))
    return sampler.model_copy(update={"warmup": sampler.warmup - pilots})


def _adapt(
    density: Density, start: Array, sampler: Sampler, seed: int, cores: int, progress: Progress
) -> tuple[Preconditioner, int]:
    """A preconditioner for the posterior, and the gradients that it cost.

    Two pilot runs take a third of the warm-up each, and their chains pool what they learn. The
    first finds where the leading parameters lie, so that the preconditioner can be fitted there.
    """
    roles = density.scales, density.kinked, density.straight
    labels = density.blocks if len(start) > laplace.MOST_STRETCHED[density.straight] else None
    if labels is None:
        preconditioner = laplace.fit_preconditioner(density, start, *roles)
    else:
        held = np.append(density.scales, density.kinked)
        preconditioner = blocks.at_the_mode(density, start, labels, held)
    third, gradients = sampler.warmup // 3, 0
    lengths = {"warmup": third // 3, "draws": third - third // 3, "thin": 1}
    pilot = sampler.model_copy(update=lengths)
    for stage in range(2 if len(preconditioner.outer) else 0):
        chains = _run(density, preconditioner, pilot, seed + 1 + stage, cores, progress, pilot=True)
        gradients += sum(int(chain["n_steps"].sum()) for chain in chains)
        if progress.seconds_left <= 0:
            break
        z, slopes = (
            np.concatenate([chain[name][pilot.warmup :] for chain in chains])
            for name in ("z", "gradient")
        )
        if labels is not None:
            preconditioner = blocks.refined(density, preconditioner, z)
        elif stage == 0 and len(preconditioner.anchor):
            start = laplace.middle(preconditioner, z)
            preconditioner = laplace.fit_preconditioner(density, start, *roles)
        else:
            preconditioner = laplace.refined(preconditioner, z, slopes)
    return preconditioner, gradients + density.evaluations


def _run(
    density: Density,
    preconditioner: Preconditioner,
    sampler: Sampler,
    seed: int,
    cores: int,
    progress: Progress,
    pilot: bool = False,
) -> list[dict[str, Array]]:
    """Each chain's iterations, warm-up included. An interrupt is raised, never swallowed."""

    def show(chains: list[Any]) -> None:
        share = float(np.mean([each.finished_draws / each.total_draws for each in chains]))
        progress.show(share, "a pilot run" if pilot else "sampling")

    _require_a_start(density, preconditioner)
    capped = {} if pilot or not sampler.largest_step else {"max_step_size": sampler.largest_step}
    running = nutpie.sample(
        density.for_nutpie(preconditioner),
        chains=sampler.chains,
        cores=min(cores, sampler.chains),
        tune=sampler.warmup,
        draws=sampler.draws * sampler.thin,
        target_accept=sampler.target_accept,
        seed=seed,
        blocking=False,
        progress_bar=False,
        progress_callback=show,
        progress_rate=1000,
        return_raw_trace=True,
        store_gradient=pilot,
        adaptation="diag" if len(preconditioner.outer) else "low_rank",
        **capped,
    )
    try:
        trace = running.wait(timeout=max(progress.seconds_left, 1e-3))
    except TimeoutError:
        trace = running.abort()
    except BaseException:
        running.cancel()
        raise
    chains = []
    for draws, statistics in zip(*trace.get_arrow_trace(), strict=True):
        names = (*_STATISTICS, "n_steps", "diverging")
        chain = {name: pa.array(statistics.column(name)).to_numpy(False) for name in names}
        vectors = {"z": draws, "gradient": statistics} if pilot else {"z": draws}
        for name, batch in vectors.items():
            flat = pa.array(batch.column(name)).flatten().to_numpy()
            chain[name] = flat.reshape(-1, len(preconditioner.centre))
        chains.append(chain)
    return chains


def _require_a_start(density: Density, preconditioner: Preconditioner) -> None:
    """Where nutpie finds none, its other chains go on looking, and crash Python as it exits."""
    tried = (laplace.dispersed(preconditioner, density, seed) for seed in range(_STARTS_TRIED))
    if not any(np.isfinite(density(laplace.positions(preconditioner, z))[0]) for z in tried):
        raise InputError(
            "No chain found a starting point at which the model gives the data any probability. "
            "Try another seed, and check that the priors suit the counts."
        )


def _thinned(chain: dict[str, Array], sampler: Sampler) -> dict[str, Array]:
    """Every `thin`-th draw, flagged if any iteration since the one before it diverged."""
    kept = {
        name: values[sampler.warmup :][sampler.thin - 1 :: sampler.thin]
        for name, values in chain.items()
    }
    kept["diverging"] = chain["diverging"][sampler.warmup :].reshape(-1, sampler.thin).any(axis=1)
    return kept


def _what_there_is(
    chains: list[dict[str, Array]], sampler: Sampler, start: Any
) -> dict[str, Array]:
    """The end of the longest chain, or else starting points, so that later steps can go on."""
    longest = max(chains, key=lambda chain: len(chain["z"]), default={"z": np.zeros(0)})
    count = min(sampler.draws, len(longest["z"]) // 2)
    if count >= _FEWEST_DRAWS:
        return {name: values[-count:] for name, values in longest.items()}
    starts = np.array([start(index) for index in range(_FEWEST_DRAWS)])
    return {"z": starts, "diverging": np.zeros(_FEWEST_DRAWS, bool)}
