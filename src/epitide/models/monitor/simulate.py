"""The monitoring model run forwards in NumPy: from the prior, or onwards from a posterior.

Arrays have time on their first axis and draws on their last.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.knots import between
from epitide.models.monitor.calendar import day_numbers
from epitide.models.monitor.data import PREFIXES, calendar_of, past_holidays, ratio_knots
from epitide.models.monitor.settings import (
    DELAYS,
    LEAST_NOISE,
    WEEKLY,
    Monitor,
    by_knot,
    unit_scale,
    variance_of_offspring,
)
from epitide.models.renewal.data import reporting
from epitide.parts.delays import moments, weights_of
from epitide.parts.priors import LogNormal
from epitide.parts.simulation import Values, convolved, count_law, from_prior


def draw(data: xr.Dataset, spec: Monitor, rng: np.random.Generator) -> Values:
    priors, knots = spec.priors, data.sizes["knot"]
    values: Values = {name: from_prior(rng, getattr(priors, name)) for name in WEEKLY}
    first = np.full((2, 1), rng.normal(0, priors.first_sd))
    values["log_path"] = np.append(first[0], course(first, values, data, spec, knots - 1, rng))
    values["seed"] = rng.normal(0, priors.seed_sds(data.sizes["introduction"]))
    values["step_error"] = rng.normal(0, priors.step_sd, data.sizes["ramp"])
    values["superspreading"] = from_prior(rng, priors.superspreading)
    if "baseline" in data:
        values["baseline_noise"] = rng.standard_normal(data.sizes["factor"])
    for name in DELAYS[: 2 + ("secondary_count" in data)]:
        if any(errors := getattr(spec, f"{name}_errors")):
            old = moments(weights_of(getattr(spec, name)))
            for key, each, error in zip(("mean", "sd"), old, errors, strict=True):
                prior = LogNormal(median=each, sd=max(error / each, 1e-3))
                values[f"{name}_{key}"] = from_prior(rng, prior)
    for prefix in prefixes(data):
        periods = int(data[f"{prefix}period_of"].max()) + 1
        values[f"{prefix}noise"] = from_prior(rng, priors.noise, periods)
        if data[f"{prefix}step"] == 1:
            effect = rng.lognormal(0, priors.weekday_sd, (periods, 7))
            values[f"{prefix}weekday_effect"] = effect / effect.mean(axis=1, keepdims=True)
        shifts = data.sizes[f"{prefix}shift"]
        values[f"{prefix}shift_error"] = rng.normal(0, priors.shift_sd, shifts)
        if holidays := len(past_holidays(data)):
            values[f"{prefix}holiday_missed"] = from_prior(rng, priors.holiday, holidays)
            values[f"{prefix}catch_up"] = from_prior(rng, priors.catch_up)
    if "secondary_count" in data:
        values["ratio_drift"] = from_prior(rng, priors.ratio_drift)
        sds = np.append(priors.ratio_sd, np.full(len(ratio_knots(data)) - 1, values["ratio_drift"]))
        values["ratio"] = float(data.usual_ratio) * np.exp(np.cumsum(rng.normal(0, sds)))
    return values


def observe(
    data: xr.Dataset, spec: Monitor, values: Values, rng: np.random.Generator
) -> tuple[xr.Dataset, Values]:
    knots, days = data.indexes["date"].get_indexer(data.knot), np.arange(data.sizes["date"])
    log_r = values["log_path"]
    if "baseline" in data:
        baseline = data.baseline + data.baseline_factors.to_numpy() @ values["baseline_noise"]
        log_r = log_r + baseline.to_numpy()[: len(knots)]
    r, spread = between(knots, days) @ np.exp(log_r), float(data.generation_spread)
    r *= np.exp(steps(data, values)[:, 0])
    earlier = (data.generations_before * data.first_local_share).to_numpy()
    growth = np.expm1(spread * log_r[0]) / spread
    added = data.seeds.to_numpy() @ np.exp(values["seed"]) * np.exp(growth * earlier)
    infections = added[:, None].copy()
    renew(infections, r[:, None], data.outside.to_numpy()[:, None], knots, values, data, spec, rng)
    truth = values | {"r": r[knots[0] :], "infections": infections[:, 0], "log_likelihood": 0.0}
    for prefix in prefixes(data):
        daily = detections(infections, data.outside.to_numpy()[:, None], values, spec, prefix)[:, 0]
        if prefix:
            daily *= between(ratio_knots(data), days) @ values["ratio"]
        counts, fit = _counts(daily, data, values, prefix, rng)
        data = data.assign({f"{prefix}count": data[f"{prefix}imported"] + counts})
        truth["log_likelihood"] += fit
    return data, truth


def prefixes(data: xr.Dataset) -> list[str]:
    return [prefix for prefix in PREFIXES.values() if f"{prefix}count" in data]


def course(
    last_two: Array, values: Values, data: xr.Dataset, spec: Monitor, knots: int, rng: Any
) -> Array:
    """A region's own log R at so many further knots."""
    sd, momentum, reversion = by_knot([values[name] for name in WEEKLY], float(data.spacing) / 7)
    path, scale = list(last_two), sd * unit_scale(spec.tails) / spec.tails
    for noise in rng.standard_normal((knots, last_two.shape[1])):
        expected = (1 - reversion) * path[-1] + momentum * (path[-1] - path[-2])
        path.append(expected + scale * np.sinh(spec.tails * noise))
    return np.reshape(path[2:], (knots, last_two.shape[1]))


