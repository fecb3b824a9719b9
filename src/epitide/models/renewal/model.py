"""The stochastic renewal model with continuous infections, for raw counts.

Infections are log-normal, with the mean and variance that Künsch and Sigrist's have. Counts are
independent given the infections. That adds Poisson noise which exact detection does not have, so
this is an approximation; `epitide.inference.exact` samples the paper's own model.
"""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from epitide.parts.settings import CountFamily
from scipy import sparse

from epitide.arrays import Array
from epitide.kernels import renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor
from epitide.kernels.walk import guided_walk
from epitide.models.renewal.guesses import reporting, rough_infections, rough_log_r
from epitide.models.renewal.settings import Renewal
from epitide.parts.counts import observe
from epitide.parts.delays import delayed, mean_delay
from epitide.parts.parameters import Softplus, coordinates, given, new_model, parameter, report
from epitide.parts.priors import HalfNormal, Normal

_STANDARD = Normal(mean=0, sd=1)
_FEWEST_IMPORTS = 1e-6  # keeps a dying epidemic's logarithm finite


def build(data: xr.Dataset, spec: Renewal) -> pm.Model:
    days, initial = data.sizes["date"], data.sizes["generation_lag"] - 1
    guess = rough_infections(data)
    pull = _pull(data, spec, guess)
    with new_model(data, r_date=data.date[initial:].to_numpy(), series=["all"]) as model:
        log_r = _log_r(data, spec, guess, pull)
        seed = given(data.seed_mean) * pt.exp(given(spec.seed_sd) * parameter("seed", _STANDARD, 0))
        infections, density = renewal.stochastic(
            linear(sparse.eye_array(days, days - initial, k=-initial), log_r, (days, 1)),
            coordinates("infection_noise", 0.0, ("date", "series")),
            seed=seed[None],
            overdispersion=given([1 / (spec.infection_size or np.inf)]),
            generation_time=given(data.generation_time),
            start=given([0], np.int64),
            seeded=given([initial], np.int64),
            guide=given([np.log(guess)[:, None], pull[:, None]]),
            imports=given(max(spec.imports, _FEWEST_IMPORTS)),
        )
        pm.Potential("infection_density", density)
        report("infections", infections[:, 0], "date")
        report("r", pt.exp(log_r), "r_date")
        _observe(data, spec, convolve(infections, given(data.delay[0])))
    return model


def _pull(data: xr.Dataset, spec: Renewal, guess: Array) -> Array:
    """The square root of what the counts know of each day's log infections."""
    delay = data.delay[0].to_numpy()
    seen = delayed(reporting(data).sum(axis=0)[::-1], delay)[::-1]
    return np.sqrt(seen / (1 / guess + (0.02 if spec.noise else 0)))


def _log_r(data: xr.Dataset, spec: Renewal, guess: Array, pull: Array) -> Tensor:
    step_sd, usual = _scale("step_sd", spec.step_sd, 0.03)
    initial, delay = data.sizes["generation_lag"] - 1, data.delay[0].to_numpy()
    # R is known on time scales longer than infections' noise, the counts' and the delay allow.
    frequency = np.minimum(
        usual * np.sqrt(guess), np.sqrt(usual * pull / mean_delay(data.generation_time.to_numpy()))
    ).clip(max=2 / (1 + mean_delay(delay) / 2))
    guide = given([rough_log_r(data, guess), frequency[initial:] / usual])
    noise = coordinates("r_noise", 0.0, "r_date")
    log_r, density = guided_walk(noise, step_sd, given(spec.first_sd), guide)
    pm.Potential("r_density", density)
    return log_r


def _scale(name: str, setting: float | HalfNormal, start: float) -> tuple[Tensor, float]:
    """A scale that is either known or estimated, and its usual size."""
    if isinstance(setting, HalfNormal):
        start = min(start, setting.sd)
        return parameter(name, setting, start, transform=Softplus(0.01))[None], start
    return given([setting]), setting


def _observe(data: xr.Dataset, spec: Renewal, detections: Tensor) -> None:
    if spec.weekday_sd:
        pm.modelcontext(None).add_coord("weekday", range(7))
        effect = pt.exp(parameter("log_weekday", Normal(mean=0, sd=spec.weekday_sd), 0, "weekday"))
        effect = report(
            "weekday_effect", effect / linear(np.full((7, 7), 1 / 7), effect, (7,)), "weekday"
        )
        weekday = lookup(data.date.dt.weekday.to_numpy(), 7)
        detections = detections * linear(weekday, effect, (data.sizes["date"], 1))
    mean = linear(reporting(data), detections, (data.sizes["report_date"], 1))
    extra = (
        parameter("noise", spec.noise, 0.1, transform=Softplus(0.03)) ** 2 if spec.noise else None
    )
    family: CountFamily = "negative_binomial" if spec.noise else "poisson"
    observe(
        "count", data["count"].to_numpy()[:, None], mean, family, extra, ("report_date", "series")
    )
