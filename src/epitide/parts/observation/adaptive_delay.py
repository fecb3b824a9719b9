"""A reporting delay that changes as fast as the triangle shows. See docs/models.md."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import signal, sparse, special

from epitide.arrays import Array
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.composition.timeline import Timeline
from epitide.parts.knots import between
from epitide.parts.observation.triangle import Level, ReportingDelay, guess
from epitide.parts.priors import LogNormal, Normal

_KINDS = ["event", "report", "report_at_once", "report_next_day"]  # of weekday effects
_FIRST_EFFORT = Normal(mean=0, sd=1)  # only its changes matter
_FIRST_SLOPE = Normal(mean=0, sd=0.2)  # `step` has the rest of the first week's shape
_STANDARD = Normal(mean=0, sd=1)


@dataclass(frozen=True, eq=False)
class AdaptiveDelay(ReportingDelay):
    """The delay's shape, and the effort of reporting, move at learned speeds.

    Args:
        step: Of the log share from one delay to the next.
        drift: The sd of a week's change in the slope within each band of delays.
        batches: The sd of a report day's own log factor.
        pace: The sd of the log effort's change in three days.
        momentum: The share of a change in a slope that is repeated.
        unseen_change: The sd of the log of all that is still to come, over `drift`.
    """

    step: Normal = Normal(mean=-0.1, sd=0.4)
    drift: LogNormal = LogNormal(median=0.15, sd=0.9)
    batches: LogNormal = LogNormal(median=0.15, sd=0.7)
    pace: LogNormal = LogNormal(median=0.1, sd=1)
    weekday: Normal = Normal(mean=0, sd=0.5)
    momentum: float = 0.6
    unseen_change: float = 1.5
    straight = True

    def noise_start(self) -> dict[str, Any]:
        from epitide.parts.coordinates import KinkedSoftplus

        return {"start": 0.2, "coordinates": KinkedSoftplus(0.05)}

    def build(self, frame: Frame, level: Level, reports: Array) -> Tensor:
        from epitide.parts.coordinates import LogScale
        from epitide.parts.distributions import StandardNoise
        from epitide.parts.parameters import Start

        (by_day, by_delay), days = guess(reports), frame.day.shape[:1]
        dims = frame.dim("kind", _KINDS), frame.dim("weekday", 7)
        weekdays = frame.parameter("weekday_effect", self.weekday, dims, start=0.0)
        walk = level.build(frame, "level_path", by_day + np.log(np.exp(by_delay).sum()))
        events = (walk + frame.take(weekdays, frame.weekday[:, 0])).exp()
        drift = frame.parameter("drift", self.drift, coordinates=LogScale())
        weights = (self._shape(frame, drift, by_delay) + self._report_days(frame, weekdays)).exp()
        totals = frame.linear(frame.indicator(frame.day).T, weights, days)
        mean = weights * frame.take(events / totals, frame.day)
        noise = frame.variable(StandardNoise, "shift_noise", (), Start(0.0))
        shift, seen = frame.data(self.unseen_change) * drift * noise, np.isfinite(reports)
        return mean * frame.data(seen) + mean * frame.data(~seen) * shift.exp()

    def _shape(self, frame: Frame, drift: Tensor, guess: Array) -> Tensor:
        """The log weight of each day's delays, up to a constant for that day."""
        from epitide.kernels.linear import along_time

        delays, weeks, bands = frame.width, frame.knots(7), _bands(frame)
        dim = frame.dim("step", range(1, delays))
        steps = frame.parameter("delay_step", self.step, dim, start=np.diff(guess))
        usual = frame.linear(np.tri(delays, delays - 1, -1), steps, (delays,))
        dims = frame.dim("week", frame.dates_of(weeks)), frame.dim("band", bands)
        slopes = frame.walk("slope_path", dims, _FIRST_SLOPE, drift)
        carried = sparse.coo_array(np.tril(self.momentum ** (np.abs(weeks[:, None] - weeks) // 7)))
        across = between(np.append(0, bands), np.arange(delays)) @ np.tri(
            len(bands) + 1, len(bands), -1
        )
        by_week = frame.linear(sparse.kron(carried, across), slopes, (len(weeks), delays))
        return along_time(between(weeks, frame.day[:, 0]), by_week, delays) + frame.take(
            usual, frame.region
        )

    def _report_days(self, frame: Frame, weekdays: Tensor) -> Tensor:
        """What the day of a cell's report adds to its log weight."""
        import pymc as pm

        from epitide.parts.coordinates import LogScale
        from epitide.parts.distributions import StandardNoise
        from epitide.parts.parameters import Start

        spread = frame.parameter("batches", self.batches, coordinates=LogScale())
        delay, knots, zero = frame.region.ravel(), _knots(frame), Start(0.0)
        dim = frame.dim("report_date", frame.dates.to_numpy())
        so_far = frame.variable(pm.Normal, "batch_noise", dim, zero, sigma=spread)
        pace = frame.parameter("pace", self.pace, coordinates=LogScale())
        effort = frame.walk(
            "effort_path", frame.dim("knot", frame.dates_of(knots)), _FIRST_EFFORT, pace
        )
        dim = frame.dim("later_date", frame.dates_of(frame.days + np.arange(frame.width - 1)))
        later = spread * frame.variable(StandardNoise, "later_batch_noise", dim, zero)
        day, weekday, size = (
            frame.day.ravel() + delay,
            (frame.weekday.ravel() + delay) % 7,
            7 * len(_KINDS),
        )
        reports = frame.indicator(day).tocsc()
        early = frame.indicator(7 * (2 + delay.clip(max=1)) + weekday, size) * (delay < 2)[:, None]
        return (
            frame.linear(reports[:, : frame.days], so_far)
            + frame.linear(reports[:, frame.days :], later)
            + frame.linear(between(knots, day), effort)
            + frame.linear(frame.indicator(7 + weekday, size) + early, weekdays)
        )

    def simulate(self, run: Run, level: Level) -> Array:
        day, delay, weeks, bands, knots = (
            run.day,
            run.region,
            run.knots(7),
            _bands(run),
            _knots(run),
        )
        drift, spread, pace = (
            run.parameter(key, getattr(self, key)) for key in ("drift", "batches", "pace")
        )
        of_event, of_report, at_once, next_day = run.parameter(
            "weekday_effect", self.weekday, 4, 7
        )[..., 0]
        events = np.exp(level.simulate(run, "level_path") + of_event[run.weekday[:, :1]])
        slopes = run.walk("slope_path", (len(weeks), len(bands)), _FIRST_SLOPE, drift)[..., 0]
        slopes = signal.lfilter([1], [1, -self.momentum], slopes, axis=0).cumsum(axis=1)
        tilts = [np.interp(delay[0], np.append(0, bands), np.append(0, row)) for row in slopes]
        batches = np.append(
            run.variable("batch_noise", (run.days,), lambda size: run.rng.normal(0, spread, size)),
            spread * run.parameter("later_batch_noise", _STANDARD, run.width - 1),
        )
        effort, reported_on = (
            run.walk("effort_path", knots.shape, _FIRST_EFFORT, pace),
            (run.weekday + delay) % 7,
        )
        weights = (
            np.cumsum(np.append(0, run.parameter("delay_step", self.step, run.width - 1)))
            + np.apply_along_axis(lambda weekly: np.interp(day[:, 0], weeks, weekly), 0, tilts)
            + batches[day + delay]
            + np.interp(day + delay, knots, effort[:, 0])
            + of_report[reported_on]
            + np.select([delay == 0, delay == 1], [at_once[reported_on], next_day[reported_on]])
        )
        shift = self.unseen_change * drift * run.parameter("shift_noise", _STANDARD)
        return events * special.softmax(weights, axis=1) * np.exp(shift * (day + delay >= run.days))


def _bands(timeline: Timeline) -> Array:
    """The ends of ranges of delays, each at about twice the last's."""
    count = max(round(np.log2(timeline.width)), 1)
    return (np.geomspace(1, timeline.width, 1 + count)[1:] - 1).round(2)


def _knots(timeline: Timeline) -> Array:
    return np.arange((timeline.days - 1) % 3, timeline.days, 3)
