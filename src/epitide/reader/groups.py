"""The groups of a table, and the columns that tell apart rows of the same date and group."""

from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.errors import InputError
from epitide.reader import roles, vocabulary
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.limits import MAX_GROUPS, SAMPLE_ROWS
from epitide.reader.numbers import roughly
from epitide.reader.options import ReadOptions, Selection
from epitide.reader.table import Table, joined, numbered
from epitide.reader.totals import Total, totals_among
from epitide.reader.vocabulary import mentions
from epitide.reader.wording import counted, listed, one_line, quoted

_MOST_LABELS = 24  # columns that are tried


def groups_of(table: Table, columns: Sequence[str]) -> tuple[Array, list[str]]:
    """Each row's group as its place among the sorted names. Without columns, one is named ""."""
    if not columns:
        return np.zeros(len(table.cells), int), [""]
    cells = joined(table.cells[list(columns)])
    refuse_blanks(table, cells == "", columns[0])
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


def refuse_blanks(table: Table, blank: pd.Series, column: str) -> None:
    if blank.any():
        rows = blank.index[blank.to_numpy()].nunique() - 1
        others = f" (as in {counted(rows, 'more row')})" if rows else ""
        raise table.refusal(
            blank.idxmax(),
            f"has no value in column {quoted(column)}{others}, so its cases would be lost. "
            "Fill the cell in, or delete the row.",
        )


