"""Britton's estimators need no fit, only the European deaths. Times are in days."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveInt

from epitide.estimators.settings import Factor, Gamma, Scenario, Share
from epitide.settings import Strict
from epitide.workflow.grid.axes import WithAxes
from epitide.workflow.grid.study import Study

type Supercritical = Annotated[float, Field(ge=1.2)]  # nearer 1, too few outbreaks take off


class Measures(Strict):
    """The value that each measure gives to its field of `Scenario`."""

    contacts: Factor = 0.7
    transmission: Factor = 0.7
    contacts_once_detected: Share = 0.1
    screening_rate: NonNegativeFloat = 1 / 14
    traced: Share = 0.5


class FinalSize(Strict):
    """Coverage of the final-size interval: `epidemics` for each R0, population and cv."""

    final_size_r0s: tuple[Supercritical, ...] = Field((1.25, 1.5, 2.0, 3.0), min_length=1)
    populations: tuple[Annotated[int, Field(ge=100)], ...] = Field((651, 6510), min_length=1)
    cvs: tuple[NonNegativeFloat, ...] = Field((0.0, 1.0), min_length=1)
    epidemics: int = Field(10_000, ge=100)
    major_share: Annotated[float, Field(gt=0, le=0.3)] = 0.1  # a major outbreak infects more


class Generations(Strict):
    generation_time: Gamma = Gamma(mean=6.5, sd=4)


class EarlyGrowth(Generations):
    """Early growth of deaths."""

    growth_days: int = Field(14, ge=3)
    deaths_above: PositiveInt = 50
    early_deaths_above: PositiveInt = 10
    early_regions: tuple[str, ...] = ("Denmark", "Norway")


class Tracing(Generations):
    """Biases of contact tracing, under the same generation time."""

    tracing_r0: Supercritical = 2.5
    incubation: Gamma = Gamma(mean=5.3, sd=3.2)
    ambiguous_share: Annotated[float, Field(gt=0, lt=1)] = 0.75  # with several possible infectors
    branching_cases: int = Field(20_000, ge=1000)  # roughly, in each process
    branching_processes: int = Field(50, ge=2)


class Prevention(Strict):
    baseline: Scenario = Scenario()
    measures: Measures = Measures()
    prevention_cases: int = Field(200_000, ge=1000)  # simulated in each scenario


class Settings(Prevention, Tracing, EarlyGrowth, FinalSize, WithAxes):
    AXES = ("final_size_r0s", "populations", "cvs")

    cori_window: PositiveInt = 7


class Grid(Study[Settings]):
    data_sets = ("europe",)
