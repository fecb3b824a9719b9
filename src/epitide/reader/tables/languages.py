"""Names of months and countries in other languages, from Unicode's CLDR through Babel."""

import re
import unicodedata
from collections.abc import Iterable
from functools import cache
from typing import Any

# Those whose months are single words, and are of the Gregorian calendar.
_LANGUAGES = (
    "en fr de de_AT es it pt nl sv da nb fi is pl cs sk hr sl hu ro bg ru uk el tr et lt lv ca id "
    "sr sr_Latn"
)
_ENGLISH = "january february march april may june july august september october november december"
_NOT_IN_CLDR = {"de": {"mrz": 3}, "es": {"setiembre": 9}}
_YEAR_MARKS = frozenset({"r", "g", "\u0433", "\u0440"})  # abbreviations of "year", two in Cyrillic
_ORDINALS = frozenset({"st", "nd", "rd", "th"})
_FILLERS = _YEAR_MARKS | _ORDINALS | {"de", "del", "den", "d", "of", "er", "m", "o", "gada"}
_WORD = re.compile(r"[^\W\d_]+")
_SHAPE = re.compile(r"(?:\D*\d){4}.{0,36}|\d\d?\W+\w+\W+\d\d|[^\W\d]+(?:\.?[-/]|\. )\d\d")
_LONGEST = 56  # characters
_EAST_ASIAN_WEEK = re.compile(r"(\d{4}) ?[年년] ?[第제]?(\d\d?) ?[週周주]")
_EAST_ASIAN = re.compile(r"(\d{4}) ?[年년] ?(\d\d?) ?[月월](?: ?(\d\d?) ?[日일])?")


class UnknownLanguageError(ValueError):
    """Two languages read the same words as different months."""


def in_english(spellings: Iterable[str], *, strict: bool = False) -> list[str]:
    """Dates with their months in English. One language holds for all, and other text is kept."""
    texts = [
        _EAST_ASIAN_WEEK.sub(r"\1 week \2", _EAST_ASIAN.sub(_numeric, text)) for text in spellings
    ]
    plain = {text: _folded(text) for text in texts if _could_be_a_date(text)}
    every = {word for text in plain.values() for word in _WORD.findall(text)}
    found = every - _FILLERS
    # Other languages' names may begin as English ones do, but for their accents and small words.
    foreign = not all(map(str.isascii, plain)) or bool(every & (_FILLERS - _ORDINALS))
    if not foreign and all(len(word) < 3 or f" {word}" in f" {_ENGLISH}" for word in found):
        return texts
    known = [
        ((len(found & {*months, *days}), bool(found & whole)), months, days)
        for months, whole, days in _calendars()
    ]
    most = max(merit for merit, months, _ in known)
    readings = [
        [
            _translated(plain[text], months, days) or text if text in plain else text
            for text in texts
        ]
        for merit, months, days in known
        if merit == most
    ]
    if readings[0] == texts:
        return next((each for each in readings if each != texts), texts)
    for other in readings[1:] if strict else ():
        for text, one, two in zip(texts, readings[0], other, strict=True):
            if one != two and text not in (one, two):
                raise UnknownLanguageError(text)
    return readings[0]


def is_country(name: str) -> bool:
    return _folded(name) in _countries()


def _numeric(match: re.Match[str]) -> str:
    year, month, day = match.groups()
    return f"{year}-{month}-{day}" if day else f"{year}-m{month}"


def _could_be_a_date(text: str) -> bool:
    return len(text) <= _LONGEST and bool(_WORD.search(text) and _SHAPE.fullmatch(text))


def _folded(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("\u0131", "i"))
    return "".join(each for each in letters if not unicodedata.combining(each))


def _translated(text: str, months: dict[str, int], weekdays: set[str]) -> str | None:
    """The last such word is the month, since Tuesday and March are both `mar` in Spanish."""
    found = _WORD.findall(text)
    month = next((word for word in reversed(found) if word in months), None)
    if found and set(found) <= _YEAR_MARKS:
        return _WORD.sub("", text).strip(" .")
    if month is None or not all(w == month or w in weekdays or w in _FILLERS for w in found):
        return None
    *_, place = (each for each in _WORD.finditer(text) if each[0] == month)
    before, after = text[: place.start()], text[place.end() :]
    first, last = re.findall(r"\d+", before), re.findall(r"\d+", after)
    if len(first) == 2 and not last:  # year, day, month, as in Latvian
        first, last = first[:1], first[1:]
    return " ".join([*first, _ENGLISH.split()[months[month] - 1], *last])


def _starts(names: dict[str, int]) -> dict[str, int]:
    """Each name, and each of its beginnings that no other month shares."""
    found: dict[str, set[int]] = {}
    for name, number in names.items():
        for length in range(3, len(name)):
            found.setdefault(name[:length], set()).add(number)
    return {start: min(each) for start, each in found.items() if len(each) == 1} | names


@cache
def _locales() -> list[Any]:
    from babel import Locale  # a third of a second, which files in English are spared

    return [Locale.parse(code) for code in _LANGUAGES.split()]


@cache
def _calendars() -> list[tuple[dict[str, int], set[str], set[str]]]:
    """Each language's months by name or its beginning, the whole names, and its weekdays."""

    def words(names: Any) -> dict[str, int]:
        return {
            word: number
            for context in ("format", "stand-alone")
            for width in ("wide", "abbreviated")
            for number, name in names[context][width].items()
            for word in _WORD.findall(_folded(name))
            if word not in _FILLERS
        }

    found = []
    for each in _locales():
        months = words(each.months) | _NOT_IN_CLDR.get(each.language, {})
        found.append((_starts(months), set(months), set(words(each.days))))
    return found


@cache
def _countries() -> frozenset[str]:
    names = {_folded(name) for each in _locales() for name in each.territories.values()}
    return frozenset(names | {"us", "usa", "uk", "england", "scotland", "wales"})
