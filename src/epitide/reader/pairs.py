"""A line list's pairs of dates, such as of onset and of report."""

from dataclasses import dataclass
from itertools import islice, permutations

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError, advised
from epitide.reader.layouts.double_counting import refuse_totals
from epitide.reader.layouts.groups import label_columns
from epitide.reader.layouts.header import with_header
from epitide.reader.layouts.roles import holds_dates
from epitide.reader.layouts.selection import selected, within
from epitide.reader.limits import MAX_DELAY
from epitide.reader.notes import placed
from epitide.reader.options import Selection
from epitide.reader.steps import on_one_weekday
from epitide.reader.tables.dates import dates_in
from epitide.reader.tables.numbers import parse_counts
from epitide.reader.tables.source import Source, cell_reader
from epitide.reader.tables.table import Table, row_keys
from epitide.wording import counted, listed, one_line, quoted

MOST_MISTYPED = 0.1  # of the rows

_MOST_OFFERED = 6


class PairOptions(Selection):
    from_column: str | None = None
    to_column: str | None = None
    count_column: str | None = None


@dataclass(frozen=True)
class Pairs:
    name: str
    first: Array  # datetime64[D]
    second: Array
    cases: Array
    rows: Array
    notes: list[str]

    @property
    def days(self) -> Array:
        return (self.second - self.first).astype(int)

    def kept(self, which: Array) -> "Pairs":
        first, second, cases, rows = (
            each[which] for each in (self.first, self.second, self.cases, self.rows)
        )
        return Pairs(self.name, first, second, cases, rows, self.notes)


def read_pairs(source: Source, options: PairOptions) -> Pairs:
    """Rows that lack either date are left out. `since` and `until` are of the first date."""
    cells = cell_reader(source)
    return advised(lambda each: _pairs(with_header(cells(each), _named(each)), each), options)


def _named(options: PairOptions) -> list[str]:
    return [name for name in (options.from_column, options.to_column) if name]


def _pairs(table: Table, options: PairOptions) -> Pairs:
    columns = _columns(table, options)
    table = selected(table, columns, options.model_copy(update={"since": None, "until": None}))
    first, second = (
        dates_in(table, name, columns, options.date_format).astype("datetime64[D]")
        for name in columns
    )
    if not _named(options) and (second < first).sum() > (second > first).sum():
        first, second, columns = second, first, columns[::-1]
    table.note(f"Took the delay from column {quoted(columns[0])} to {quoted(columns[1])}.")
    kept = within(table, first, options)
    table, first, second = table.kept(kept), first[kept], second[kept]
    cases, whole = _cases(table, options), ~np.isnat(first) & ~np.isnat(second)
    if options.count_column:
        keys = row_keys(table.cells[columns])
        split = label_columns(table, keys, [*columns, table.find(options.count_column)])
        refuse_totals(table, split, keys, cases, 0 * keys, options)
    if not whole.all():
        table.note(
            f"Left out {counted(int((~whole).sum()), 'row')} without both dates, beginning with "
            f"row {table.cells.index[(~whole).argmax()]}."
        )
    first, second, rows = first[whole], second[whole], table.cells.index.to_numpy()[whole]
    days = (second - first).astype(int)
    odd = np.abs(days) > MAX_DELAY
    if odd.sum() > MOST_MISTYPED * len(days) or (days < 0).sum() > (days > 0).sum():
        at = (odd if odd.sum() > MOST_MISTYPED * len(days) else days < 0).argmax()
        raise table.refusal(
            rows[at],
            f"the delay from {first[at]} to {second[at]} is {days[at]} days, and too many are "
            f"negative or over {MAX_DELAY} to be slips. Check the columns, or swap --from-column "
            "and --to-column.",
        )
    if len(starts := np.unique(first)) > 2 and on_one_weekday(starts):
        raise InputError(
            f"{table.name}: every date in column {quoted(columns[0])} is the same weekday, so they "
            "look like weeks. Give the days themselves."
        )
    notes = placed(table.name, table.notes)
    return Pairs(table.name, first, second, cases[whole], rows, notes).kept(cases[whole] > 0)


def _columns(table: Table, options: PairOptions) -> list[str]:
    given = [
        name and table.require(name, f"Give one of them to {flag}.")
        for name, flag in (
            (options.from_column, "--from-column"),
            (options.to_column, "--to-column"),
        )
    ]
    others = [
        name
        for name in table.columns
        if name not in given and holds_dates(table, name, options.date_format)
    ]
    if not all(given) and len(others) != given.count(None):
        lacking = [key for key in ("from_column", "to_column") if not getattr(options, key)]
        orders = islice(permutations(map(one_line, others), len(lacking)), _MOST_OFFERED)
        raise NeedsOptionsError(
            f"{table.name}: it needs two columns of dates, and has the columns "
            f"{listed(table.columns)}. Name them with --from-column and --to-column.",
            *(dict(zip(lacking, names, strict=True)) for names in orders),
        )
    if given[0] and given[0] == given[1]:
        raise InputError(f"{table.name}: --from-column and --to-column are the same. Give two.")
    return [name or others.pop(0) for name in given]


def _cases(table: Table, options: PairOptions) -> Array:
    if options.count_column is None:
        return np.ones(len(table.cells))
    column = table.require(options.count_column, "Give one of them to --count-column.")
    cases = parse_counts(table, column)
    table.refuse_cells(column, ~(cases >= 0), "is empty or negative. Give the number of cases.")
    return cases
