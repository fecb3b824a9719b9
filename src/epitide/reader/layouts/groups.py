"""The groups of a table, and the columns that tell apart rows of the same date and group."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import vocabulary
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.layouts import roles
from epitide.reader.layouts.selection import only
from epitide.reader.limits import MAX_GROUPS, SAMPLE_ROWS
from epitide.reader.options import Selection
from epitide.reader.tables.table import Table, joined, row_keys
from epitide.reader.vocabulary import mentions
from epitide.wording import counted, listed, quoted

_MOST_NAMED = 60  # values in a command that is suggested
_MOST_LABELS = 24  # columns that are tried


def groups_of(table: Table, columns: Sequence[str], options: Selection) -> tuple[Array, list[str]]:
    """Each row's group as its place among the sorted names. Without columns, one is named ""."""
    if not columns:
        return np.zeros(len(table.cells), int), [""]
    cells = joined(table.cells[list(columns)])
    named = [value for value in table.cells[columns[0]].unique()[: _MOST_NAMED + 2] if value]
    choices = [{"where": only(options.where, table, columns[0], named)}]
    few = len(columns) == 1 and 0 < len(named) <= _MOST_NAMED
    refuse_blanks(table, cells == "", columns[0], *choices * few)
    if (size := cells.nunique()) > MAX_GROUPS:
        raise InputError(
            f"{table.name}: column {listed(columns)} has {size:,} groups, and the limit is "
            f"{MAX_GROUPS:,}. Keep fewer with --where, or choose another --group-column."
        )
    codes, spellings = pd.factorize(cells)
    merged, groups = pd.factorize(spellings.str.normalize("NFC"), sort=True)
    codes = merged[codes]
    if (plain := _plain(groups)).has_duplicates:
        alike = np.flatnonzero(plain == plain[plain.duplicated()][0])
        rarest = alike[np.bincount(codes)[alike].argmin()]
        raise table.refusal(
            cells.index[(codes == rarest).argmax()],
            f"the groups {listed(groups[alike])} look like one. Spell each group in one way.",
        )
    return codes, list(groups)


def refuse_blanks(table: Table, blank: pd.Series, column: str, *choices: Changes) -> None:
    """Any `choices` leave such rows out on purpose."""
    if blank.any():
        rows = blank.index[blank.to_numpy()].nunique() - 1
        others = f" (as in {counted(rows, 'more row')})" if rows else ""
        raise NeedsOptionsError(
            f"{table.name}, row {blank.idxmax()}: has no value in column {quoted(column)}{others}, "
            "so its cases would be lost. Fill the cell in, or delete the row."
            + " Or leave such rows out, if you mean to."
            * bool(choices),
            *choices,
        )


def label_columns(
    table: Table, keys: Array, taken: Collection[str | None], *, recurring: bool = True
) -> list[str]:
    """The fewest columns of labels that best tell apart rows with equal `keys`.

    Of two that say the same, as a region's name and its code do, the one in words is taken.
    """
    found: dict[str, tuple[Array, tuple[bool, bool, int, float]]] = {}
    for name in [name for name in table.columns if name not in taken][: 10 * _MOST_LABELS]:
        codes, values = pd.factorize(table.cells[name])
        alike, values = pd.factorize(_plain(values))
        size, sample = len(values), pd.Series(values[:SAMPLE_ROWS], dtype="str")
        if 1 < size <= len(keys) / (1 + recurring) and not roles.is_measure(table, name):
            worded = sample.str.contains(r"[^\d.,]").mean() > 0.5
            rank = (not worded, not _is_telling(name), size, -sample.str.len().mean() // 4)
            found[name] = alike[codes], rank

    def distinct(names: Sequence[str]) -> int:
        columns = {k: found[name][0] for k, name in enumerate(names)}
        return int(row_keys(pd.DataFrame(columns).assign(keys=keys)).max()) + 1

    chosen, most = list[str](), distinct([])
    for name in sorted(found, key=lambda name: found[name][1])[:_MOST_LABELS]:
        if most < len(keys) and (more := distinct([*chosen, name])) > most:
            chosen, most = [*chosen, name], more
    for name in chosen[::-1]:
        if distinct(rest := [each for each in chosen if each != name]) == most:
            chosen = rest
    return [name for name in table.columns if name in chosen]


def _plain(names: pd.Index) -> pd.Index:
    """Without what a slip of the hand changes."""
    lower = names.str.normalize("NFKC").str.casefold()
    return lower.str.replace(r"\s+", " ", regex=True).str.rstrip(".")


def _is_telling(name: str) -> bool:
    return mentions(name, vocabulary.PLACES | vocabulary.KINDS)


def group_cells(
    table: Table, groups: list[str], columns: Sequence[str], taken: str
) -> pd.Series | None:
    """A side table's names of groups: in the column named as in the counts, or that has them."""
    if not columns and groups == ["all"]:
        return None
    cells = {
        name: table.cells[name].str.normalize("NFC") for name in table.columns if name != taken
    }
    own = [table.find(name) for name in table.named(columns)]
    if len(own) > 1 and all(own):
        return joined(table.cells[own]).str.normalize("NFC")
    named = next(filter(None, own), None) or table.find("group")
    best = max(
        cells, key=lambda name: (cells[name].isin(groups).sum(), name == named), default=None
    )
    return cells[best] if best and cells[best].isin(groups).any() else cells.get(named or "")
