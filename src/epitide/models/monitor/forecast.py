"""Forecasts of the monitoring model: its own dynamics, within the population."""

import math

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.models.knots import between
from epitide.models.monitor import feedback, simulate
from epitide.models.monitor.calendar import day_numbers
from epitide.models.monitor.data import RATIO_SPACING, calendar_of, past_holidays
from epitide.models.monitor.settings import DELAYS, LEAST_NOISE, Monitor
from epitide.parts.delays import mean_delay, weights_of
from epitide.parts.simulation import Values, count_law, from_prior

_PATHS = 4000  # at least, so that the outer quantiles are steady
_EVERYONE = 1e18  # the population, if none is given
_HIGHEST_LOG_R = 4.0
_KNOTS_BEHIND = 8  # whose infections may yet be counted
_UNRESTRAINED = 5  # times the highest infections so far
_IMPORTS_DRIFT = 0.05  # the sd of a day's change in the log of imported cases


def predict(
    posterior: xr.Dataset,
    data: xr.Dataset,
    spec: Monitor,
    days: int,
    rng: np.random.Generator,
    share: float = 1.0,
) -> xr.Dataset:
    """R, infections and each stream's daily counts on the next `days` days, as if reported daily.

    Each draw of the posterior has several paths, and these draws are a `share` of all. R includes
    the feedback, but not the `_Limit`.
    """
    spacing, chains = int(data.spacing), posterior.sizes["chain"]
    memory = sum(len(weights_of(getattr(spec, name))) for name in DELAYS)
    values = _repeated(posterior.isel(date=slice(-memory, None)), _PATHS * share)
    past, paths = values["infections"].shape
    knots = past - 1 + spacing * np.arange(-(-days // spacing) + 1)
    own, shared = _log_r(values, data, spec, len(knots) - 1, rng)
    every_day, log_r = np.arange(knots[-1] + 1), own[-len(knots) :] + shared
    r = between(knots, every_day) @ np.exp(log_r.clip(max=_HIGHEST_LOG_R))

    drift = np.cumsum(rng.normal(0, _IMPORTS_DRIFT, (len(r) - past, paths)), axis=0)
    imported = float(data.imported_rate) * np.exp(drift)
    known = np.broadcast_to(data.outside.to_numpy()[-past:, None], (past, paths))
    outside = np.concatenate([known, imported + spec.imports])
    infections = np.concatenate([values["infections"], np.zeros(imported.shape)])
    people = spec.population or _EVERYONE
    uncounted = people - float(data.counted)
    pending = simulate.detections(infections, outside, values, spec, "")[past:].sum(axis=0)
    peak = float(posterior.infections.median(("chain", "draw")).max()) + data.outside.values.max()
    limit = _Limit(
        np.maximum(uncounted - pending, 1e-6), _UNRESTRAINED * (peak + 1), spec.restraint
    )
    immunity = None
    if "feedback" in data:
        delay, generation = (mean_delay(weights_of(getattr(spec, key))) for key in DELAYS[1::-1])
        own = between(knots[-1] - spacing * np.arange(len(own))[::-1], every_day) @ own
        r *= np.exp(feedback.spillover(data, own, past, round(delay), generation))
        immunity = feedback.Immunity(data, infections, past, round(delay))

    def offspring(day: int, due: Array, infectors: Array) -> Array:
        factor = np.exp(immunity.on(day)) if immunity else 1
        r[day] *= factor
        return limit(due * factor, infectors)

    simulate.renew(
        infections, r, outside, knots[1:], values, data, spec, rng, start=past, limit=offspring
    )

    dates = pd.date_range(data.indexes["date"][-1], periods=days + 1)[1:]
    ahead = {"r": r[past:][:days], "infections": infections[past:][:days]}
    for prefix in simulate.prefixes(data):
        mean = simulate.detections(infections, outside, values, spec, prefix)[past:][:days]
        mean *= _reporting(values, data, spec, dates, prefix, rng)
        mean += 0 if prefix else imported[:days]
        extra = values[f"{prefix}noise"][-1] ** 2 * int(data[f"{prefix}step"]) + LEAST_NOISE**2
        counts = count_law(mean, "negative_binomial", extra).rvs(mean.shape, rng)
        so_far = np.minimum(np.cumsum(counts, axis=0), int(people if prefix else uncounted))
        ahead[f"{prefix}count"] = np.diff(so_far, axis=0, prepend=0)
    dims = ("chain", "draw", "date")
    shaped = {name: (dims, each.T.reshape(chains, -1, days)) for name, each in ahead.items()}
    return xr.Dataset(shaped, {"date": dates})


class _Limit:
    """R falls as the susceptible are used up, and as people react to unheard-of counts."""

    def __init__(self, susceptible: Array, onset: float, restraint: float) -> None:
        self.first, self.left = susceptible, susceptible
        self.onset, self.restraint = onset, restraint

    def __call__(self, due: Array, infectors: Array) -> Array:
        restrained = due * np.hypot(1, infectors / self.onset) ** -self.restraint
        new = -self.left * np.expm1(-restrained / self.first)
        self.left = self.left - new
        return new


def _repeated(posterior: xr.Dataset, paths: float) -> Values:
    times = math.ceil(paths / (posterior.sizes["chain"] * posterior.sizes["draw"]) - 1e-6)
    found: Values = {}
    for name, draws in posterior.drop_vars(["r", "infection_noise"]).items():
        rows = draws.to_numpy().astype(float).reshape(-1, *draws.shape[2:])
        found[str(name)] = np.moveaxis(rows, 0, -1).repeat(times, axis=-1)
    return found


def _log_r(
    values: Values, data: xr.Dataset, spec: Monitor, knots: int, rng: np.random.Generator
) -> tuple[Array, Array]:
    """The own course at the last knots and so many more, and the baseline from the last knot."""
    past = values["log_path"][-_KNOTS_BEHIND:]
    past = past + simulate.steps(data.isel(date=[-1]), values)  # kept, but not repeated
    values = values | {"reversion": np.maximum(values["reversion"], spec.fade)}
    own = np.concatenate([past, simulate.course(past[-2:], values, data, spec, knots, rng)])
    shared = np.zeros((knots + 1, own.shape[1]))
    if "baseline" in data:
        wanted = data.isel(any_knot=data.sizes["knot"] - 1 + np.arange(knots + 1))
        shared += wanted.baseline.to_numpy()[:, None]
        shared += wanted.baseline_factors.to_numpy() @ values["baseline_noise"]
        chance = data.baseline_chance.to_numpy()[:knots, :knots]
        shared[1:] += chance @ rng.standard_normal((chance.shape[1], shared.shape[1]))
    return own, shared


def _reporting(
    values: Values,
    data: xr.Dataset,
    spec: Monitor,
    dates: pd.DatetimeIndex,
    prefix: str,
    rng: np.random.Generator,
) -> Array:
    """Each day's factor: of its weekday, of holidays, and the second stream's ratio."""
    paths = len(values["volatility"])
    factor = np.ones((len(dates), paths))
    if f"{prefix}weekday_effect" in values:
        factor *= values[f"{prefix}weekday_effect"][-1][dates.day_of_week]
    if "holiday" in data.coords:
        closed, later = calendar_of(data).effects(day_numbers(dates))
        missed = from_prior(rng, spec.priors.holiday, (closed.shape[1], paths))
        if seen := len(past_holidays(data)):  # a coming holiday is like one of those before it
            earlier = values[f"{prefix}holiday_missed"]
            missed = np.take_along_axis(earlier, rng.integers(seen, size=missed.shape), axis=0)
            missed[:seen] = earlier
        catch_up = values.get(f"{prefix}catch_up", from_prior(rng, spec.priors.catch_up, paths))
        factor *= 1 - closed @ missed + catch_up * (later @ missed)
    if prefix:
        steps = rng.normal(0, values["ratio_drift"] / np.sqrt(RATIO_SPACING), factor.shape)
        factor *= values["ratio"][-1] * np.exp(np.cumsum(steps, axis=0))
    return factor
