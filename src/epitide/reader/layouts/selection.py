"""The rows that `--where`, `--since` and `--until` keep."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.layouts.footnotes import data_rows
from epitide.reader.options import Selection
from epitide.reader.tables.dates import dates_in, looks_dated
from epitide.reader.tables.table import Table
from epitide.wording import counted, listed, one_line, quoted

type Filters = Mapping[str, list[str]]  # by column, what follows the `=`

_MOST_LISTED = 60


def filters_of(table: Table, options: Selection, further: Iterable[str] = ()) -> Filters:
    """`further` are names that may be used besides those of the columns."""
    found: dict[str, list[str]] = {}
    for text in options.where or ():
        # A column's name may hold an `=`, as may a value.
        cuts = [(text[:at].strip(), text[at + 1 :]) for at, mark in enumerate(text) if mark == "="]
        name, values = next((cut for cut in cuts if table.find(cut[0])), cuts[0])
        if table.find(name) or name not in further:
            name = table.require(name, "Give one of them to --where.")
        found.setdefault(name, []).append(values)
    return found


def matching(table: Table, filters: Filters) -> Array:
    """Which rows pass every filter."""
    kept, said = np.ones(len(table.cells), bool), list[str]()
    for column, given in filters.items():
        cells = table.cells[column]
        values = chosen(table.name, column, list(cells.unique()), given)
        if not (narrowed := kept & cells.isin(values).to_numpy()).any():
            raise InputError(
                f"{table.name}: where {' and '.join(said)}, no row has {listed(values)} in column "
                f"{quoted(column)}. Give --where one of "
                f"{listed(cells[kept].unique(), _MOST_LISTED)}."
            )
        kept = narrowed
        said.append(f"{quoted(column)} is {listed(values)}")
    if said:
        table.note(f"Kept {counted(int(kept.sum()), 'row')}, where {' and '.join(said)}.")
    return kept


def chosen(name: str, column: str, values: list[str], given: list[str]) -> list[str]:
    """Those of the `values` that are asked for. One with a comma in it wins over a list."""
    exact, alike = set(values), dict[str, list[str]]()
    for value in values:
        alike.setdefault(_plain(value), []).append(value)

    def matches(wanted: str) -> list[str]:
        # Taking one spelling of several would lose the others' rows unseen.
        same = alike.get(_plain(wanted), [])
        return [wanted] if wanted in exact and wanted.isdecimal() else same

    found = []
    for text in given:
        for wanted in [text] if matches(text) else text.split(","):
            if not matches(wanted):
                close = get_close_matches(wanted, values[:10_000], n=1)
                raise InputError(
                    f"{name}: no row has {quoted(wanted)} in column {quoted(column)}. "
                    + "".join(f"Did you mean {quoted(each)}? " for each in close)
                    + f"Give --where one of {listed(values, _MOST_LISTED)}."
                )
            found += matches(wanted)
    return list(dict.fromkeys(found))


def only(
    where: Sequence[str] | None, table: Table, column: str, values: Iterable[str]
) -> tuple[str, ...]:
    """The filters, with any on this column replaced by one for these values."""
    rest = [each for each in where or () if table.find(each.partition("=")[0]) != column]
    whole = [one_line(value) for value in values]
    apart = whole if any("," in value for value in whole) else [",".join(whole)]
    return (*rest, *(f"{one_line(column)}={value}" for value in apart))


def within(table: Table, days: Array, options: Selection) -> Array:
    """Which dates are from `since` to `until`. A row without one is kept."""
    first, last = (np.datetime64(day or "NaT", "D") for day in (options.since, options.until))
    kept = ~((days < first) | (days > last))
    if not kept.any():
        asked = {"--since": options.since, "--until": options.until}
        raise InputError(
            f"{table.name}: its dates run from {days.min()} to {days.max()}, so "
            f"{' '.join(f'{flag} {day}' for flag, day in asked.items() if day)} keeps none. "
            "Choose a period among them."
        )
    return kept


def _plain(value: str) -> str:
    """Without letter case and spacing, or the leading zeros that a spreadsheet drops."""
    text = one_line(unicodedata.normalize("NFKC", value).casefold())
    return text.lstrip("0") or "0" if text.isdecimal() else text


def selected(table: Table, dates: list[str], selection: Selection) -> Table:
    """The rows of data that the user wants. Any period is of the first of the `dates`."""
    table = data_rows(table, dated=_dated_rows(table, dates, selection.date_format))
    table = table.kept(matching(table, filters_of(table, selection)))
    if not (selection.since or selection.until):
        return table
    if not dates:
        raise InputError(f"{table.name}: has no dates, so since and until have no use. Drop them.")
    days = dates_in(table, dates[0], dates, selection.date_format).astype("datetime64[D]")
    return table.kept(within(table, days, selection))


def _dated_rows(table: Table, dates: list[str], date_format: str | None) -> pd.Series | None:
    flags = [looks_dated(table.cells[column], date_format) for column in dates]
    dated = pd.concat(flags, axis="columns").any(axis="columns") if flags else None
    return dated if dated is not None and dated.any() else None
