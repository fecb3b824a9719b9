"""What the words in a column's name hint at. A hint never outweighs the column's contents."""

from epitide.reader.table import words


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATES = _set("date dates day week time onset datum tag woche jour semaine fecha semana data dia")
COUNTS = _set(
    "cases case count counts confirmed confirm incidence infections positives onsets reports "
    "deaths admissions hospitalisations hospitalizations fälle faelle anzahl cas casos casi"
)
RATES = _set("rate per avg average mean smoothed share percent ratio")
LABELS = _set(
    "day week weekday month year isoweek epiweek kw woche jahr id index row nr code fips age "
    "population pop lat latitude lon long longitude"
)
TOTALS = _set("total totals totale cum cumul cumulative cumulated cumsum kumuliert gesamt")
WEEK_ENDS = _set("end ending ended ends")
WEEK_STARTS = _set("start starting beginning commencing")


def mentions(name: str, hints: frozenset[str]) -> bool:
    return not hints.isdisjoint(words(name))


def is_known(name: str) -> bool:
    """Whether a cell is a column's name and nothing more, as opposed to a title or a unit."""
    found = words(name)
    return 0 < len(found) <= 2 and (found[-1] in COUNTS or "date" in found)
