"""A start for series that begin mid-epidemic, where the paper's few seeds cannot explain them.

Such a region gets a lead-in, and its seeds are `seed_level` times a factor with a wide prior.
Wastewater alone never shows how many are infected. Its infections are then in a `relative` unit
so small that they have no demographic noise.
"""

import numpy as np
import xarray as xr

from epitide.arrays import Array
from epitide.models.lead_in import with_lead_in
from epitide.models.streams.data import PER_PEOPLE, USUAL_SHARE
from epitide.models.streams.settings import OfStreams
from epitide.parts import guesses
from epitide.parts.priors import LogNormal

EARLIER_SD = 0.3  # of log R in the lead-in, less that under the first day's measures

_FIRST_DAYS = 21  # of a stream, which show its level and its growth
_FASTEST = 0.3  # growth rate, by the day
_MORE_SEEDS, _STRAY_COUNTS = 3, 10  # which the paper's start can still absorb
_TRACE = 0.01  # of its peak: a first concentration that may yet be an epidemic's beginning
_LONGEST_LEAD_IN = 42  # days
_UNIT = 1e6  # daily infections, at the start of a relative series
_KNOWN_SHEDDING = 2  # the sd of its log, up to which a user's prior sets the level
_USUAL_INCIDENCE = 5e-4  # a day, for a region without counts among others that have them


def seed_factor(data: xr.Dataset) -> LogNormal:
    return LogNormal(median=1, sd=0.1 if "relative" in data else 2)


def anchor(data: xr.Dataset, spec: OfStreams) -> str | None:
    """The stream whose unknown share is all that sets the level of infections, if there is one.

    The seeds' prior is then of what that stream shows of them, whatever its share.
    """
    first = next(iter(streams := spec.streams.present()))
    return first if "lead_in" in data and first in USUAL_SHARE and "deaths" not in streams else None


def in_lead_in(data: xr.Dataset) -> xr.DataArray:
    """By date and region."""
    day = xr.DataArray(np.arange(data.sizes["date"]), {"date": data.indexes["date"]})
    return (day < data.start + data.lead_in) & (data.lead_in > 0)


def with_start(data: xr.Dataset, spec: OfStreams, seed: float, notes: list[str]) -> xr.Dataset:
    """As it was, if `seed` infections a day, as the prior expects, can start every region."""
    streams = spec.streams.present()
    relative = list(streams) == ["wastewater"] and spec.shedding.sd > _KNOWN_SHEDDING
    regions = [
        data.isel(region=index, date=slice(day, None))
        for index, day in enumerate(data.start.to_numpy())
    ]
    late = np.array([relative or _is_under_way(each, spec, seed) for each in regions])
    if not late.any():
        return data
    reach = max(np.searchsorted(_delay(data, spec, name).cumsum(), 0.95) for name in streams)
    days = min(int(reach) + spec.seed_days, _LONGEST_LEAD_IN)
    levels = np.array([_seed_level(each, spec, days) for each in regions])
    longer = with_lead_in(data, days, spec.counted).assign(
        start=data.start + days * ~late,
        lead_in=("region", days * late),
        seed_level=("region", np.where(late, levels.clip(1, data.population / 200), seed)),
    )
    if "wastewater" in streams:  # the others' concentration is zero while their seeds incubate
        day = xr.DataArray(np.arange(longer.sizes["date"]), dims="date")
        longer["wastewater"] = longer.wastewater.where(day >= longer.start + spec.seed_days)
    if relative:
        notes.append(
            "Wastewater alone does not show how many are infected, so infections are given "
            "relative to their mean. A stream of counts would give their number."
        )
        unit = xr.full_like(data.population, _UNIT, float)
        return longer.assign(seed_level=unit, relative=levels / unit)
    notes.append(
        f"The epidemic was under way at the start in {', '.join(data.region[late].to_numpy())}. "
        f"So the model begins {days} days earlier, and estimates R and the infections of that "
        "time instead of using priors.seed."
    )
    return longer


def onsets_per_count(data: xr.Dataset, spec: OfStreams, name: str) -> Array:
    """Roughly, for one of a stream's values. By region, unless the `data` are of one."""
    if name == "wastewater":
        shedding = spec.shedding.median * data.get("relative", 1)
        return np.asarray(data.population / (PER_PEOPLE * shedding))
    share = data.ifr[0] if name == "deaths" else USUAL_SHARE[name]
    return np.asarray(1 / share / (7 if spec.streams.present()[name].counts == "sum_7d" else 1))


def _is_under_way(region: xr.Dataset, spec: OfStreams, seed: float) -> bool:
    """Whether a stream's first values are more than the seeds could have caused."""
    day = np.arange(region.sizes["date"])
    unchanged = (region.in_force == region.in_force[0]).all("measure").cumprod().sum().item()
    for name, values in _streams(region, spec).items():
        seen = np.flatnonzero(np.isfinite(values))
        first = seen[seen < seen[0] + _FIRST_DAYS]
        if name == "wastewater":
            if seen[0] <= unchanged and np.median(values[seen[:3]]) > _TRACE * values[seen].max():
                return True
            continue
        # R changes only with the measures, so until they do, the growth was as it then is seen.
        rate = max(_trend(values)[1], 0) if 7 <= seen[0] < unchanged - 7 else _FASTEST
        most = _MORE_SEEDS * seed * np.exp((rate * (day - spec.seed_days)).clip(0, 30))
        due = np.convolve(most, _delay(region, spec, name))[first]
        due *= region.ifr.to_numpy()[first] if name == "deaths" else 1
        due *= 7 if spec.streams.present()[name].counts == "sum_7d" else 1
        if (values[first].cumsum() > due.cumsum() + _STRAY_COUNTS).any():
            return True
    return False


def _seed_level(region: xr.Dataset, spec: OfStreams, days: int) -> float:
    """Daily infections so many `days` before the start, by the first stream that can tell."""
    streams = _streams(region, spec)
    if len(spec.streams.present()) > 1 and spec.shedding.sd > _KNOWN_SHEDDING:
        streams.pop("wastewater", None)
    for name, values in streams.items():
        level, rate = _trend(values)
        lag = _delay(region, spec, name) @ np.arange(len(_delay(region, spec, name)))
        back = np.exp(-np.clip(rate, -0.03, 0.1) * (days - lag))
        return float(level * onsets_per_count(region, spec, name) * back)
    return _USUAL_INCIDENCE * float(region.population)


def _streams(region: xr.Dataset, spec: OfStreams) -> dict[str, Array]:
    series = {name: region[name].to_numpy() for name in spec.streams.present()}
    return {name: values for name, values in series.items() if np.isfinite(values).any()}


def _trend(values: Array) -> tuple[float, float]:
    """A stream's level where it begins, and its growth rate there."""
    values = values[np.isfinite(values).argmax() :][: 2 * _FIRST_DAYS]
    scale = max(np.nanmean(values), 1e-300) / 100  # so that the unit does not matter
    smooth = guesses.smooth_counts(values[:, None] / scale, 4)[:_FIRST_DAYS, 0] * scale
    return smooth[0], np.log(smooth[-1] / smooth[0]) / max(len(smooth) - 8, 1)


def _delay(data: xr.Dataset, spec: OfStreams, name: str) -> Array:
    """From infection."""
    return np.convolve(data.incubation, data[f"{name}_delay"].to_numpy().mean(axis=0))
