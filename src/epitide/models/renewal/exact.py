"""Running the exact renewal sampler: its problem, starts and slow directions, and its draws."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import xarray as xr
from scipy import linalg

from epitide.arrays import Array
from epitide.inference import dispersed
from epitide.inference.draws import Draws, Progress
from epitide.inference.settings import Sampler
from epitide.kernels.exact import Problem, State, run
from epitide.models.renewal.guesses import guess_infections, guess_log_r
from epitide.models.renewal.settings import Renewal
from epitide.parts.delays import mean_delay
from epitide.parts.priors import HalfNormal

SWEEPS = 10  # in one iteration, which is then worth about one of NUTS
_LEAST_ACCEPTANCE = 0.01
_HOTTEST = 1000.0
_SHORT = {"chains": 1, "warmup": 200, "draws": 200, "thin": 1}  # a chain from a dispersed start
_KNOT_DAYS = 14
_NEARER = 0.25  # of the step; from farther, no reallocation of large counts is ever accepted
_END_DAYS = 16  # observed days at each end whose allocation moves with a slow direction
_SLOW_RATIO = 12  # of marginal to conditional variance, which is about the sweeps a move saves


def sample(
    data: xr.Dataset, spec: Renewal, sampler: Sampler, seed: int, cores: int, progress: Progress
) -> Draws:
    began, waiting = time.process_time(), time.monotonic()
    problem, guess = pose(data, spec), guess_infections(data)
    _chain(data, spec, problem, guess, sampler.updated(chains=1), 0, Progress("", 0))  # compiles
    compile_seconds, began = time.process_time() - began, time.process_time()
    progress.deadline += time.monotonic() - waiting

    def one(chain: int) -> tuple[dict[str, Array], Array]:
        return _chain(data, spec, problem, guess, sampler, seed + chain, progress, chain // cores)

    with ThreadPoolExecutor(cores) as pool:
        try:
            chains, counts = zip(*pool.map(one, range(sampler.chains)), strict=True)
        except BaseException:
            progress.deadline = 0  # stops the other chains
            raise
    timed_out = any(len(chain["step_sd"]) < sampler.draws for chain in chains)
    if timed_out:
        chains = (max(chains, key=lambda chain: len(chain["step_sd"])),)
    lowest = min(map(_lowest_acceptance, counts))
    stuck = f"a chain accepted {lowest:.1%} of its proposals" if lowest < _LEAST_ACCEPTANCE else ""
    stacked = {name: np.stack([chain[name] for chain in chains]) for name in chains[0]}
    groups = _groups(data, spec, stacked, lowest)
    afar = partial(_look_afar, data, spec, problem, stacked, sampler, seed, progress)
    costs = 0, 0, compile_seconds, time.process_time() - began
    return Draws(groups, timed_out, *costs, stuck=stuck, look_afar=afar)


def pose(data: xr.Dataset, spec: Renewal) -> Problem:
    days, observed = data.sizes["date"], data.indexes["date"].get_indexer(data.report_date)
    counts, delay = np.zeros(days, np.int64), data.delay.to_numpy()[data.date.dt.weekday]
    counts[observed] = data["count"]
    delay = delay * np.isin(np.arange(days)[:, None] + np.arange(delay.shape[1]), observed)
    problem = Problem(
        counts=counts,
        delay=delay,
        arrival=np.column_stack([np.roll(each, lag) for lag, each in enumerate(delay.T)]),
        seen=delay.sum(axis=1),
        generation_time=np.array(data.generation_time),
        seed_mean=float(data.seed_mean),
        imports=float(spec.imports),
        size=float(spec.infection_size or np.inf),
        first_sd=float(spec.first_sd),
        step_prior=float(spec.step_sd.sd if isinstance(spec.step_sd, HalfNormal) else 0),
        first=int(observed[0]),
        lag=round(mean_delay(data.delay[0].to_numpy())),
        slow=np.zeros((0, days)),
        slow_blocks=np.zeros((0, 4), np.int64),
    )
    return _with_slow_directions(problem, guess_infections(data), spec.usual_step_sd)


def initial_state(
    data: xr.Dataset, spec: Renewal, problem: Problem, guess: Array, rng: np.random.Generator
) -> State:
    """A random state that fits the counts (appendix C.3), dispersed by a slow wave."""
    days, lags = problem.delay.shape
    initial, time = len(problem.generation_time) - 1, np.arange(days)
    ramp = np.interp(time, [initial, max(initial + 1, problem.first - problem.lag)], [1, 0])
    unseen = 1 - problem.seen / spec.detected
    wave = 0.1 * unseen * np.sin(time / 8 + rng.uniform(0, 2 * np.pi))
    psi = guess * (problem.seed_mean / guess) ** ramp * np.exp(wave * (time >= initial))
    allocation = np.zeros((days, lags), np.int64)
    for column in np.flatnonzero(problem.counts):
        lag = np.arange(min(lags, column + 1))
        weights = psi[column - lag] * problem.arrival[column, lag]
        allocation[column - lag, lag] = rng.multinomial(
            problem.counts[column], weights / weights.sum()
        )
    detected = allocation.sum(axis=1)
    infections = detected + np.ceil(psi * (1 - problem.seen).clip(0).round(9))
    log_r = np.append(np.zeros(initial), guess_log_r(data, psi))
    return State(allocation, detected, infections, log_r, np.array([spec.usual_step_sd]))


def _chain(
    data: xr.Dataset,
    spec: Renewal,
    problem: Problem,
    guess: Array,
    sampler: Sampler,
    seed: int,
    progress: Progress,
    turn: int = 0,
) -> tuple[dict[str, Array], Array]:
    """One chain's draws, and its accepted and tried proposals by day. It always returns a few."""
    rng = np.random.default_rng(seed)
    state = initial_state(data, spec, problem, guess, rng)
    spare, counts = State(*(part.copy() for part in state)), np.zeros((2, len(guess)))
    kept: list[tuple[Array, ...]] = []
    for iteration in range(-sampler.warmup, sampler.draws):
        late = progress.seconds_left <= 0
        if late and len(kept) >= 16:
            break
        sweeps = 1 if late else SWEEPS * (sampler.thin if iteration >= 0 else 1)
        heat = _HOTTEST ** max(0.0, -2 * iteration / sampler.warmup - 1)  # 1 from half way
        if iteration == 0:
            counts[:] = 0
        run(rng, problem, state, spare, sweeps, heat, counts)
        if iteration >= 0 or late:
            pending = state.infections - state.detected
            kept.append((state.infections.copy(), state.log_r.copy(), state.step_sd[0], pending))
        progress.show((turn + max(iteration, 0) / sampler.draws) / sampler.chains)
    names = ("infections", "log_r", "step_sd", "unseen")
    return dict(zip(names, map(np.array, zip(*kept, strict=True)), strict=True)), counts


