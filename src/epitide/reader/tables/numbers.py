"""Numbers. One convention for decimals and thousands holds for a whole column."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.limits import SAMPLE_ROWS
from epitide.reader.tables.table import Table
from epitide.wording import counted, quoted

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "nat", "null", "missing", ".", "..", "..."}
    | {"*", "**", "suppressed", "-", "--", "\N{EN DASH}", "\N{EM DASH}"}
)
NUMBER = re.compile("[-+\u2212]?[.,]?\\d[\\d.,'\u2019 \u00a0\u2009\u202f]*(?:[eE][-+]?\\d+)?")
HIDDEN = re.compile(
    r"(?i)(?:(<=|\u2264|=<)|(<|(?:less|fewer) than|under|below)|(\d{1,6}) ?(?:-|\u2013|to))"
    r" ?(\d{1,6})"
)
_WITHHELD = ("*", "**", "suppressed")  # missing, and not zero or reported later
_FEWEST_HIDDEN = 20  # counts below a limit, among which a zero would be expected

_OTHER_MARK = {",": ".", ".": ","}
_MARK_NAME = {",": "comma", ".": "point"}
_INDIAN_GROUPING = r"[1-9]\d?(?:,\d\d)+,\d{3}"
_LARGEST_COUNT = 1e12
_ROUNDING = 1e-6  # what arithmetic in a spreadsheet may leave on a whole number


def is_missing(cells: pd.Series) -> pd.Series:
    return cells.str.lower().isin(MISSING)


def is_count(cell: str) -> bool:
    """Whether it is written like one, be it shown or hidden."""
    return bool(NUMBER.fullmatch(cell) or HIDDEN.fullmatch(cell))


def parse_numbers(table: Table, column: str) -> Array:
    """Floats, with NaN for missing cells."""
    return _parse(table, column, None, counts=False)


def parse_counts(table: Table, column: str, thousands: str | None = None) -> Array:
    """Whole numbers of either sign as floats, with NaN for missing cells."""
    values = _parse(table, column, thousands, counts=True)
    whole = np.round(values) + 0.0  # never a negative zero
    table.refuse_cells(
        column,
        np.abs(values - whole) > _ROUNDING,
        "has a fraction. A count model would misjudge rates and averages, "
        "so give the raw counts (--count-column chooses another column).",
    )
    huge = np.abs(whole) > _LARGEST_COUNT
    table.refuse_cells(column, huge, "is too large to be a count. Correct the cell.")
    return whole


def parse_ranges(
    table: Table, column: str, thousands: str | None = None, *, whole: bool = True
) -> tuple[Array, Array]:
    """The least that each count can be, and its slack: by how much it may be more.

    The slack is 3 for `1-4`, 0 for a plain number, and infinite for `*`.
    """
    cells = table.cells[column]
    codes, spellings = pd.factorize(cells)
    maybe = np.flatnonzero(~spellings.str.isdecimal())
    matches = {at: match for at in maybe if (match := HIDDEN.fullmatch(spellings[at]))}
    hidden = np.isin(codes, list(matches))
    shown = replace(table, cells=table.cells.assign(**{column: cells.mask(hidden, "")}))
    counts = parse_counts(shown, column, thousands) if whole else parse_numbers(shown, column)
    ranges = np.full((len(spellings), 2), np.nan)
    ranges[spellings.str.lower().isin(_WITHHELD)] = 0, np.inf
    # Agencies mostly show zeros and hide only what could identify someone.
    least = int((counts == 0).any() or hidden.sum() < _FEWEST_HIDDEN)
    for at, match in matches.items():
        most = int(match[4]) - bool(match[2])
        ranges[at] = int(match[3]) if match[3] else min(least, most), most
    lower, upper = ranges[codes].T
    odd = (upper < lower) | (upper < 0)
    table.refuse_cells(column, odd, "is no range of counts. Correct the cell.")
    if hidden.any():
        at = hidden.argmax()
        why = "" if least or HIDDEN.findall(cells.iloc[at])[0][2] else ", since no zero is shown"
        table.note(
            f"{counted(int(hidden.sum()), 'count')} hidden, and taken as censored: "
            f"{quoted(cells.iloc[at])} is from {lower[at]:.0f} to {upper[at]:.0f}{why}."
        )
    return np.where(np.isnan(lower), counts, lower), np.nan_to_num(upper - lower, posinf=np.inf)


def lenient_numbers(cells: pd.Series) -> Array:
    """For working out a layout: NaN for what is no number, and never a refusal."""
    codes, spellings = pd.factorize(cells)
    readings = [_read(pd.Series(spellings, dtype="str"), mark) for mark in ",."]
    readings = [np.where(np.isfinite(values), values, np.nan) for values in readings]
    return min(readings, key=lambda values: (values % 1 != 0).sum())[codes]


def as_digits(cells: pd.Series) -> pd.Series:
    """For years and the like, which a spreadsheet may have written as 2020.0 or 2,020."""
    if cells.str.isdecimal().all():
        return cells
    values = lenient_numbers(cells)
    whole = (values % 1 == 0) & (np.abs(values) < _LARGEST_COUNT)
    return cells.mask(whole, np.where(whole, values, 0).astype(int).astype(str))


def _parse(table: Table, column: str, thousands: str | None, *, counts: bool) -> Array:
    codes, distinct = pd.factorize(table.cells[column])
    spellings = pd.Series(distinct, dtype="str")
    text = spellings.str.normalize("NFKC").str.replace("\u2212", "-").str.replace("\u2019", "'")
    present = ~is_missing(spellings).to_numpy()
    readings = {mark: _read(text, mark) for mark in thousands or ",."}
    failed = {mark: (present & ~np.isfinite(values))[codes] for mark, values in readings.items()}
    mark = min(failed, key=lambda mark: failed[mark].sum())
    table.refuse_cells(
        column,
        failed[mark],
        "is not a number, or is not written like the others. "
        "Put the number in its place, or leave the cell empty if it is unknown.",
    )
    if thousands is None and not failed[_OTHER_MARK[mark]].any():
        twofold = present & (readings[","] != readings["."])
        if twofold.any():
            example = spellings[twofold].iloc[0]
            written = "," if "," in text[twofold].iloc[0] else "."
            grouped = readings[written]
            verdict = _groups_thousands(
                table, written, grouped[twofold], grouped[present & ~twofold], counts=counts
            )
            if verdict is None:
                raise _ambiguous(table, column, twofold[codes], written, counts=counts)
            mark = written if verdict else _OTHER_MARK[written]
            if verdict:
                table.note(
                    f"The {_MARK_NAME[mark]} groups thousands: "
                    f"{quoted(example)} is {grouped[twofold][0]:.0f}."
                )
    return readings[mark][codes]


def _read(text: pd.Series, thousands: str) -> Array:
    """The values if `thousands` groups digits and the other mark is decimal, else NaN."""
    decimal = _OTHER_MARK[thousands]
    gap = f"[{thousands}' ]"
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|{_INDIAN_GROUPING})"
    number = rf"[-+]?(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)"
    exponent = rf"[-+]?\d+(?:[{decimal}]\d*)?[eE][-+]?\d{{1,3}}"
    valid = text.where(text.str.fullmatch(f"(?:{number}|{exponent})"))
    plain = valid.str.replace(gap, "", regex=True).str.replace(decimal, ".")
    return pd.to_numeric(plain, errors="coerce").to_numpy(float)


def _groups_thousands(
    table: Table, mark: str, marked: Array, plain: Array, *, counts: bool
) -> bool | None:
    """Whether the mark in cells like 1.234 groups thousands, or None if the file leaves it open.

    `marked` holds those cells read as thousands, and `plain` the rest of the column.
    """
    elsewhere = _decimal_marks(table)
    if elsewhere == {_OTHER_MARK[mark]}:
        return True
    continental = table.delimiter == ";"
    if not counts:
        if mark == "." or mark in elsewhere or continental:
            return False
        return True if table.delimiter == "," else None
    if mark == "," and not continental and mark not in elsewhere:
        return True
    if mark in elsewhere:
        return None
    if not (marked % 1000).any():  # 12.000 is twelve, unless other cells go without decimals
        return len(plain) > 0 or None
    if not plain.any():
        return continental or None
    # 987 beside 1.012 is a count passing a thousand; 150 beside 133.143 is an average.
    largest = np.abs(plain).max()
    return bool(largest < 1000 and np.abs(marked).min() <= 10 * largest) or None


def _decimal_marks(table: Table) -> set[str]:
    """The marks that some cell of the table can only be using for decimals."""
    sample = pd.Series(table.cells.head(SAMPLE_ROWS).to_numpy().ravel(), dtype="str")
    return {
        mark
        for mark, other in _OTHER_MARK.items()
        if sample.str.fullmatch(rf"-?(?:0[{mark}]\d+|[\d{other}]+[{mark}](?:\d\d?|\d{{4,}}))").any()
    }


def _ambiguous(table: Table, column: str, rows: Array, mark: str, *, counts: bool) -> InputError:
    remedy = "Write the numbers with a decimal point, and without grouping."
    if counts:
        remedy = (
            f"Use --thousands '{mark}' if it groups thousands. "
            "If these are rates or averages, give the raw counts instead."
        )
    cause = f"has a {_MARK_NAME[mark]} that could group thousands or mark a fraction."
    message = table.fault(column, rows, f"{cause} {remedy}")
    return NeedsOptionsError(message, {"thousands": mark})