def splitting(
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
        return int(numbered(pd.DataFrame(columns).assign(keys=keys)).max()) + 1

    chosen, most = list[str](), distinct([])
    for name in sorted(found, key=lambda name: found[name][1])[:_MOST_LABELS]:
        if most < len(keys) and (more := distinct([*chosen, name])) > most:
            chosen, most = [*chosen, name], more
    for name in chosen[::-1]:
        if distinct(rest := [each for each in chosen if each != name]) == most:
            chosen = rest
    return [name for name in table.columns if name in chosen]


def repeats(
    table: Table, keys: Array, taken: Collection[str | None], count: str, options: ReadOptions
) -> tuple[str, list[Changes]]:
    """What to do about rows with equal `keys`, in words and as options."""
    split, counts = splitting(table, keys, taken), roughly(table.cells[count])
    if not split:
        # Were it wrong, a file pasted twice would have every count doubled.
        listing = options.count_column is None and not mentions(count, vocabulary.LIKELY_COUNTS)
        often = keys.max() < 0.8 * len(keys)
        advice = (
            "Delete the repeated rows, or use --sum to add them up, "
            "or --line-list if each row is a case."
        )
        return advice, [{"line_list": True}] * bool(listing and often)

    fixed: dict[str, object] = {}
    where, cells = list(options.where or ()), table.cells
    if versions := [name for name in split if roles.holds_dates(table, name, None)]:
        fixed["as_of_column"] = one_line(versions[0])
        said = f"The rows are probably versions: use --as-of-column {quoted(versions[0])}."
        return said, [fixed] * (options.as_of_column is None)
    kinds = [name for name in split if _holds_kinds(table, name)]
    rows = np.ones(len(keys), bool)
    for name in kinds:
        value = _likeliest(cells[name][rows], counts[rows])
        rows &= (cells[name] == value).to_numpy()
        where = only(where, table, name, [value])
    parts = [name for name in split if name not in kinds]
    places = [name for name in parts if mentions(name, vocabulary.PLACES)]
    main = places or parts[: not options.group_columns and len(parts) > 1]
    narrow, others = list(where), [name for name in parts if name not in main]
    for total in totals_among(cells[parts][rows], keys[rows], counts[rows], 0 * keys[rows]):
        if (
            total.sure
            and total.grand
            and len(total.columns) == 1
            and (name := total.columns[0]) in others
        ):
            narrow = only(narrow, table, name, [cells[name][rows].iloc[total.whole]])
            others.remove(name)

    def choice(filters: list[str], columns: list[str], **more: bool) -> Changes:
        grouped = (*options.group_columns, *map(one_line, columns))
        changes = {"where": tuple(filters)} if tuple(filters) != (options.where or ()) else {}
        return changes | ({"group_column": one_or_all(grouped)} if columns else {}) | more

    crossed = [name for name in parts if name in main or name in others]
    choices = [choice(narrow, crossed), choice(where, parts)]
    if others and (main or options.group_columns):
        choices.append(choice(narrow, main, sum=True))
    lines = [f"\n  {quoted(name)}: {listed(cells[name].unique())}" for name in split]
    grouping = f" {quoted(parts[0])}" if len(parts) == 1 else ""
    return (
        f"These columns tell the rows apart:{''.join(lines)}\nKeep one value with --where, fit "
        f"each with --group-column{grouping}, or add them up with --sum.",
        [each for k, each in enumerate(choices) if each not in choices[:k]],
    )


def one_or_all(names: tuple[str, ...]) -> str | tuple[str, ...]:
    return names[0] if len(names) == 1 else names


def only(where: Sequence[str], table: Table, column: str, values: Sequence[str]) -> list[str]:
    """The filters, with any on this column replaced by one for these values."""
    rest = [each for each in where if table.find(each.partition("=")[0]) != column]
    whole = [one_line(value) for value in values]
    apart = whole if any("," in value for value in whole) else [",".join(whole)]
    return rest + [f"{one_line(column)}={value}" for value in apart]


def refuse_totals(
    table: Table, split: list[str], keys: Array, counts: Array, slack: Array, options: Selection
) -> None:
    """Before rows are added up. Naming its values with `--where` vouches for a doubtful column."""
    vouched = {table.find(each.partition("=")[0]) for each in options.where or ()}
    for total in totals_among(table.cells[split], keys, counts, slack):
        if total.sure or (total.national and total.columns[0] not in vouched):
            raise _twice(table, total, options.where or ())
        table.notes.append(
            f"{listed(total.names)} in column {listed(total.columns)} exceeds all the others "
            "together. Check that it is not their total."
        )


def _twice(table: Table, total: Total, where: Sequence[str]) -> NeedsOptionsError:
    whole, choices = list(where), list[Changes]()
    for name in total.columns:
        cells = table.cells[name]
        whole = only(whole, table, name, [cells.iloc[total.whole]])
        totals = cells[total.rows].unique()
        parts = cells[~cells.isin(totals).to_numpy()].unique()
        # Elsewhere a blank, or a label of several columns' total, may mark a part.
        plain = len(total.columns) == 1 and all(totals)
        if (plain or not cells[~total.rows].isin(totals).any()) and len(parts) <= MAX_GROUPS:
            choices = [{"where": tuple(only(where, table, name, list(parts)))}]
    choices[:0] = [{"where": tuple(whole)}] * total.grand
    return NeedsOptionsError(
        f"{table.name}, row {table.cells.index[total.rows.argmax()]}: {listed(total.names)} in "
        f"column {listed(total.columns)} looks like a total of other rows, so adding them up "
        "would count cases twice. Keep the total or its parts with --where"
        + ("." if total.sure else ", or name every value there if it is no total."),
        *choices,
    )


def _plain(names: pd.Index) -> pd.Index:
    """Without what a slip of the hand changes."""
    lower = names.str.normalize("NFKC").str.casefold()
    return lower.str.replace(r"\s+", " ", regex=True).str.rstrip(".")


def _is_telling(name: str) -> bool:
    return mentions(name, vocabulary.PLACES | vocabulary.KINDS)


def _holds_kinds(table: Table, column: str) -> bool:
    values = table.cells[column].unique()[:SAMPLE_ROWS]
    measures = vocabulary.COUNTS | vocabulary.RATES | {"tests", "detections", "positivity"}
    by_name = mentions(column, vocabulary.KINDS) and not mentions(column, vocabulary.PLACES)
    return by_name or 2 * sum(mentions(value, measures) for value in values) >= len(values)


def _likeliest(cells: pd.Series, counts: Array) -> str:
    """The value that is likeliest to mark new counts."""
    fractional = pd.Series(counts % 1 > 0).groupby(cells.to_numpy(), sort=False).any()
    doubtful = vocabulary.RATES | vocabulary.TOTALS
    return min(
        map(str, fractional.index),
        key=lambda value: (
            fractional[value],
            not mentions(value, vocabulary.LIKELY_COUNTS),
            mentions(value, doubtful),
        ),
    )
