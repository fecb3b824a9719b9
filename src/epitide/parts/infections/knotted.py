"""The renewal equation with chance entering only at knots some days apart."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from epitide.arrays import Array
from epitide.parts.composition.component import require_days, require_kind
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.guess import Guess
from epitide.parts.composition.timeline import Table, Timeline
from epitide.parts.infections.introductions import Introductions
from epitide.parts.infections.limits import ForecastLimits
from epitide.parts.infections.process import InfectionProcess, Infections, renew, so_far
from epitide.parts.priors import Beta, Uncertain, centre

MOST_SUPERSPREADING = 12

_IMPORTS_DRIFT = 0.05  # the sd of a day's change in the log of imported cases, in a forecast


def variance_of_offspring(superspreading: Any) -> Any:
    """Over Poisson's. That is 1 + R / k, and k is hardly ever under 0.08. With no such limit,
    chance could stand in for every change in R, and chains would wander between the two."""
    return 1 + MOST_SUPERSPREADING * superspreading**2


@dataclass(frozen=True, eq=False)
class KnotRenewal(InfectionProcess):
    """The monitoring model's infections, whose noise is linear between knots `spacing` days apart.

    A few knots cost a sampler far less than a random number for every day.

    Args:
        superspreading: From 0 to 1; see the variance in docs/models.md.
        cv: A knot's coefficient of variation, beyond that of the offspring.
        counted_share: Of all infections, those that the model's stand for.
        imports: Infectors a day from outside, whom nobody counts.
        imported: Known infections from outside, by the day of infection. A forecast lets them
            drift from `imported_rate`, or from their last value.
    """

    spacing: int = 5
    seeds: Introductions = Introductions()
    superspreading: Uncertain = Beta(a=0.9, b=1.8)
    cv: float = 0.01
    counted_share: float = 1.0
    imports: float = 0.02
    imported: Table = 0.0
    imported_rate: float | None = None
    limits: ForecastLimits = ForecastLimits()
    straight, fits_generation_time = True, True

    def __post_init__(self) -> None:
        require_days(self, spacing=self.spacing)
        require_kind(self, "seeds", Introductions, "Introductions()")

    @property
    def seed_days(self) -> int:
        return len(self.weights) - 1 + self.spacing

    @property
    def knot_days(self) -> int:
        return self.spacing

    def guess(self, timeline: Timeline, guess: Guess) -> Guess:
        return replace(
            guess,
            imported=self._imported(timeline) + self.imports,
            introduced=self.seeds.later,
            offspring_variance=self.counted_share
            * variance_of_offspring(centre(self.superspreading)),
        )

    def build(self, frame: Frame, r: Factor) -> Infections:
        import pytensor.tensor as pt

        from epitide.kernels import knotted_renewal
        from epitide.parts.latent import KnotNoise
        from epitide.parts.parameters import Start

        rate, knots, imported = r.value(), self._knots(frame), self._imported(frame)
        rates = [frame.column(rate, region) for region in range(frame.width)]
        added = self.seeds.build(frame, rates, knots[0])
        weights = self.generation.build(frame, "generation_time")
        superspreading = frame.parameter("superspreading", self.superspreading)
        chance = frame.data([self.counted_share]) * variance_of_offspring(superspreading)
        dim, guide = (
            frame.dim("knot", frame.dates_of(knots)),
            frame.guess.at_knots(knots, self.spacing),
        )
        columns = []
        for region, name in enumerate(frame.each_region("infection_noise")):
            arguments = [
                *(rates[region], added[region], weights, chance),
                frame.data(imported[:, region] + self.imports),
                frame.data(knots, np.int64),
                frame.data([self.spacing, self.cv**2]),
                frame.data(guide[..., region]),
            ]
            noise = frame.variable(KnotNoise, name, dim, Start(0.0), arguments=arguments)
            columns.append(knotted_renewal.infections(noise, *arguments)[0])
        return Infections(
            rate, pt.concatenate(columns, axis=1) if frame.width > 1 else columns[0], imported
        )

    def simulate(self, run: Run, r: Array) -> Infections[Array]:
        (infections, infected), imported = so_far(run), self._imported(run)[..., None]
        if run.ahead:
            rows, imported = run.new, imported.repeat(run.draws, axis=-1)
            drift = run.rng.normal(0, _IMPORTS_DRIFT, imported[rows.start :].shape).cumsum(axis=0)
            rate = imported[rows.start - 1] if self.imported_rate is None else self.imported_rate
            imported[rows.start :] = rate * np.exp(drift)
            ends = range(rows.start + self.spacing - 1, rows.stop, self.spacing)
            limit = self.limits.start(run, infections, infected, self._highest_outside(run))
        else:
            rows, limit = range(first := self._knots(run)[0], run.days), None
            ends, infections = (
                range(first, run.days, self.spacing),
                self.seeds.simulate(run, r[0], first),
            )
        added, weights = infections.copy(), self.generation.simulate(run, "generation_time")
        chance = variance_of_offspring(run.parameter("superspreading", self.superspreading))
        factors = [np.ones(1)]  # at each knot so far

        def offspring(row: int, rate: Array, infectiousness: Array) -> Array:
            knot = -((ends.start - row) // self.spacing)
            end, start = ends[knot], max(ends[knot] - self.spacing + 1, rows.start)
            if row == start:
                expected = (
                    0.5 + self.spacing * r[end] * infectiousness + added[row : end + 1].sum(0)
                )
                variance = np.log1p(self.counted_share * chance / expected + self.cv**2)
                factors.append(run.rng.lognormal(-variance / 2, np.sqrt(variance)))
            noise = factors[-1] + (factors[-2] - factors[-1]) * (end - row) / (end + 1 - start)
            due = noise * rate * infectiousness
            return added[row] + (limit(due, infectiousness) if limit else due)

        renew(infections, r, weights, rows, offspring, run.feedback, imported + self.imports)
        return Infections(r, infections, imported)

    def _knots(self, timeline: Timeline) -> Array:
        knots = timeline.knots(self.spacing)
        return knots[knots > 0]  # the seeds come before the first

    def _imported(self, timeline: Timeline) -> Array:
        return np.broadcast_to(timeline.lookup(self.imported), timeline.day.shape).astype(float)

    def _highest_outside(self, run: Run) -> Array:
        return self._imported(run.at(np.arange(run.days)[:, None])).max(axis=0) + self.imports
