"""Several rows for one date and group: what they probably are, and the options that read them."""

from contextlib import suppress

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.advice import Changes
from epitide.reader.layouts import roles
from epitide.reader.layouts.groups import label_columns
from epitide.reader.layouts.rows import Rows
from epitide.reader.layouts.selection import only
from epitide.reader.layouts.totals import Evidence, totals_among
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.options import ReadOptions
from epitide.reader.tables.dates import parse_dates
from epitide.reader.tables.numbers import lenient_numbers
from epitide.reader.tables.table import Table, row_keys
from epitide.reader.vocabulary import mentions
from epitide.wording import listed, one_line, quoted

_RISES_PER_FALL = 4  # from one version of a count to the next


def remedy(rows: Rows, keys: Array, options: ReadOptions) -> tuple[str, list[Changes]]:
    """What to do about rows with equal `keys`, in words and as options."""
    table, taken, count = rows.table, rows.taken, rows.counts["cases"] or ""
    split, counts = label_columns(table, keys, taken), lenient_numbers(table.cells[count])
    if not split:
        # Were it wrong, a file pasted twice would have every count doubled.
        listing = options.count_column is None and not mentions(count, vocabulary.LIKELY_COUNTS)
        advice = (
            "Delete the repeated rows, or use --sum to add them up, "
            "or --line-list if each row is a case."
        )
        return advice, [{"line_list": True}] * bool(listing and keys.max() < 0.8 * len(keys))
    for name in [name for name in split if roles.holds_dates(table, name, None)][:1]:
        others = table.cells[[each for each in split if each != name]]
        return _of_dated_rows(rows, name, row_keys(others, keys), options)
    lines = "".join(f"\n  {quoted(name)}: {listed(table.cells[name].unique())}" for name in split)
    advice = (
        f"These columns tell the rows apart:{lines}\nKeep one value with --where, fit each with "
        "--group-column, or add them up with --sum."
    )
    return advice, _of_labelled_rows(table, split, keys, counts, options)


def _of_dated_rows(
    rows: Rows, name: str, keys: Array, options: ReadOptions
) -> tuple[str, list[Changes]]:
    """Versions of a count come after its date and seldom fall, unlike each day's new cases."""
    table, count, later = rows.table, rows.counts["cases"] or "", rows.dates.days
    with suppress(InputError):
        later = parse_dates(table, table.cells[name], options.date_format).days
    order = np.argsort(later, kind="stable")
    changes = pd.Series(lenient_numbers(table.cells[count])[order]).groupby(keys[order]).diff()
    rising = (changes > 0).sum() >= _RISES_PER_FALL * (changes < 0).sum()
    versions = f"use --as-of-column {quoted(name)}"
    adding = f"use --line-list with --count-column {quoted(count)}"
    if rising and (later >= rows.dates.days).all():
        said = f"The rows are probably versions: {versions}. If each has new cases, {adding}."
        return said, [{"as_of_column": one_line(name)}]
    said = f"Each row probably has new cases: {adding}. If they are versions, {versions}."
    return said, [{"line_list": True, "count_column": one_line(count)}]


def _of_labelled_rows(
    table: Table, split: list[str], keys: Array, counts: Array, options: ReadOptions
) -> list[Changes]:
    """One value of what is measured; places as groups; and of the rest, any total."""
    cells, where, rows = table.cells, options.where, np.ones(len(keys), bool)
    parts = [name for name in split if not _holds_kinds(table, name)]
    for name in [name for name in split if name not in parts]:
        value = _likeliest(cells[name][rows], counts[rows])
        rows &= (cells[name] == value).to_numpy()
        where = only(where, table, name, [value])
    places = [name for name in parts if mentions(name, vocabulary.PLACES)]
    main = places or parts[: not options.group_columns and len(parts) > 1]
    narrow, others = where, [name for name in parts if name not in main]
    for total in totals_among(cells[parts][rows], keys[rows], counts[rows], 0 * keys[rows]):
        name, sure = total.columns[0], total.evidence == Evidence.SURE
        if sure and total.whole is not None and total.columns == [name] and name in others:
            narrow = only(narrow, table, name, [cells[name][rows].iloc[total.whole]])
            others.remove(name)

    def choice(filters: tuple[str, ...] | None, columns: list[str], **more: bool) -> Changes:
        groups = (*options.group_columns, *map(one_line, columns))
        changes = {"where": filters} if filters != options.where else {}
        grouping = {"group_column": groups if len(groups) > 1 else groups[0]} if columns else {}
        return changes | grouping | more

    choices = [choice(narrow, [n for n in parts if n in main + others]), choice(where, parts)]
    if others and (main or options.group_columns):
        choices.append(choice(narrow, main, sum=True))
    return [each for k, each in enumerate(choices) if each not in choices[:k]]


def _holds_kinds(table: Table, column: str) -> bool:
    values = table.cells[column].unique()[:SAMPLE_ROWS]
    by_name = mentions(column, vocabulary.KINDS) and not mentions(column, vocabulary.PLACES)
    measures = sum(mentions(value, vocabulary.MEASURES) for value in values)
    return by_name or 2 * measures >= len(values)


def _likeliest(cells: pd.Series, counts: Array) -> str:
    """The value that is likeliest to mark new counts."""
    fractional = pd.Series(counts % 1 > 0).groupby(cells.to_numpy(), sort=False).any()
    values = map(str, fractional.index)
    return min(values, key=lambda value: (fractional[value], vocabulary.unlikeliness(value)))
