"""Telling rows of data from the totals, notes and broken rows among them."""

from dataclasses import replace

import pandas as pd

from epitide.errors import InputError
from epitide.reader.tables.numbers import NUMBER
from epitide.reader.tables.table import Table
from epitide.wording import counted, quoted

_TOTAL = (
    r"(?i)(grand |sub-?)?(totals?|totale|totaal|sum|summe|gesamt|insgesamt)"
    r"( cases| \d{4}| \(.*\))?[ :*]*"
)
_FOOTNOTE = (
    r"(?is)(\*|# |```|©|(data )?(sources?|notes?|quelle|stand|exported|generated)\s*(:|$)"
    r"|(last )?updated?\b).*"
)
_SENTENCE = r"(?s)\S+( \S+){4}.*|\S+ .*\."
_MANGLED_DATE = r"\d+[-/.]\d+[-/.]"


def data_rows(table: Table, *, dated: pd.Series | None = None, count: str | None = None) -> Table:
    """Skip the remarks, with a note, and refuse rows of data that are broken.

    `dated` marks the rows that hold a date, which are always data. Any other row is skipped only
    if nothing can be lost with it, as when its `count` is no number. Else it stays, to be refused.
    """
    rows = table.cells if dated is None else table.cells[~dated]
    if not rows.empty:
        label = _labels(rows)
        total = label.str.fullmatch(_TOTAL)
        total &= total.sum() < len(table.cells)  # else it names the only group
        wordy = ~rows.apply(lambda cells: cells.str.match(_MANGLED_DATE)).any(axis="columns")
        sentence = wordy & label.str.fullmatch(_SENTENCE) & ((rows != "").sum(axis="columns") == 1)
        header = ((rows == table.columns) | (rows == "")).all(axis="columns")

        remark = header | (total & (dated is not None))
        if count is not None:
            remark |= sentence | (wordy & ~rows[count].str.contains(r"\d"))
        footnote = total | sentence | label.str.fullmatch(_FOOTNOTE)
        data = table.cells.index.difference(rows.index[remark | footnote])
        remark |= footnote & (rows.index > data.to_numpy().max(initial=0))
        table = _skip(table, label[remark])
    _check_widths(table)
    return table


def _labels(rows: pd.DataFrame) -> pd.Series:
    """Each row's first cell that is neither empty nor a plain number."""
    label = rows.iloc[:, 0]
    for _, cells in rows.items():
        label = label.mask(label.str.fullmatch(f"(?:{NUMBER.pattern})?") & (cells != ""), cells)
    return label


def _skip(table: Table, labels: pd.Series) -> Table:
    if labels.empty:
        return table
    if len(labels) == len(table.cells):
        raise InputError(f"{table.name}: has no rows of data. Check that it was saved in full.")
    table.note(
        f"Skipped {counted(len(labels), 'row')} of totals or notes, "
        f"beginning with row {labels.index[0]} ({quoted(labels.iloc[0])})."
    )
    return replace(table, cells=table.cells.drop(index=labels.index))


def _check_widths(table: Table) -> None:
    """A separator too many shifts a row's cells, and a last row too short was cut off."""
    if table.widths is None:
        return
    widths = table.widths[table.cells.index]
    usual = widths.mode().min()
    expected = table.header_width or usual
    spilled = widths > max(usual, expected)
    for column in table.past_header:
        spilled |= table.cells[column].str.match(r"\d")
    if spilled.any():
        row = spilled.idxmax()
        raise table.refusal(
            row,
            f"has {widths[row]} cells where the table has {expected}. Put quotation marks "
            f"around any cell that holds {quoted(table.delimiter)}, and name every column.",
        )
    if (last := widths.index[-1]) == table.unfinished_row and widths[last] < usual:
        raise table.refusal(
            last, "stops short, so the file looks cut off. Save it again, or delete the row."
        )
    if last == table.unfinished_row:
        table.note(f"No line break ends the file. Check that row {last} is not cut off.")
