"""The settings that both hierarchical families have."""

from collections.abc import Iterable
from datetime import date
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from epitide.errors import InputError, nearest
from epitide.models.families import Family
from epitide.parts.priors import LogNormal
from epitide.settings import Count, Strict

SHEDDING = LogNormal(median=1, sd=5)  # concentration for one onset in 100,000


class Stream(Strict):
    """One observed series. `counts` has no default, because a wrong guess would go unnoticed."""

    column: str  # its name in the table of counts
    counts: Literal["daily", "sum_7d", "occupancy", "concentration"]
    delay: str  # from symptom onset, by its name in the table of delays
    since: date | None = None  # earlier values are left out


class Streams(Strict):
    cases: Stream | None = None
    deaths: Stream | None = None
    hospital: Stream | None = None
    icu: Stream | None = None
    wastewater: Stream | None = None

    @model_validator(mode="after")
    def _meanings_fit(self) -> Self:
        if not self.present():
            raise ValueError("there is no stream. Add cases, deaths, hospital, icu or wastewater.")
        for name, stream in self.present().items():
            allowed = {"wastewater": ["concentration"]}.get(name, ["daily", "sum_7d"])
            allowed += ["occupancy"] * (name in ("hospital", "icu"))
            if stream.counts not in allowed:
                raise ValueError(f"{name} cannot be {stream.counts}. Use {' or '.join(allowed)}.")
        return self

    def present(self) -> dict[str, Stream]:
        return {name: stream for name, stream in self if stream is not None}


class OfStreams(Family):
    """What the paper's model and its extension have in common."""

    counted = tuple(Streams.model_fields)
    shared = "priors"  # streams and measures belong to each analysis
    view_keys = ("regions",)
    streams: Streams
    measures: Annotated[tuple[str, ...], Field(min_length=1)]  # covariates of R: 0/1 or real
    seed_days: Count = 6

    @property
    def of_r(self) -> tuple[str, ...]:
        """The columns of the covariates that act on R."""
        return self.measures

    @property
    def of_reporting(self) -> tuple[str, ...]:
        return ()

    @property
    def shedding(self) -> LogNormal:
        return SHEDDING

    def require_measures(self, changes: Iterable[str], place: str = "a scenario") -> None:
        for name in changes:
            if name not in self.measures:
                hint = nearest(name, self.measures)
                raise InputError(f"{place} sets the unknown measure '{name}'. {hint}")
