"""The days off in a country or one of its parts, from the `holidays` library."""

import datetime
import re
import warnings
from collections import Counter
from dataclasses import dataclass
from functools import cache
from typing import Any

from epitide.errors import InputError
from epitide.reader.vocabulary import PLACES, mentions
from epitide.reader.wording import listed, quoted

USUAL_WEEK = "1111100"  # working days from Monday, as NumPy's `weekmask`

_BY_GROUP, _COUNTRIES = "groups", "countries"
_CODE = re.compile(r"([A-Za-z]{2,3})(?:-(\w{1,4}|groups))?")
_COUNTRY_WORDS = frozenset(
    {"country", "countries", "countryname", "nation", "iso2", "iso3", "pays"}
)
_PART_WORDS = PLACES & {"state", "province", "canton", "bundesland", "provincia", "county"}
_MOST_PARTS = 0.6  # of a country's subdivisions, for their holiday to be the whole country's
_MOST_OPTIONAL = 7  # days a year; a longer list is one from which each employee picks a few


@dataclass(frozen=True)
class Calendar:
    """`regional` are the days off in only some parts of the country, which are not in `dates`."""

    dates: list[datetime.date]
    weekmask: str = USUAL_WEEK
    code: str | None = None
    regional: frozenset[datetime.date] = frozenset()


def names_countries(given: object) -> bool:
    return isinstance(given, str) and (
        given in (_BY_GROUP, _COUNTRIES) or bool(_CODE.fullmatch(given))
    )


def codes_of(given: str, groups: list[str], columns: tuple[str, ...]) -> dict[str, str]:
    """Each group's country, or part of one. `columns` are those that name the groups."""
    country, _, part = given.upper().partition("-")
    if given not in (_BY_GROUP, _COUNTRIES) and part != _BY_GROUP.upper():
        return dict.fromkeys(groups, given)
    if groups == ["all"]:
        raise InputError(f"holidays: {given} needs groups. Add --group-column, or give one code.")
    if part:
        return {name: name if name.upper() == country else f"{country}-{name}" for name in groups}
    if given == _BY_GROUP and not any(mentions(name, _COUNTRY_WORDS) for name in columns):
        _refuse_parts_for_countries(groups, any(mentions(name, _PART_WORDS) for name in columns))
    return {name: name for name in groups}


def _refuse_parts_for_countries(groups: list[str], named_as_parts: bool) -> None:
    """CA is California as well as Canada, and BE is Berlin and Bern as well as Belgium."""
    names, known = {name.upper() for name in groups}, _countries()
    wholes = [code for code in known if len(code) == 2 and names - {code}]
    wholes = [code for code in wholes if names - {code} <= set(map(str.upper, known[code]))]
    if not wholes and not (named_as_parts and names <= known.keys()):
        return
    remedy = " or ".join(f"--holidays {code}-groups" for code in wholes or ["XX"])
    raise InputError(
        f"holidays: the groups {listed(groups)} may be parts of "
        f"{' or '.join(wholes) or 'one country, XX'}. Use {remedy} if they are"
        + f", or --holidays {_COUNTRIES} if they are countries" * (names <= known.keys())
        + "."
    )


@cache
def calendar_of(code: str, first: datetime.date, last: datetime.date) -> Calendar:
    """For the years from the `first` to the `last` day, and for the next if that is known."""
    country, _, part = code.partition("-")
    country, years = country.upper(), range(first.year, last.year + 2)
    if country not in _countries():
        raise InputError(
            f"holidays: {quoted(code)} is not a country's code. Give one of ISO 3166, such as DE "
            "or DE-BY, or a file of dates, such as ./holidays.csv."
        )
    whole, parts = _library(country), _countries()[country]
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
def _countries() -> dict[str, list[str]]:
    """With the codes of their subdivisions."""
    import holidays

    return holidays.list_supported_countries()
