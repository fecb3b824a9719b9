"""The monitoring model. docs/models.md gives its equations."""

import numpy as np
import pymc as pm
import pytensor.tensor as pt
import xarray as xr
from scipy import sparse

from epitide.kernels import knotted_renewal
from epitide.kernels.convolution import convolve
from epitide.kernels.counts import QUADRATIC
from epitide.kernels.linear import linear, lookup
from epitide.kernels.op import Tensor, as_data
from epitide.models.censoring import bounds_in
from epitide.models.knots import between
from epitide.models.monitor.calendar import dates_of, day_numbers
from epitide.models.monitor.data import calendar_of, past_holidays, ratio_knots
from epitide.models.monitor.settings import (
    LEAST_NOISE,
    WEEKLY,
    Monitor,
    by_knot,
    unit_scale,
    variance_of_offspring,
)
from epitide.models.monitor.start import starts
from epitide.models.renewal.data import reporting
from epitide.parts import walks
from epitide.parts.counts import Counts, observe_cells
from epitide.parts.delays import weights_of
from epitide.parts.monitoring import Autoregression, KnotNoise, uncertain_delay
from epitide.parts.parameters import new_model, notes, parameter, start_of, variable
from epitide.parts.priors import Normal


def build(data: xr.Dataset, spec: Monitor) -> pm.Model:
    knots, days = data.indexes["date"].get_indexer(data.knot), np.arange(data.sizes["date"])
    coords = {
        "r_date": data.date[knots[0] :].to_numpy(),
        "series": ["all"],
        "weekday": range(7),
        "introduction": range(data.sizes["introduction"]),
        "ramp": range(data.sizes["ramp"]),
        "past_holiday": dates_of(past_holidays(data)),
    }
    with new_model(data, starts(data, spec), **coords) as model:
        notes().straight = True
        r = linear(between(knots, days), pt.exp(_log_r(data, spec)), days.shape)
        r *= pt.exp(_steps(data, spec))
        shown = days[knots[0] :]
        pm.Deterministic("r", linear(lookup(shown), r, shown.shape), dims="r_date")
        infections = _infections(data, spec, r)
        pm.Deterministic("infections", infections[:, 0], dims="date")
        delay = uncertain_delay("delay", weights_of(spec.delay), spec.delay_errors)
        _observe(data, spec, convolve(infections, delay), "")
        if "secondary_count" in data:
            everyone = infections + as_data(data.outside.to_numpy()[:, None] - spec.imports)
            _observe(data, spec, _secondary(data, spec, convolve(everyone, delay)), "secondary_")
    return model


def _log_r(data: xr.Dataset, spec: Monitor) -> Tensor:
    """At the knots: the region's own course, around any baseline."""
    weekly = [parameter(name, getattr(spec.priors, name)) for name in WEEKLY]
    scale, momentum, reversion = by_knot(weekly, as_data(data.spacing / 7))
    dynamics = pt.stack([scale * as_data(unit_scale(spec.tails)), momentum, reversion])
    form = as_data([spec.priors.first_sd, spec.tails])
    pull = as_data(start_of("log_path").guide)
    own = variable(Autoregression, "log_path", "knot", dynamics=dynamics, form=form, pull=pull)
    if "baseline" not in data:
        return own
    pm.modelcontext(None).add_coord("factor", range(data.sizes["factor"]))
    known = data.isel(any_knot=slice(data.sizes["knot"]))
    factors = parameter("baseline_noise", Normal(mean=0, sd=1), "factor")
    doubt = linear(known.baseline_factors.to_numpy(), factors, known.baseline.shape)
    return own + as_data(known.baseline) + doubt


def _steps(data: xr.Dataset, spec: Monitor) -> Tensor:
    """By day: what sudden changes add to log R. They revert as the rest does, with no momentum."""
    errors = parameter("step_error", Normal(mean=0, sd=spec.priors.step_sd), "ramp")
    ramps = data.ramps.to_numpy()
    day, ramp = np.nonzero(np.vstack([ramps[:-1], np.ones(ramps.shape[1])]))
    fading = as_data(data.ramp_ages.to_numpy()[day, ramp]) * pt.log1p(
        -pm.modelcontext(None)["reversion"]
    )
    sizes = linear(lookup(ramp), 1 + errors, ramp.shape) * pt.exp(fading)
    return linear(lookup(day).T * ramps[day, ramp], sizes, data.date.shape)


def _infections(data: xr.Dataset, spec: Monitor, r: Tensor) -> Tensor:
    """Local infections, as a column. Before the first knot they grow as its R implies."""
    knots, days = data.indexes["date"].get_indexer(data.knot), np.arange(data.sizes["date"])
    sds = as_data(spec.priors.seed_sds(data.sizes["introduction"]))
    seeds = pt.exp(variable(pm.Normal, "seed", "introduction", sigma=sds))
    spread = as_data(data.generation_spread)
    growth = (r[0] ** spread - 1) / spread
    earlier = as_data(data.generations_before * data.first_local_share)
    arguments = [
        r,
        linear(data.seeds.to_numpy(), seeds, days.shape) * pt.exp(growth * earlier),
        uncertain_delay(
            "generation_time", data.generation_time.to_numpy(), spec.generation_time_errors
        ),
        as_data([spec.counted_share])
        * variance_of_offspring(parameter("superspreading", spec.priors.superspreading)),
        as_data(data.outside),
        as_data(knots, np.int64),
        as_data([data.spacing, spec.infection_noise**2]),
        as_data(start_of("infection_noise").guide),
    ]
    noise = variable(KnotNoise, "infection_noise", "knot", arguments=arguments)
    return knotted_renewal.infections(noise, *arguments)[0]


