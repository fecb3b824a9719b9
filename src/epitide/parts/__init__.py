"""What the models are made of: see docs/components.md, and docs/pymc.md for the functions."""

from typing import TYPE_CHECKING

from epitide.discovery import on_demand

if TYPE_CHECKING:
    from epitide.parts import priors as priors
    from epitide.parts.composition.component import Effect as Effect
    from epitide.parts.composition.component import Term as Term
    from epitide.parts.composition.frame import Frame as Frame
    from epitide.parts.composition.model import RenewalModel as RenewalModel
    from epitide.parts.composition.run import Run as Run
    from epitide.parts.counts import QuasiPoisson as QuasiPoisson
    from epitide.parts.counts import observe_counts as observe_counts
    from epitide.parts.curves import gaussian_process as gaussian_process
    from epitide.parts.curves import random_walk as random_walk
    from epitide.parts.curves import spline as spline
    from epitide.parts.delays import gamma_delay as gamma_delay
    from epitide.parts.dynamics import convolve as convolve
    from epitide.parts.dynamics import renewal as renewal
    from epitide.parts.dynamics import solve_seir as solve_seir
    from epitide.parts.infections.deterministic import DeterministicRenewal as DeterministicRenewal
    from epitide.parts.infections.introductions import Introductions as Introductions
    from epitide.parts.infections.knotted import KnotRenewal as KnotRenewal
    from epitide.parts.infections.limits import ForecastLimits as ForecastLimits
    from epitide.parts.infections.noisy import NoisyRenewal as NoisyRenewal
    from epitide.parts.infections.seeds import PooledSeeds as PooledSeeds
    from epitide.parts.infections.seeds import ScaledSeeds as ScaledSeeds
    from epitide.parts.infections.seeds import Seeds as Seeds
    from epitide.parts.infections.seeds import SeedsAround as SeedsAround
    from epitide.parts.infections.weekly import WeeklyRenewal as WeeklyRenewal
    from epitide.parts.observation.adaptive_delay import AdaptiveDelay as AdaptiveDelay
    from epitide.parts.observation.ascertainment import Ascertainment as Ascertainment
    from epitide.parts.observation.counts import Counts as Counts
    from epitide.parts.observation.delay import Delay as Delay
    from epitide.parts.observation.drift import Drift as Drift
    from epitide.parts.observation.drift import LinearDrift as LinearDrift
    from epitide.parts.observation.holidays import Holidays as Holidays
    from epitide.parts.observation.known import Known as Known
    from epitide.parts.observation.known import ReportedShare as ReportedShare
    from epitide.parts.observation.noise import ChangingNoise as ChangingNoise
    from epitide.parts.observation.noise import NegativeBinomial as NegativeBinomial
    from epitide.parts.observation.noise import NegativeBinomialOfSize as NegativeBinomialOfSize
    from epitide.parts.observation.noise import Poisson as Poisson
    from epitide.parts.observation.occupancy import Occupancy as Occupancy
    from epitide.parts.observation.shifts import Shifts as Shifts
    from epitide.parts.observation.tilted_delay import TiltedDelay as TiltedDelay
    from epitide.parts.observation.triangle import Nowcast as Nowcast
    from epitide.parts.observation.wastewater import Wastewater as Wastewater
    from epitide.parts.observation.weekday import Weekday as Weekday
    from epitide.parts.transmission.autoregression import Autoregression as Autoregression
    from epitide.parts.transmission.baseline import Baseline as Baseline
    from epitide.parts.transmission.covariates import Covariates as Covariates
    from epitide.parts.transmission.interventions import Interventions as Interventions
    from epitide.parts.transmission.interventions import SparseInterventions as SparseInterventions
    from epitide.parts.transmission.r0 import R0 as R0
    from epitide.parts.transmission.r0 import PooledR0 as PooledR0
    from epitide.parts.transmission.random_walk import RandomWalk as RandomWalk
    from epitide.parts.transmission.regional import RegionalEffect as RegionalEffect
    from epitide.parts.transmission.season import Season as Season
    from epitide.parts.transmission.steps import SuddenSteps as SuddenSteps

__getattr__, __all__ = on_demand(__name__)


def __dir__() -> list[str]:
    return __all__