def _lowest_acceptance(counts: Array) -> float:
    accepted, tried = counts
    return float((accepted[tried > 0] / tried[tried > 0]).min())


def _look_afar(
    data: xr.Dataset,
    spec: Renewal,
    problem: Problem,
    draws: dict[str, Array],
    sampler: Sampler,
    seed: int,
    progress: Progress,
) -> xr.Dataset:
    """A position is the infections and then log R, of which a start needs only the first."""
    guess, compared = guess_infections(data), ["infections", "log_r"]
    days, knots = len(guess), np.append(np.arange(0, len(guess), _KNOT_DAYS), len(guess))

    def start_at(step: Array) -> Array:
        return guess * np.exp(np.interp(range(days), knots, _NEARER * step[knots]))

    def chain_from(start: Array, short: Sampler, own: int) -> Array:
        chain, counts = _chain(data, spec, problem, start[:days].clip(0.1), short, own, progress)
        found = np.hstack([chain[name] for name in compared])
        sound = len(found) == short.draws and _lowest_acceptance(counts) >= _LEAST_ACCEPTANCE
        return found if sound else found[:0]

    names, short = np.repeat(compared, days), sampler.updated(_SHORT)
    positions = np.hstack([draws[name].reshape(-1, days) for name in compared])
    search = dispersed.Search(names, short, start_at, chain_from)
    return dispersed.look(search, positions, sampler.dispersed_starts, seed)


