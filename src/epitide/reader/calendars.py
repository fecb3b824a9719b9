"""Which country, or part of one, has each group's holidays."""

import re

from epitide.errors import InputError
from epitide.parts.days_off import countries
from epitide.reader.vocabulary import PLACES, mentions
from epitide.wording import listed

_BY_GROUP, _COUNTRIES = "groups", "countries"
_CODE = re.compile(r"([A-Za-z]{2,3})(?:-(\w{1,4}|groups))?")
_COUNTRY_WORDS = frozenset(
    {"country", "countries", "countryname", "nation", "iso2", "iso3", "pays"}
)
_PART_WORDS = PLACES & {"state", "province", "canton", "bundesland", "provincia", "county"}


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
    names, known = {name.upper() for name in groups}, countries()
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