def steps(data: xr.Dataset, values: Values) -> Array:
    """What sudden changes in R add to its log on each of the data's days."""
    ramps, ages = (data[name].to_numpy()[..., None] for name in ("ramps", "ramp_ages"))
    sizes = 1 + np.reshape(values["step_error"], (data.sizes["ramp"], -1))
    return (ramps * sizes * (1 - values["reversion"]) ** ages).sum(axis=1)


def renew(
    infections: Array,
    r: Array,
    outside: Array,
    knots: Array,
    values: Values,
    data: xr.Dataset,
    spec: Monitor,
    rng: np.random.Generator,
    *,
    start: int | None = None,
    limit: Callable[[int, Array, Array], Array] = lambda _, due, __: due,
) -> None:
    """Add offspring to the `infections`, from `start` or the first knot up to the last.

    `limit` gives a day's offspring, from the day, those that were due and their infectors.
    """
    weights = delay_weights("generation_time", values, spec)[:0:-1]
    start, earlier = knots[0] if start is None else start, 1.0
    chance = spec.counted_share * variance_of_offspring(values["superspreading"])

    def past(day: int) -> Array:
        days = slice(day - len(weights), day)
        return ((infections[days] + outside[days]) * weights).sum(axis=0)

    for end in knots:
        expected = (
            0.5 + float(data.spacing) * r[end] * past(start) + infections[start : end + 1].sum(0)
        )
        variance = np.log1p(chance / expected + spec.infection_noise**2)
        factor = rng.lognormal(-variance / 2, np.sqrt(variance))
        for day in range(start, end + 1):
            today = factor + (earlier - factor) * (end - day) / (end + 1 - start)
            infectors = past(day)
            infections[day] += limit(day, today * r[day] * infectors, infectors)
        start, earlier = end + 1, factor


def detections(
    infections: Array, outside: Array, values: Values, spec: Monitor, prefix: str
) -> Array:
    """By day, before any effect of reporting. The second stream's still lack their ratio."""
    series = infections + (outside - spec.imports if prefix else 0)
    for name in DELAYS[1 : 2 + bool(prefix)]:
        series = convolved(series, delay_weights(name, values, spec)[:, None])
    return series


def delay_weights(name: str, values: Values, spec: Monitor) -> Array:
    """As (lag, draw), with one draw for all if the delay is known."""
    weights = weights_of(getattr(spec, name))[:, None]
    if f"{name}_mean" not in values:
        return weights
    days = np.arange(len(weights)).clip(0.25)[:, None]

    def log_gamma(mean: Any, sd: Any) -> Array:
        return (mean / sd) ** 2 * np.log(days) - mean / sd**2 * days

    tilt = log_gamma(values[f"{name}_mean"], values[f"{name}_sd"])
    tilt = tilt - log_gamma(*moments(weights[:, 0]))
    tilted = weights * np.exp(tilt - np.where(weights > 0, tilt, -np.inf).max(axis=0)).clip(max=1)
    return tilted / tilted.sum(axis=0)


def _counts(
    daily: Array, data: xr.Dataset, values: Values, prefix: str, rng: np.random.Generator
) -> tuple[Array, float]:
    period, covering = data[f"{prefix}period_of"].to_numpy(), reporting(data, prefix)
    if f"{prefix}weekday_effect" in values:
        of_day = (period @ covering).astype(int)
        daily = daily * values[f"{prefix}weekday_effect"][of_day, data.date.dt.weekday]
    if f"{prefix}catch_up" in values:
        closed, later = calendar_of(data, past=True).effects(day_numbers(data.date))
        moved = values[f"{prefix}catch_up"] * later - closed
        daily = daily * (1 + moved @ values[f"{prefix}holiday_missed"])
    share, share_sd, covers, step, used = (
        data[prefix + key].to_numpy() for key in ("share", "share_sd", "covers", "step", "used")
    )
    extra = (
        values[f"{prefix}noise"][period] ** 2 * step / covers
        + share_sd**2
        + LEAST_NOISE**2 / covers
    )
    share = share * data[f"{prefix}ascertainment"].to_numpy()
    share /= np.exp(data[f"{prefix}before_shift"].to_numpy() @ values[f"{prefix}shift_error"])
    law = count_law(share * (covering @ daily), "negative_binomial", extra)
    counts = law.rvs(len(share), rng)
    return counts, law.logpmf(counts)[used > 0].sum()