def _with_slow_directions(problem: Problem, guess: Array, step_sd: float) -> Problem:
    """Find the directions of log R that are free given the counts, but not given infections."""
    days, initial = len(problem.counts), len(problem.generation_time) - 1
    head, tail = min(days, problem.first + _END_DAYS), max(problem.first, days - _END_DAYS)
    blocks = [
        (problem.first, head, 0, max(initial + 1, head - problem.lag)),
        (tail, days, max(initial, tail - problem.lag), days),
    ]
    directions, places = [], []
    for block in blocks:
        moving = np.arange(max(initial, block[2]), block[3])
        marginal, conditional = _precisions(problem, guess, step_sd, moving, block[1])
        ratios, vectors = linalg.eigh(conditional, marginal)
        for vector in vectors.T[ratios > _SLOW_RATIO][-4:]:
            directions.append(np.zeros(days))
            directions[-1][moving] = 1.5 * vector
            places.append(block)
    slow, slow_blocks = (
        np.reshape(directions, (-1, days)),
        np.array(places, np.int64).reshape(-1, 4),
    )
    return problem._replace(slow=slow, slow_blocks=slow_blocks)


def _precisions(
    problem: Problem, guess: Array, step_sd: float, moving: Array, end: int
) -> tuple[Array, Array]:
    """The linearised precisions of log R on `moving` days: given counts, and given infections."""
    days, lags = problem.delay.shape
    initial = len(problem.generation_time) - 1
    span = np.arange(moving[0], min(days, end + lags))
    gap = span[:, None] - span
    weights = np.append(problem.generation_time, 0)[np.where(gap > 0, gap.clip(0, initial + 1), -1)]
    growth = np.linalg.inv(np.eye(len(span)) - weights)  # from log R to log infections
    delay = np.where((gap >= 0) & (gap < lags), problem.delay[span, gap.clip(0, lags - 1)], 0)
    response = delay * guess[span] @ growth
    variance = 1 / guess[span] + 1 / problem.size
    noise = np.diag(guess[span] @ delay.T + 1) + response * variance @ response.T
    known = response[:, : len(moving)]

    steps = np.diff(np.eye(len(moving) + 2), axis=0)[:, 1:-1] / step_sd
    steps[0] *= step_sd / problem.first_sd if moving[0] == initial else 1
    steps[-1] *= moving[-1] < days - 1
    prior = steps.T @ steps
    return prior + known.T @ np.linalg.solve(noise, known), prior + np.diag(
        1 / variance[: len(moving)]
    )


def _groups(
    data: xr.Dataset, spec: Renewal, draws: dict[str, Array], acceptance: float
) -> dict[str, xr.Dataset]:
    initial, (chains, count) = data.sizes["generation_lag"] - 1, draws["step_sd"].shape
    by_draw, leading = ("chain", "draw"), {"chain": np.arange(chains), "draw": np.arange(count)}
    posterior = xr.Dataset(
        {
            "infections": ((*by_draw, "date"), draws["infections"]),
            "unseen": ((*by_draw, "date"), draws["unseen"]),
            "r": ((*by_draw, "r_date"), np.exp(draws["log_r"][..., initial:])),
        },
        {**leading, "date": data.date.to_numpy(), "r_date": data.date[initial:].to_numpy()},
    )
    if isinstance(spec.step_sd, HalfNormal):
        posterior["step_sd"] = (by_draw, draws["step_sd"])
    return {
        "posterior": posterior,
        "sample_stats": xr.Dataset({"lowest_acceptance": acceptance}),
        "observed_data": data[["count"]].expand_dims(series=["all"], axis=1),
    }
