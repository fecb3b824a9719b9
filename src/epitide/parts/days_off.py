"""The days off in a country or one of its parts, from the `holidays` library."""

import datetime
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

from epitide.errors import InputError
from epitide.wording import listed, quoted

USUAL_WEEK = "1111100"  # working days from Monday, as NumPy's `weekmask`

_MOST_PARTS = 0.6  # of a country's subdivisions, for their holiday to be the whole country's
_MOST_OPTIONAL = 7  # days a year; a longer list is one from which each employee picks a few


@dataclass(frozen=True)
class Calendar:
    """`regional` are the days off in only some parts of the country, which are not in `dates`."""

    dates: list[datetime.date]
    weekmask: str = USUAL_WEEK
    code: str | None = None
    regional: frozenset[datetime.date] = frozenset()


@cache
def calendar_of(code: str, first: datetime.date, last: datetime.date) -> Calendar:
    """For the years from the `first` to the `last` day, and for the next if that is known."""
    country, _, part = code.partition("-")
    country, years = country.upper(), range(first.year, last.year + 2)
    if country not in countries():
        raise InputError(
            f"holidays: {quoted(code)} is not a country's code. Give one of ISO 3166, such as DE "
            "or DE-BY, or a file of dates, such as ./holidays.csv."
        )
    whole, parts = _library(country), countries()[country]
    named = {each.upper(): each for each in [*parts, *whole.subdivisions_aliases]}
    if part and part.upper() not in named:
        raise InputError(
            f"holidays: {country} has no part {quoted(part)}. Give {country} alone"
            + f", or with one of {listed(parts, 60)}" * bool(parts)
            + "."
        )
    _require_years(country, years[:-1])
    own = named.get(part.upper())
    days, regional = _days_off(country, own, years), set[datetime.date]()
    if own is None:
        kept = Counter(day for each in parts for day in _library(country, each, years))
        days |= {day for day, number in kept.items() if number >= _MOST_PARTS * len(parts)}
        regional = kept.keys() - days
    week = sorted((last - datetime.timedelta(k) for k in range(7)), key=datetime.date.weekday)
    library = _library(country, own)
    weekmask = "".join("0" if library.is_weekend(day) else "1" for day in week)
    return Calendar(sorted(days), weekmask, country + f"-{own}" * bool(own), frozenset(regional))


def _days_off(country: str, part: str | None, years: range) -> set[datetime.date]:
    """Laboratories and surgeries close on more days than the law names."""
    kinds = set(_library(country).supported_categories)
    # Where the library knows what is kept in practice, its other lists hold half days.
    further = {"de_facto"} if "de_facto" in kinds else {"government", "bank", "optional"}
    days = set(_library(country, part, years))
    for kind in sorted(further & kinds):
        found = set(_library(country, part, years, kind))
        if kind != "optional" or len(found - days) <= _MOST_OPTIONAL * len(years):
            days |= found
    return days


def _require_years(country: str, years: range) -> None:
    import holidays

    known = _library(country)
    for year in years:
        with warnings.catch_warnings(record=True) as said:  # as of a lunar calendar's tables
            warnings.simplefilter("always")
            holidays.country_holidays(country, years=year)
        partial = any(each.category is UserWarning for each in said)
        if partial or not known.start_year <= year <= known.end_year:
            raise InputError(
                f"holidays: those of {country} in {year} are not known. Give a file of dates, such "
                "as ./holidays.csv, or keep other years with --since or --until."
            )


def _library(
    country: str, part: str | None = None, years: range | None = None, kind: str | None = None
) -> Any:
    import holidays

    with warnings.catch_warnings(action="ignore"):  # `_require_years` has seen to those
        return holidays.country_holidays(country, part, years, categories=kind)


@cache
def countries() -> dict[str, list[str]]:
    """With the codes of their subdivisions."""
    import holidays

    return holidays.list_supported_countries()
