"""What a user can tell `epitide rt`, and the model's specification that follows."""

from dataclasses import dataclass
from datetime import date
from functools import reduce
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from epitide.analyses.results import Horizon
from epitide.analyses.rt.schedule import Hub, Weekday
from epitide.errors import InputError
from epitide.reader import ReadOptions, read_delay
from epitide.reader.delays import Lag
from epitide.settings import Count, Day, Natural, Some, as_day

BACKTEST_KEYS = ("origins", "against", "truth", "exclude", "target")

_SECONDARY_DELAY = "7+-3,5+-1.5"
_NEED_NUTS = (
    "imported_column",
    "secondary_column",
    "holidays",
    "truncation",
    "population",
    "pool",
    "reporting_change",
    "unreliable",
)


class Options(ReadOptions):
    """The keywords of `estimate_rt`. Those typed `Any` have readers of their own."""

    generation_time: Any
    delay: Any = None
    then_delay: Any = None
    method: Literal["nuts", "walk", "exact", "cori"] = "nuts"
    horizon: Horizon = 14
    forecast_step: Literal["day", "week"] | None = None
    hubverse: bool = False
    reference_date: Day | None = None
    hub: Hub | None = None
    only: Some[str] | None = None
    window: Annotated[int, Field(ge=14)] | None = None
    pool: bool = False
    screen: bool = True
    reporting_change: Some[str] | None = None
    unreliable: Some[str] | None = None
    holidays: Any = None
    weekend: Some[Weekday] | None = None
    truncation: Any = None
    as_of: Day | None = None
    population: Any = None
    imported_column: str | None = None
    secondary_column: str | None = None
    secondary_delay: Any = None
    seed: Natural = 1
    cores: Count | None = None
    sampler: dict[str, Any] = {}
    model: dict[str, Any] = {}

    @field_validator("only", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        names = given if isinstance(given, list | tuple | set) else [given]
        plain = all(isinstance(each, str | int | float | date) for each in names)
        return [str(each) for each in names] if plain else given

    @field_validator("weekend", mode="before")
    @classmethod
    def _days_apart(cls, given: Any) -> Any:
        return given.lower().replace(",", " ").split() if isinstance(given, str) else given

    @field_validator("reporting_change", "unreliable", mode="before")
    @classmethod
    def _dates_as_text(cls, given: Any) -> Any:
        dates = given if isinstance(given, list | tuple) else [given]
        return (
            None
            if given is None
            else [str(each)[: 10 if isinstance(each, date) else None] for each in dates]
        )

    @field_validator("reporting_change")
    @classmethod
    def _single_days(cls, given: tuple[str, ...] | None) -> Any:
        for text in given or ():
            if len(set(_range(text))) > 1:
                raise ValueError(f"'{text}' is a range. Give the first day of the new counting.")
        return given

    @field_validator("unreliable")
    @classmethod
    def _ranges_run_forwards(cls, given: tuple[str, ...] | None) -> Any:
        for text in given or ():
            if (days := _range(text))[0] > days[1]:
                raise ValueError(f"'{text}' runs backwards. Write FIRST:LAST.")
        return given

    @property
    def unreliable_days(self) -> tuple[tuple[date, date], ...]:
        return tuple(map(_range, self.unreliable or ()))

    @property
    def further_delays(self) -> list[Any]:
        """A list holds several delays, unless it holds the weights of one."""
        given = self.then_delay
        several = isinstance(given, list) and not any(
            isinstance(each, int | float) for each in given
        )
        return given if several else [] if given is None else [given]

    def require_agreement(self) -> None:
        for name in _NEED_NUTS if self.method != "nuts" else ():
            if getattr(self, name) is not None and getattr(self, name) is not False:
                raise InputError(
                    f"--{name.replace('_', '-')} needs the default method, nuts. "
                    f"Drop it, or --method {self.method}."
                )
        if self.secondary_delay is not None and self.secondary_column is None:
            raise InputError("--secondary-delay is of a second stream. Add --secondary-column.")
        if self.as_of and self.truncation is None:
            raise InputError("--as-of is for --truncation. Add that, or drop it.")
        if self.weekend and (self.holidays is None or len(set(self.weekend)) == 7):
            raise InputError("--weekend is for --holidays, and must leave a working day. Drop it.")
        if self.hub and self.forecast_step == "day":
            raise InputError("A hub's forecast is of weeks. Drop --forecast-step day.")

    def require_counts_on_dates(self, first: date, last: date) -> None:
        """A forecast from a past date may know of what came later."""
        changes = map(_range, self.reporting_change or ())
        for flag, ranges in (("reporting-change", changes), ("unreliable", self.unreliable_days)):
            for start, end in ranges:
                if (end < first and not self.since) or (
                    start > last and not (self.reference_date or self.until)
                ):
                    raise InputError(
                        f"--{flag}: the counts run from {first} to {last}, and {start} is not "
                        "among them. Correct the date, or drop it."
                    )

    def require_groups(self, *, grouped: bool) -> None:
        if self.pool and not grouped:
            raise InputError("--pool shares what groups have in common. Add --group-column.")
        if self.only and not grouped:
            raise InputError("--only chooses among groups. Add --group-column.")


def _range(text: str) -> tuple[date, date]:
    first, _, last = text.partition(":")
    if max(len(first), len(last)) > len("2024-06-03"):
        raise ValueError(f"'{text}' is not a date or a range. Write 2024-06-03:2024-06-09.")
    return as_day(first), as_day(last or first)


@dataclass(frozen=True)
class Lags:
    generation_time: Lag
    delay: Lag  # all that lies between infection and count
    secondary_delay: Lag
    truncation: Lag | None


def read_lags(options: Options, notes: list[str]) -> Lags:
    def read(given: Any, what: str, **how: Any) -> Lag:
        return read_delay(given, what=what, notes=notes, **{"day_zero": True} | how)

    generation_time = read(options.generation_time, "generation time", day_zero=False)
    delay = reduce(
        Lag.then, (read(each, "delay") for each in [options.delay, *options.further_delays])
    )
    if options.method != "nuts" and any(generation_time.errors + delay.errors):
        notes.append(f"--method {options.method} takes the delays as known, whatever their errors.")
    secondary = options.secondary_delay
    if options.secondary_column and secondary is None:
        secondary = _SECONDARY_DELAY
        notes.append(
            f"The second stream's delay is estimated, from a prior of {secondary} days. "
            "--secondary-delay changes that."
        )
    truncation = options.truncation
    if truncation is not None:
        truncation = read(truncation, "truncation", shortest=0)
        truncation = truncation if len(truncation.weights) > 1 else None
    return Lags(generation_time, delay, read(secondary, "secondary delay", shortest=0), truncation)