def _secondary(data: xr.Dataset, spec: Monitor, detections: Tensor) -> Tensor:
    """The first stream, delayed again and multiplied by a ratio that drifts."""
    knots, days = ratio_knots(data), np.arange(data.sizes["date"])
    pm.modelcontext(None).add_coord("ratio_knot", dates_of(day_numbers(data.date[0]) + knots))
    drift = parameter("ratio_drift", spec.priors.ratio_drift)
    path = walks.walk("ratio_path", Normal(mean=0, sd=spec.priors.ratio_sd), drift, "ratio_knot")
    ratio = pm.Deterministic("ratio", as_data(data.usual_ratio) * pt.exp(path), dims="ratio_knot")
    delay = uncertain_delay(
        "secondary_delay", weights_of(spec.secondary_delay), spec.secondary_delay_errors
    )
    return convolve(detections, delay) * linear(between(knots, days), ratio, (len(days), 1))


def _observe(data: xr.Dataset, spec: Monitor, detections: Tensor, prefix: str) -> None:
    """Each count is of the detections on the days that it covers, as far as they are reported."""
    count, imported, used, share, share_sd, covers, period, step = (
        data[prefix + key].to_numpy()
        for key in ("count", "imported", "used", "share", "share_sd", "covers", "period_of", "step")
    )
    periods, shape = period.max() + 1, (len(count), 1)
    pm.modelcontext(None).add_coord(f"{prefix}period", range(periods))
    if step == 1:
        detections *= _weekdays(data, spec, prefix)
    if len(past_holidays(data)):
        detections *= _holidays(data, spec, prefix)
    counted = sparse.diags_array(share * data[f"{prefix}ascertainment"].to_numpy())
    mean = linear(counted @ reporting(data, prefix), detections, shape)
    earlier = data[f"{prefix}before_shift"].to_numpy()
    pm.modelcontext(None).add_coord(f"{prefix}shift", range(earlier.shape[1]))
    prior = Normal(mean=0, sd=spec.priors.shift_sd)
    errors = parameter(f"{prefix}shift_error", prior, f"{prefix}shift")
    mean *= pt.exp(linear(-earlier, errors, shape))
    noise = parameter(f"{prefix}noise", spec.priors.noise, f"{prefix}period")
    by_count = sparse.diags_array(step / covers) @ lookup(period, periods)
    extra = linear(by_count, noise**2, shape) + as_data(
        (share_sd**2 + LEAST_NOISE**2 / covers)[:, None]
    )
    family, bounds = as_data(QUADRATIC, np.int64), bounds_in(data, f"{prefix}count")
    observe_cells(
        f"{prefix}count",
        np.where(used, count - imported, np.nan)[:, None],
        used.astype(bool)[:, None],
        (f"{prefix}report_date", "series"),
        lambda pick: Counts.dist(pick(mean), pick(extra), family),
        None if bounds is None else (bounds - imported[:, None]).clip(0),
    )


def _weekdays(data: xr.Dataset, spec: Monitor, prefix: str) -> Tensor:
    """Each day's factor. The seven of a period average 1."""
    dims, period = (f"{prefix}period", "weekday"), data[f"{prefix}period_of"].to_numpy()
    prior, shape = Normal(mean=0, sd=spec.priors.weekday_sd), (period.max() + 1, 7)
    effect = pt.exp(parameter(f"{prefix}log_weekday", prior, dims))
    effect /= linear(sparse.kron(sparse.eye_array(shape[0]), np.full((7, 7), 1 / 7)), effect, shape)
    pm.Deterministic(f"{prefix}weekday_effect", effect, dims=dims)
    count = (
        data.indexes[f"{prefix}report_date"]
        .searchsorted(data.indexes["date"])
        .clip(max=len(period) - 1)
    )
    cells = 7 * period[count] + data.date.dt.weekday.to_numpy()
    return linear(lookup(cells, 7 * shape[0]), effect, (len(cells), 1))


def _holidays(data: xr.Dataset, spec: Monitor, prefix: str) -> Tensor:
    """Each holiday misses its own share, and part of that turns up on the next working days."""
    closed, later = calendar_of(data, past=True).effects(day_numbers(data.date))
    missed = parameter(f"{prefix}holiday_missed", spec.priors.holiday, "past_holiday")
    catch_up, shape = parameter(f"{prefix}catch_up", spec.priors.catch_up), (len(closed), 1)
    return 1 - linear(closed, missed, shape) + catch_up * linear(later, missed, shape)
