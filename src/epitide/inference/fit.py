"""Fitting any model: sample, diagnose, retry once with more effort, and label the result."""

import time
from dataclasses import asdict

import xarray as xr
from threadpoolctl import threadpool_limits

from epitide.fingerprint import seed_for
from epitide.inference import nuts
from epitide.inference.diagnostics import Mixing, mixing
from epitide.inference.draws import Draws, Progress, log
from epitide.inference.settings import Sampler
from epitide.inference.store import CONVERGED, NOT_CONVERGED, TIMED_OUT, provenance
from epitide.models import families
from epitide.models.families import Spec


def fit(
    data: xr.Dataset, spec: Spec, sampler: Sampler, seed: int, name: str = "fit", cores: int = 1
) -> xr.DataTree:
    """A fit in ArviZ's layout. Its attributes say how it was made and whether it converged."""
    began, attempts = time.process_time(), list[tuple[int, float]]()
    progress = Progress(name, time.monotonic() + sampler.time_limit)
    with threadpool_limits(1):  # chains are the parallel unit, and BLAS threads change round-off
        while True:
            latest = _sample(data, spec, sampler, seed_for(seed, len(attempts)), cores, progress)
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

    status = TIMED_OUT if draws.timed_out else NOT_CONVERGED if faults else CONVERGED
    log.info("%s: %s%s", name, status, f" ({faults})" if faults else "")
    gradients, compile_seconds = (sum(values) for values in zip(*attempts, strict=True))
    sizes = draws.groups["posterior"].sizes
    attributes = {
        **provenance(data, spec, used, seed),
        **asdict(mixed),
        "status": status,
        "faults": faults,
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


def failed_fit(
    data: xr.Dataset, spec: Spec, sampler: Sampler, seed: int, reason: str
) -> xr.DataTree:
    """The record of a fit that could not start, for grids in which that is a result."""
    attributes = {
        **provenance(data, spec, sampler, seed),
        "status": NOT_CONVERGED,
        "faults": reason,
    }
    return xr.DataTree.from_dict({"/": xr.Dataset(attrs=attributes), "constant_data": data})


def _sample(
    data: xr.Dataset, spec: Spec, sampler: Sampler, seed: int, cores: int, progress: Progress
) -> Draws:
    family = families.part("models", spec)
    if spec.family == "renewal" and spec.method == "exact":
        from epitide.models.renewal import exact

        draws = exact.sample(data, spec, sampler, seed, cores, progress)
    else:
        draws = nuts.sample(family.build(data, spec), sampler, seed, cores, progress)
    if hasattr(family, "derive"):
        posterior = draws.groups["posterior"]
        draws.groups["posterior"] = posterior.assign(family.derive(posterior, data, spec))
    return draws


def _faults(draws: Draws, mixed: Mixing, sampler: Sampler) -> str:
    """Each criterion that the draws miss, in words."""
    limit, iterations = sampler.criteria, sampler.chains * sampler.draws * sampler.thin
    checks = {
        "the time limit was reached": not draws.timed_out,
        draws.stuck: not draws.stuck,
        f"R-hat {mixed.rhat_max:.3f}": mixed.rhat_max <= limit.rhat,
        f"bulk ESS {mixed.ess_bulk_min:.0f} for {mixed.slowest}": mixed.ess_bulk_min
        >= limit.ess_bulk,
        f"tail ESS {mixed.ess_tail_min:.0f}": mixed.ess_tail_min >= limit.ess_tail,
        f"{draws.divergences} divergences": draws.divergences <= limit.divergences * iterations,
    }
    return ", ".join(fault for fault, passed in checks.items() if not passed)
