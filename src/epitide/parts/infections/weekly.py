"""The renewal equation in a finite population, with chance entering once a week."""

from dataclasses import dataclass, field

import numpy as np
from scipy import sparse, stats
from scipy.ndimage import gaussian_filter1d

from epitide.arrays import Array
from epitide.parts.composition.component import require_kind
from epitide.parts.composition.forms import Factor, Frame, Run
from epitide.parts.composition.timeline import Table, Timeline
from epitide.parts.delays import mean_delay
from epitide.parts.infections.process import InfectionProcess, Infections, people, renew, so_far
from epitide.parts.infections.seeds import Seeding, SeedsAround
from epitide.parts.knots import between
from epitide.parts.priors import Beta, LogNormal, Uncertain
from epitide.parts.simulation import convolved, interpolated

_GAIN = 0.08  # for each day of the generation time: half of a week's excess is undone in the next


@dataclass(frozen=True, eq=False)
class WeeklyRenewal(InfectionProcess):
    """Each week adds a heavy-tailed innovation to a region's log R, and no one is infected twice.

    Args:
        population: Of each region. The fit's R is lowered by the share that has been infected.
        volatility: The sd of an innovation.
        persistence: The share of it that lasts.
        early_weeks: A region's first weeks, in which innovations have `early_volatility` and last.
    """

    population: Table
    seeds: Seeding = SeedsAround()
    volatility: Uncertain = LogNormal(median=0.15, sd=0.5)
    persistence: Uncertain = Beta(a=2, b=2)
    early_weeks: Table = 0
    early_volatility: Uncertain = 0.3
    prefix: str = field(default="weekly_", kw_only=True)
    straight = True

    @property
    def seed_days(self) -> int:
        require_kind(self, "seeds", Seeding, "SeedsAround()")
        return self.seeds.days

    @property
    def knot_days(self) -> int:
        return 7

    def build(self, frame: Frame, r: Factor) -> Infections:
        from epitide.kernels import weekly_renewal
        from epitide.kernels.linear import along_time
        from epitide.parts.coordinates import LogScale
        from epitide.parts.latent import WeeklyPath
        from epitide.parts.parameters import Start

        weeks, baseline = _week_ends(frame), r.log()
        to_days, early = between(weeks, frame.day[:, 0]), frame.data(self._is_early(frame, weeks))
        guess, gain = self._guide(frame, weeks)
        others = [
            early + (1 - early) * frame.parameter("lasting", self.persistence),
            baseline,
            self.seeds.build(frame),
            frame.data(self.weights),
            frame.data(frame.start, np.int64),
            frame.data(frame.start + self.seed_days, np.int64),
            population := frame.data(people(frame, self.population, self)),
            frame.data(gain),
        ]
        sd = (1 - early) * frame.positive("volatility", self.volatility, coordinates=LogScale())
        sd += early * frame.positive(
            "early_volatility", self.early_volatility, coordinates=LogScale()
        )
        # With the weekly baseline as its offset, the path is what counts know best: all of log R.
        offset = along_time(
            sparse.csr_array(to_days / to_days.sum(axis=0)).T, baseline, frame.width
        )
        dims = frame.dim("week", frame.dates_of(weeks)), frame.region_dim
        path = frame.variable(
            WeeklyPath, "log_path", dims, Start(guess), step_sd=sd, offset=offset, others=others
        )
        infections, departure, innovations = weekly_renewal.infections(path - offset, *others)
        frame.record("surprise", innovations, dims)
        left = 1 - (infections.cumsum(axis=0) - infections) / population
        return Infections(
            left * (baseline + along_time(to_days, departure, frame.width)).exp(), infections
        )

    def simulate(self, run: Run, r: Array) -> Infections[Array]:
        weeks = np.arange(_week_ends(run)[0], len(run.dates), 7)
        early, fitted = self._is_early(run, weeks)[..., None], len(weeks) - run.ahead // 7
        sd = np.where(
            early,
            run.positive("early_volatility", self.early_volatility),
            run.positive("volatility", self.volatility),
        )

        def draw(sd: Array) -> Array:
            size = len(sd), run.width, run.draws
            return stats.hypsecant(scale=2 / np.pi * sd).rvs(size, run.rng)

        innovations = run.variable("surprise", (fitted, run.width), lambda _: draw(sd))
        if run.ahead:
            innovations = np.concatenate([innovations, draw(sd[fitted:])])
        lasting = np.where(early, 1, run.parameter("lasting", self.persistence)) * innovations
        r = r * np.exp(
            interpolated(lasting.cumsum(axis=0) - lasting + innovations, weeks[0], 7, run.day)
        )
        (infections, infected), seed = so_far(run), self.seeds.simulate(run)
        population = people(run, self.population, self)[:, None]

        def offspring(row: int, rate: Array, infectiousness: Array) -> Array:
            since, left = (run.day[row] - run.start)[:, None], population - infected
            caught = left * -np.expm1(-rate * infectiousness / population)
            new = np.where(since >= self.seed_days, caught, (since >= 0) * seed)
            r[row], infected[...] = rate * left / population, infected + new
            return new

        renew(infections, r, self.weights, run.new, offspring, run.feedback)
        return Infections(r, infections)

    def _is_early(self, timeline: Timeline, weeks: Array) -> Array:
        since = weeks[:, None] - timeline.start
        return (since >= 0) & (since < 7 * timeline.lookup(self.early_weeks))

    def _guide(self, frame: Frame, weeks: Array) -> tuple[Array, Array]:
        """A guess of the path, and the gain of `epitide.kernels.weekly_renewal`."""
        guess, firsts, seeded = frame.guess, (weeks - 6).clip(0), frame.start + self.seed_days
        past = convolved(guess.infections, self.weights) + 1
        daily = np.log((guess.infections + 1) / past).clip(-1.5, 1.5)
        daily[frame.day < seeded] = np.log(guess.first_r)
        gain = _GAIN * min(mean_delay(self.weights), 10) * (firsts[:, None] >= seeded)
        return gaussian_filter1d(daily, 3, axis=0)[weeks] + gain * np.log(past[firsts]), gain


def _week_ends(timeline: Timeline) -> Array:
    return np.arange((timeline.days - 1) % 7, timeline.days, 7)
