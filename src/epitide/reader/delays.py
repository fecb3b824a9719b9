"""Generation times and delays, as the probability of each whole number of days."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.layouts.footnotes import data_rows
from epitide.reader.layouts.header import open_table
from epitide.reader.limits import MAX_DELAY
from epitide.reader.tables.numbers import parse_numbers
from epitide.reader.tables.source import Source
from epitide.reader.tables.table import Table
from epitide.reader.vocabulary import mentions
from epitide.settings import Strict, validated
from epitide.wording import listed, quoted

if TYPE_CHECKING:
    from epitide.parts.generation_times import Relation

type Delay = Source | Sequence[Any] | Mapping[str, Any] | Array

_DAY_NAMES = frozenset({"day", "days", "lag", "delay"})
_WEIGHT_NAMES = frozenset({"weight", "weights", "probability", "prob", "pmf", "p"})
_NEARLY_ONE = 0.05
_NEGLIGIBLE = 1e-9
_MOST_WRONG = 0.04, 0.15  # errors in log R from whole days: up to an R of 2, and at 3
_MOST_AT_ONCE = 0.99  # infections on the day of one's own, beyond which growth has no bound
_MOVED = 0.03  # the share by which rounding may move a delay's mean
_LONGEST_MEAN = 100  # days
_ERRORS = ("mean_se", "sd_se")
_ERROR = re.compile(r"(?:\+-|±)([^,]*)")
_LEAST_UNCERTAIN_SD, _MOST_ERROR = 0.5, 1.0  # days; a share of the value itself
_MEANT_AS_NUMBERS = re.compile(r"(?!-$)(?:[-+±\d.,;e ]|nan|inf)*", re.IGNORECASE)
_WITH_UNITS = re.compile(r"[^/]*\d[a-z ]*,[a-z =]*\d[\d.]*[a-z )]*")  # such as 5d,2d or (5, 2)


@dataclass(frozen=True)
class Lag:
    """Element k of the weights is the probability of k days."""

    weights: Array
    errors: tuple[float, float] = (0.0, 0.0)  # the standard errors of the mean and of the sd

    def then(self, other: "Lag") -> "Lag":
        """The sum of two independent delays."""
        from epitide.parts.delays import moments  # SciPy is slow to import

        sds = [moments(each.weights)[1] for each in (self, other)]
        of_sd = np.hypot(sds[0] * self.errors[1], sds[1] * other.errors[1]) / (
            np.hypot(sds[0], sds[1]) or 1
        )
        errors = float(np.hypot(self.errors[0], other.errors[0])), float(of_sd)
        return Lag(np.convolve(self.weights, other.weights), errors)


def read_delay(
    given: Delay | None,
    *,
    day_zero: bool,
    what: str,
    notes: list[str] | None = None,
    shortest: int = 1,
) -> Lag:
    """A gamma's "MEAN,SD" or (mean, sd), "none", or weights given one by one.

    Mean and sd may each have a standard error: "5+-0.5,2" or ((5, 0.5), 2). A gamma is rounded to
    whole days from `shortest`. A mapping has `weights` and their `errors`.
    """
    if isinstance(given, tuple) and len(given) == 2:
        return _gamma(spelled(given), day_zero, what, notes, shortest)
    if given is None or (isinstance(given, str) and given.strip().lower() in ("none", "0")):
        if not day_zero:
            raise InputError(f"{what}: cannot be {given}. Give MEAN,SD in days, or a file.")
        return Lag(np.ones(1))
    if isinstance(given, str) and _meant_as_numbers(given):
        return _gamma(given, day_zero, what, notes, shortest)
    if isinstance(given, Mapping):
        stated = validated(_Stated, given, what)
        return _checked(
            _weights(stated.weights, day_zero, what, notes).weights, stated.errors, what
        )
    return _weights(given, day_zero, what, notes)


def spelled(mean_and_sd: tuple[Any, ...]) -> str:
    """A tuple as MEAN,SD, with any standard errors."""
    parts = ("+-".join(map(str, each)) if np.ndim(each) else str(each) for each in mean_and_sd)
    return ",".join(parts)


def names_a_file(given: object) -> bool:
    if not isinstance(given, str):
        return isinstance(given, Path)
    return given.strip().lower() != "none" and not _meant_as_numbers(given) and given != "-"


class _Stated(Strict):
    weights: list[float]
    errors: tuple[float, float] = (0, 0)


def _checked(weights: Array, errors: tuple[float, float], place: str) -> Lag:
    if not any(errors):
        return Lag(weights)
    from epitide.parts.delays import moments

    mean, sd = moments(weights)
    if sd < _LEAST_UNCERTAIN_SD:
        raise InputError(
            f"{place}: with an sd under {_LEAST_UNCERTAIN_SD} days, whole days cannot show an "
            "uncertain mean. Give a larger sd, or no standard errors."
        )
    for name, value, error in zip(("mean", "sd"), (mean, sd), errors, strict=True):
        if not 0 <= error <= _MOST_ERROR * value:
            raise InputError(
                f"{place}: the {name} is {value:.3g}, with a standard error of {error:g}. "
                f"Give one from 0 to {_MOST_ERROR * value:.3g}."
            )
    return Lag(weights, (float(errors[0]), float(errors[1])))


def _weights(source: Delay, day_zero: bool, what: str, notes: list[str] | None) -> Lag:
    """Weights that sum to 1, of which element k is the probability of k days.

    An array is indexed likewise. A table has the columns `day` and `weight`, or only weights.
    Those start at day 0, unless day 0 is ruled out (`day_zero=False`) and the first weight is
    not zero: then they start at day 1. `what` names the distribution in messages.
    """
    said, errors = list[str](), (0.0, 0.0)
    if isinstance(source, Path | str | pd.DataFrame | pd.Series):
        table = open_table(source)
        columns, table = _choose_columns(table), data_rows(table)
        place, weights = f"{table.name} ({what})", _from_table(table, *columns, day_zero=day_zero)
        said, errors = [note.text for note in table.notes], _errors(table)
        if not day_zero and any(errors) and len(weights) > 1 and weights[0] > 0:
            weights = _from_day_one(weights, place, said)
    else:
        place, weights = what, _from_array(source, what)
        if len(weights) == 2 and weights.sum() > 1 + _NEARLY_ONE:
            raise InputError(
                f"{what}: a list holds weights, and these sum to {weights.sum():g}. For a mean "
                f"and an sd, give the tuple ({weights[0]:g}, {weights[1]:g})."
            )

    if (negative := weights < 0).any():
        raise InputError(
            f"{place}: day {negative.argmax()} has the negative weight {weights[negative][0]:g}. "
            "Give probabilities."
        )
    if not day_zero and weights[0] > _NEGLIGIBLE:
        raise InputError(
            f"{place}: day 0 has the weight {weights[0]:g}, but in a daily model nobody infects "
            "others on the day of their own infection. Give MEAN,SD, which allows for "
            "that, or weights from day 1."
        )
    if abs((total := weights.sum()) - 1) > _NEARLY_ONE + _NEGLIGIBLE:
        raise InputError(
            f"{place}: the weights sum to {total:.4g}, not 1. "
            "Give the probability of each day, or divide the weights by their sum."
        )
    if abs(total - 1) > 1e-6:
        said.append(f"The weights summed to {total:.6g}, and were normalised.")
    if notes is not None:
        notes += [f"{place}: {note}" for note in said]
    weights[0] *= day_zero
    return _checked(np.trim_zeros(weights / weights.sum(), "b"), errors, place)


def _from_day_one(weights: Array, place: str, said: list[str]) -> Array:
    """An estimated generation time, whose dates may be the same."""
    from epitide.parts.generation_times import R_VALUES, Relation

    if (weights < 0).any() or abs(weights.sum() - 1) > _NEARLY_ONE:
        return weights  # to be refused
    if weights[0] * R_VALUES.max() >= _MOST_AT_ONCE * weights.sum():
        raise _too_short(place)
    said.append(f"Moved the weight of day 0, {weights[0]:.2g}, to later days.")
    weights = weights / weights.sum()
    return _keeping(Relation.of_weights(weights), weights, place, said)


def _keeping(relation: "Relation", weights: Array, place: str, said: list[str]) -> Array:
    """Weights from day 1 that give the right R, as far as any can."""
    weights = relation.kept_by(weights)
    *usual, highest = np.abs(relation.errors(weights))
    if max(usual) > _MOST_WRONG[0] or highest > _MOST_WRONG[1]:
        raise _too_short(place)
    if not relation.holds_for(weights):
        said.append(
            f"So much of it is under a day that whole days give R to within {max(usual):.0%} up to "
            f"2, but only to within {highest:.0%} at 3."
        )
    return weights


def _too_short(place: str) -> InputError:
    return InputError(
        f"{place}: so much of it is under a day that a daily model would give the wrong R. Check "
        "that it is in days, and that its sd is not a serial interval's, which is larger. "
        "`epitide r0 growth` takes any generation time."
    )


def _errors(table: Table) -> tuple[float, float]:
    """From the columns `mean_se` and `sd_se`, which `epitide delay` writes."""
    found = []
    for column in map(table.find, _ERRORS):
        values = pd.Series(
            parse_numbers(table, column) if column else 0.0, table.cells.index
        ).dropna()
        if values.nunique() > 1:
            row = (values != values.iloc[0]).idxmax()
            raise table.refusal(
                row, f"column {quoted(column)} changes. Give one value for all days."
            )
        found.append(float(values.iloc[0]) if len(values) else 0.0)
    return found[0], found[1]


def _meant_as_numbers(text: str) -> bool:
    with_units = _WITH_UNITS.fullmatch(text) and not Path(text).exists()
    return bool(with_units or _MEANT_AS_NUMBERS.fullmatch(text))


def _gamma(text: str, day_zero: bool, what: str, notes: list[str] | None, shortest: int) -> Lag:
    # SciPy is slow to import.
    from epitide.parts.delays import between_dates, gamma_cdf, gamma_delay, mean_delay
    from epitide.parts.generation_times import Relation

    mean, sd = parse_mean_sd(_ERROR.sub("", text), what)
    try:
        found = [_ERROR.search(part) for part in text.split(",")]
        mean_se, sd_se = (float(each[1]) if each else 0.0 for each in found)
    except ValueError:
        raise InputError(
            f"{what}: {quoted(text)} has a standard error that is no number. "
            "Write it as in 4.8+-0.5,2.3+-0.3."
        ) from None
    if mean < shortest:
        remedy = "Give a file of weights, or 'none'." if day_zero else "Give it in days."
        raise InputError(f"{what}: a mean of {mean:g} is less than the model's one day. {remedy}")
    sd = sd if sd > 1e-3 else 0
    weights = gamma_delay(mean, sd)
    if any(_checked(weights, (mean_se, sd_se), what).errors):  # with room for longer ones
        longest = len(gamma_delay(mean + 2 * mean_se, sd + 2 * sd_se)) - 1
        weights = gamma_delay(mean, sd, max(min(longest, MAX_DELAY), len(weights) - 1))
    if not shortest:
        weights = np.diff(gamma_cdf(mean, sd)(np.arange(len(weights)) + 0.5), prepend=0)
        weights /= weights.sum()
    if len(weights) > MAX_DELAY + 1:
        raise InputError(
            f"{what}: a mean of {mean:g} and an sd of {sd:g} reach past the limit of "
            f"{MAX_DELAY} days. Check that both are in days."
        )
    said, exact = list[str](), between_dates(gamma_cdf(mean, sd), len(weights) - 1)
    if not day_zero and not (relation := Relation.of_gamma(mean, sd)).holds_for(weights):
        weights = _keeping(relation, exact, what, said)
    elif day_zero and abs(mean_delay(weights) - mean) > _MOVED * mean:
        weights = exact
    if notes is not None:
        notes += [f"{what}: {note}" for note in said]
    return Lag(weights, (mean_se, sd_se))


def parse_mean_sd(text: str, what: str) -> tuple[float, float]:
    """The two numbers of "MEAN,SD", in days."""
    try:
        mean, sd = map(float, text.split(","))
    except ValueError:
        raise InputError(
            f"{what}: {quoted(text)} is not MEAN,SD. Give two numbers of days, such as 4.8,2.3."
        ) from None
    if not 0 < mean <= _LONGEST_MEAN:
        raise InputError(
            f"{what}: the mean is {mean:g}. Give one above 0 and up to {_LONGEST_MEAN} days."
        )
    if not 0 <= sd <= min(5 * mean, _LONGEST_MEAN):
        raise InputError(
            f"{what}: the sd is {sd:g}. With this mean, "
            f"give one from 0 to {min(5 * mean, _LONGEST_MEAN):g} days."
        )
    return mean, sd


def _from_array(values: Any, what: str) -> Array:
    wanted = (
        f"{what}: give a list of 1 to {MAX_DELAY + 1} probabilities, starting at day 0, "
        "or a tuple of mean and sd in days."
    )
    try:
        weights = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(wanted) from error
    if weights.ndim != 1 or not 0 < len(weights) <= MAX_DELAY + 1 or np.isnan(weights).any():
        raise InputError(wanted)
    return weights


def _from_table(table: Table, day: str | None, weight: str, *, day_zero: bool) -> Array:
    values = _filled(table, weight)
    if day is None:
        first = 0 if day_zero or values[0] <= _NEGLIGIBLE else 1
        table.note(f"There is no column of days, so the first weight is day {first}.")
        days = np.arange(len(values)) + first
    else:
        days = _filled(table, day)
    seen = set()
    for row, value in zip(table.cells.index, days, strict=True):
        if value in seen:
            raise table.refusal(row, f"day {value:g} is repeated. Keep one distribution a file.")
        if value < 0 and table.find(_ERRORS[0]):
            raise table.refusal(
                row,
                f"has day {value:g}, as a serial interval may, but no delay or generation time. A "
                "generation time has the same mean and a smaller sd: give those as MEAN,SD.",
            )
        if value % 1 or not 0 <= value <= MAX_DELAY:
            raise table.refusal(row, f"has day {value:g}. Give whole days from 0 to {MAX_DELAY}.")
        seen.add(value)
    return np.bincount(days.astype(int), values)


def _choose_columns(table: Table) -> tuple[str | None, str]:
    columns = [name for name in table.columns if name not in table.past_header]
    columns = [name for name in columns if name not in map(table.find, _ERRORS)]
    if len(columns) == 1:
        return None, columns[0]
    if len(columns) == 2 and len(table.unnamed) == 2:
        return columns[0], columns[1]
    weights = [name for name in columns if mentions(name, _WEIGHT_NAMES)]
    days = [name for name in columns if mentions(name, _DAY_NAMES) and name not in weights]
    if len(columns) == 2:  # one name is enough to tell which is which
        weights = weights or [name for name in columns if days and name not in days]
        days = days or [name for name in columns if name not in weights]
    if len(days) != 1 or len(weights) != 1:
        raise InputError(
            f"{table.name}: has the columns {listed(columns)}. Name one 'day' and one 'weight'."
        )
    return days[0], weights[0]


def _filled(table: Table, column: str) -> Array:
    values = parse_numbers(table, column)
    table.require_filled(column, np.isnan(values))
    return values
