"""What the estimators of tracing biases and prevention are given. Times are in days."""

from typing import Annotated

from pydantic import Field, NonNegativeFloat, PositiveFloat

from epitide.settings import Strict

type Share = Annotated[float, Field(ge=0, le=1)]
type Factor = Annotated[float, Field(gt=0, le=1)]


class Gamma(Strict):
    mean: PositiveFloat
    sd: PositiveFloat

    @property
    def shape(self) -> float:
        return (self.mean / self.sd) ** 2

    @property
    def scale(self) -> float:
        return self.sd**2 / self.mean


class Scenario(Strict):
    """A disease and the measures against it, in the model of Favero et al. (2022)."""

    potential: PositiveFloat = 4.0  # infections by a case of median pace who keeps all contacts
    infectiousness: Gamma = Gamma(mean=6.5, sd=4)  # h
    incubation: Gamma = Gamma(mean=5.3, sd=3.2)
    pace_sd: NonNegativeFloat = 0.2  # of log X2, which speeds up infectiousness and onset alike
    asymptomatic: Share = 1 / 3
    contacts: Factor = 1.0  # share that distancing leaves
    transmission: Factor = 1.0  # share of a contact's risk that masks leave
    contacts_once_detected: Share = 0.5  # rho: share kept after onset, screening or tracing
    screening_rate: NonNegativeFloat = 0.0  # tests a person a day
    traced: Share = 0.0
    tracing_delay: Gamma = Gamma(mean=5, sd=2.5)  # from infection
