"""Which column holds the dates, which the counts, and which probably the groups."""

from collections.abc import Collection

import pandas as pd

from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.dates import DATE, looks_dated
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.numbers import NUMBER, is_missing
from epitide.reader.options import ReadOptions
from epitide.reader.table import Table, key, words
from epitide.reader.vocabulary import mentions
from epitide.reader.wording import listed, quoted

_DECIMALS = r"(?:.*[.,](?:\d\d?|\d{4,})|-?0[.,]\d+)"  # three digits could be thousands


def date_column(table: Table, options: ReadOptions, beside: Collection[str] = ()) -> str:
    if options.date_column is not None:
        return table.require(options.date_column, "Give one of them to --date-column.")
    taken = {key(name) for name in (options.count_column, options.group_column, *beside) if name}
    samples = {name: _present(table, name) for name in table.columns if key(name) not in taken}

    def dated(*, numeric: bool) -> list[str]:
        return [
            name
            for name, cells in samples.items()
            if _mostly(looks_dated(cells, options.date_format, numeric=numeric))
        ]

    # A number is a date only if its column says so, or if nothing else could be one.
    named = [name for name in samples if mentions(name, vocabulary.DATES)]
    written, numeric = dated(numeric=False), dated(numeric=True)
    found = (
        written
        or [name for name in numeric if name in named]
        or [name for name in numeric if not mentions(name, vocabulary.COUNTS)]
    )
    plainly = [name for name in samples if key(name) == "date" and not samples[name].empty]
    if plainly and not found:
        return table.require(plainly[0], "")
    if len(found) == 1:
        return found[0]
    if chosen := [name for name in plainly if name in found]:
        table.notes.append(f"Several columns hold dates: {listed(found)}. --date-column chooses.")
        return table.require(chosen[0], "")
    across = table.cells.iloc[0] if table.unnamed else table.columns
    if sum(DATE.fullmatch(cell) is not None for cell in across) > len(table.columns) / 2 > 2:
        raise InputError(f"{table.name}: the dates run across a row. Give each date a row.")
    if found:
        raise InputError(
            f"{table.name}: several columns hold dates: {listed(found)}. "
            "Choose one with --date-column."
        )
    raise InputError(
        f"{table.name}: no column holds dates. Its columns are {listed(table.columns)}. "
        "Name the one that does with --date-column, and an unusual format with --date-format."
    )


def count_column(table: Table, options: ReadOptions, taken: list[str | None]) -> str | None:
    """The column of counts, which a line list need not have."""
    if options.count_column is not None:
        return table.require(options.count_column, "Give one of them to --count-column.")
    if options.line_list:
        return None
    taken = [*taken, *table.past_header]
    samples = {name: _present(table, name) for name in table.columns if name not in taken}
    named = [name for name in samples if _named_as_count(name)]
    numeric = [
        name
        for name, cells in samples.items()
        if _mostly(cells.map(NUMBER.fullmatch).notna()) and not _named_as_label(name)
    ]
    whole = [name for name in numeric if not _mostly(_fractional(samples[name]))]
    digits = [name for name in named if samples[name].str.contains(r"\d").any()]
    found = [name for name in samples if name in whole or name in digits] or numeric or named
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(
            f"{table.name}: several columns could hold the counts: {listed(found)}. "
            "Choose one with --count-column."
        )
    raise InputError(
        f"{table.name}: no column holds counts. Its columns are {listed(table.columns)}. "
        "Name the one that does with --count-column, or use --line-list if each row is a case."
    )


def repeat_remedy(table: Table, keys: pd.DataFrame, taken: list[str | None]) -> str:
    """What to do about repeated `keys`: name the column that best tells the rows apart."""
    others = [name for name in table.columns if name not in taken and not _named_as_count(name)]
    sizes = {name: table.cells[name].nunique() for name in others}
    for name in sorted(others, key=sizes.__getitem__):
        recurring = 1 < sizes[name] <= len(keys) / 2
        if recurring and not keys.assign(other=table.cells[name].array).duplicated().any():
            if "group" in keys:
                return (
                    f"Column {quoted(name)} splits the groups further. Keep one of its values, "
                    "or add the rows up with --line-list and --count-column."
                )
            if holds_dates(table, name, None):
                return f"The rows are probably versions: use --as-of-column {quoted(name)}."
            return f"The rows are probably groups: use --group-column {quoted(name)}."
    return (
        "Delete the repeated rows, name their groups with --group-column, "
        "or use --line-list if each row is a case."
    )


def holds_dates(table: Table, column: str, date_format: str | None) -> bool:
    """Whether most of its cells are written as dates, and not as plain numbers."""
    return _mostly(looks_dated(_present(table, column), date_format, numeric=False))


def _present(table: Table, column: str) -> pd.Series:
    cells = table.cells[column]
    return cells[~is_missing(cells)].head(SAMPLE_ROWS)


def _mostly(flags: pd.Series) -> bool:
    return len(flags) > 0 and flags.mean() >= 0.5


def _fractional(cells: pd.Series) -> pd.Series:
    return cells.str.fullmatch(_DECIMALS) & ~cells.str.contains(r"[.,]0+$")


def _named_as_count(name: str) -> bool:
    others = vocabulary.RATES | {"id", "date"}
    return mentions(name, vocabulary.COUNTS) and not mentions(name, others)


def _named_as_label(name: str) -> bool:
    """Like `week` or `case_id`, but not like `tests_per_day`."""
    found = words(name)
    return 0 < len(found) <= 2 and not vocabulary.LABELS.isdisjoint(found)
