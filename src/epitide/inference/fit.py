"""Fitting any model: sample, diagnose, retry once with more effort, and label the result."""

import time
from collections.abc import Callable
from dataclasses import asdict

import pymc as pm
import xarray as xr
from threadpoolctl import threadpool_limits

from epitide.fingerprint import seed_for
from epitide.inference import dispersed, nuts
from epitide.inference.diagnostics import Mixing, mixing
from epitide.inference.draws import Draws, Progress, log
from epitide.inference.groups import model_data
from epitide.inference.settings import Sampler
from epitide.inference.store import CONVERGED, NOT_CONVERGED, TIMED_OUT, provenance


def fit(
    sample: Callable[[Sampler, int, Progress], Draws],
    data: xr.Dataset,
    specification: str,
    sampler: Sampler,
    seed: int,
    name: str,
) -> xr.DataTree:
    """A fit in ArviZ's layout. Its attributes say how it was made and whether it converged."""
    began, attempts = time.process_time(), list[tuple[int, float]]()
    progress = Progress(name, time.monotonic() + sampler.time_limit)
    with threadpool_limits(1):  # chains are the parallel unit, and BLAS threads change round-off
        while True:
            latest = sample(sampler, seed_for(seed, len(attempts)), progress)
            attempts.append((latest.gradients, latest.compile_seconds))
            if latest.timed_out and len(attempts) > 1:  # a whole first attempt is worth more
                break
            draws, used = latest, sampler
            mixed = mixing(draws.groups["posterior"])
            faults = _faults(draws, mixed, sampler)
            if not (faults and sampler.retry and progress.seconds_left > 0):
                break
            log.info("%s: %s; trying again with more effort", name, faults)
            sampler = sampler.with_more_effort()
            if _diverged(draws, used):
                step = float(draws.groups["sample_stats"].step_size.median())
                sampler = sampler.updated(largest_step=step / 2)
        afar = {}
        if used.dispersed_starts and not draws.timed_out:
            log.info("%s: looking for a second mode, from dispersed starts", name)
            draws.groups["dispersed_starts"] = looks = draws.look_afar()
            afar["dispersed_starts"] = dispersed.summary(looks)
            faults = ", ".join(filter(None, [faults, dispersed.fault(looks)]))

    status = TIMED_OUT if draws.timed_out else NOT_CONVERGED if faults else CONVERGED
    log.info("%s: %s%s", name, status, f" ({faults})" if faults else "")
    gradients, compile_seconds = (sum(values) for values in zip(*attempts, strict=True))
    sizes = draws.groups["posterior"].sizes
    attributes = {
        **provenance(data, specification, used, seed),
        **asdict(mixed),
        **afar,
        "status": status,
        "faults": faults,
        "compiler": draws.compiler,
        "attempts": len(attempts),
        "chains": sizes["chain"],
        "draws": sizes["draw"],
        "divergences": draws.divergences,
        "gradients": gradients,
        "compile_seconds": compile_seconds,
        "sampling_seconds": draws.sampling_seconds,
        "cpu_seconds": time.process_time() - began - compile_seconds,
    }
    groups = {"/": xr.Dataset(attrs=attributes), **draws.groups, "constant_data": data}
    return xr.DataTree.from_dict(groups)


def fit_with_nuts(
    model: pm.Model,
    sampler: Sampler,
    seed: int,
    name: str = "fit",
    cores: int = 1,
    data: xr.Dataset | None = None,
) -> xr.DataTree:
    """Fit a model that comes without a specification. `data` is what it was built from."""

    def sample(sampler: Sampler, seed: int, progress: Progress) -> Draws:
        return nuts.sample(model, sampler, seed, cores, progress)

    return fit(sample, model_data(model) if data is None else data, "{}", sampler, seed, name)


def failed_fit(
    data: xr.Dataset, specification: str, sampler: Sampler, seed: int, reason: str
) -> xr.DataTree:
    """The record of a fit that could not start, for grids in which that is a result."""
    made_from = provenance(data, specification, sampler, seed)
    attributes = made_from | {"status": NOT_CONVERGED, "faults": reason}
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), "constant_data": data})


def _faults(draws: Draws, mixed: Mixing, sampler: Sampler) -> str:
    """Each criterion that the draws miss, in words."""
    limit = sampler.criteria
    checks = {
        "the time limit was reached": not draws.timed_out,
        draws.stuck: not draws.stuck,
        f"R-hat {mixed.rhat_max:.3f}": mixed.rhat_max <= limit.rhat,
        f"bulk ESS {mixed.ess_bulk_min:.0f} for {mixed.slowest}": mixed.ess_bulk_min
        >= limit.ess_bulk,
        f"tail ESS {mixed.ess_tail_min:.0f}": mixed.ess_tail_min >= limit.ess_tail,
        f"{draws.divergences} divergences": not _diverged(draws, sampler),
    }
    return ", ".join(fault for fault, passed in checks.items() if not passed)


def _diverged(draws: Draws, sampler: Sampler) -> bool:
    iterations = sampler.chains * sampler.draws * sampler.thin
    return draws.divergences > sampler.criteria.divergences * iterations
