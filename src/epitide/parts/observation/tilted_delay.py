"""A reporting delay whose shape tilts slowly. Each cell has

    log mean[t, d] = level[t] + shape[d] + tilt[week of t] * d' + weekdays of event and of report

where the shape is a walk over d, the tilt a walk over weeks, and d' = 3 d / longest - 1.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from epitide.arrays import Array
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.observation.triangle import Level, ReportingDelay, guess
from epitide.parts.priors import Normal


@dataclass(frozen=True, eq=False)
class TiltedDelay(ReportingDelay):
    """The priors of a `step` in the log share from one delay to the next, of the tilt's `drift`
    from week to week, and of the `weekday` effects."""

    step: Normal = Normal(mean=0, sd=0.7)
    drift: Normal = Normal(mean=0, sd=0.1)
    weekday: Normal = Normal(mean=0, sd=0.5)

    def build(self, frame: Frame, level: Level, reports: Array) -> Tensor:
        import pytensor.tensor as pt

        (days, delays), (by_day, by_delay) = reports.shape, guess(reports)
        weeks, day, delay = -(-days // 7), frame.day.ravel(), frame.region.ravel()
        walk = level.build(frame, "level", by_day)
        dim = frame.dim("step", range(1, delays))
        steps = frame.parameter("delay_step", self.step, dim, start=np.diff(by_delay))
        drift = frame.parameter("drift", self.drift, frame.dim("week", range(1, weeks)), start=0.0)
        weekdays = frame.parameter(
            "weekday_effect", self.weekday, frame.dim("weekday", 14), start=0.0
        )
        shape = frame.linear(np.tri(delays, delays - 1, -1), steps, (delays,))
        tilt = frame.linear(np.tri(weeks, weeks - 1, -1), drift, (weeks,))
        of, weekday = frame.indicator, frame.weekday.ravel()
        design = [
            of(day),
            of(delay),
            of((day + -days % 7) // 7)
            * (3 * delay / (delays - 1) - 1)[:, None],  # the last is whole
            of(weekday, 14) + of(7 + (weekday + delay) % 7, 14),
        ]
        return frame.linear(
            sparse.hstack(design), pt.concatenate([walk, shape, tilt, weekdays])
        ).exp()

    def simulate(self, run: Run, level: Level) -> Array:
        walk, delay = level.simulate(run, "level"), run.region
        shape = np.cumsum(np.append(0, run.parameter("delay_step", self.step, run.width - 1)))
        tilt = np.cumsum(np.append(0, run.parameter("drift", self.drift, (run.days - 1) // 7)))
        of_event, of_report = run.parameter("weekday_effect", self.weekday, 14).reshape(2, 7)
        tilted = tilt[::-1][run.day[::-1] // 7] * (3 * delay / (run.width - 1) - 1)
        return np.exp(
            walk + shape + tilted + of_event[run.weekday] + of_report[(run.weekday + delay) % 7]
        )
