"""Rows that are the total of other rows, and would count their cases twice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader import vocabulary
from epitide.reader.languages import is_country
from epitide.reader.table import joined, numbered
from epitide.reader.vocabulary import mentions

_USUALLY = 0.9  # of the dates, since a file may have slips
_UNASSIGNED = 0.1  # the share by which a total may exceed its listed parts
_FEWEST_DATES, _FEWEST_CASES = 3, 20  # for sums to agree by more than chance
_MOST_DATES, _MOST_CELLS, _MOST_PAIRED = 600, 2_000_000, 300
_AGES = re.compile(r"(?i)[a-z_ ]*?([<>\u2264\u2265]=?|under)? ?(\d+)(?:[-\u2013_a-z ]+(\d+))?(\D*)")


@dataclass(frozen=True)
class Total:
    """The `rows` that hold totals, by their labels in `columns`.

    One that is not `sure` is only larger than all the rest. `whole` is a row of the largest, which
    is `grand` if it holds all the parts.
    """

    columns: list[str]
    names: list[str]
    rows: Array
    whole: int
    sure: bool
    grand: bool

    @property
    def national(self) -> bool:
        """Whether it is named like a country among places that are not."""
        return not self.sure and is_country(self.names[0])


def totals_among(labels: pd.DataFrame, keys: Array, counts: Array, slack: Array) -> Iterator[Total]:
    """Rows with equal `keys` are parts of one count, and `labels` tell those apart."""
    columns = list(labels.columns)
    for own in [[name] for name in columns] + [columns] * (len(columns) > 1):
        rest = labels.drop(columns=own).set_axis(range(len(columns) - len(own)), axis="columns")
        cells = numbered(rest.assign(keys=keys))
        parts, names = pd.factorize(joined(labels[own]))
        shared = np.bincount(cells)[cells] > 1
        if len(names) < 2 or not shared.any():
            continue
        low, play, present = _matrices(cells[shared], parts[shared], counts[shared], slack[shared])
        found, sure = _judged(list(names[: low.shape[1]]), low, play, present)
        if len(found):
            rows, sizes = np.isin(parts, found) & shared, low.sum(axis=0)
            largest = found[sizes[found].argmax()]
            whole = int((rows & (parts == largest)).argmax())
            beside = low[present[:, largest] > 0].sum(axis=0)
            grand = beside[largest] >= 0.99 * (beside.sum() - beside[found].sum())
            yield Total(own, list(names[found]), rows, whole, sure, bool(grand))


def _matrices(cells: Array, parts: Array, counts: Array, slack: Array) -> list[Array]:
    """Counts, their slack and their presence, as (date, part) for an even sample of dates."""
    distinct, width = np.unique(cells), parts.max() + 1
    most = min(_MOST_DATES, max(_MOST_CELLS // width, _FEWEST_DATES))
    sample = distinct[np.unique(np.linspace(0, len(distinct) - 1, most).astype(int))]
    taken = np.isin(cells, sample)
    slots = np.searchsorted(sample, cells[taken]) * width + parts[taken]
    weights = np.nan_to_num([counts[taken], slack[taken], ~np.isnan(counts[taken])], posinf=0)
    return [np.bincount(slots, each, len(sample) * width).reshape(-1, width) for each in weights]


def _judged(names: list[str], low: Array, slack: Array, present: Array) -> tuple[Array, bool]:
    """The parts that are totals, and whether that is sure."""
    others, play = low.sum(axis=1)[:, None] - low, slack.sum(axis=1)[:, None]
    compared = (present > 0) & (slack == 0) & (low + others > 0)

    def usually(holds: Array) -> Array:
        return (holds & compared).sum(axis=0) >= np.maximum(_USUALLY * compared.sum(axis=0), 1)

    sizes, largest = low.sum(axis=0), usually(low >= low.max(axis=1)[:, None])
    remainder = np.array([mentions(name, vocabulary.REMAINDERS) for name in names])
    named = np.array([mentions(name, vocabulary.SUMS) for name in names]) & ~remainder
    found = named & ~named.all()  # as are total_cases and total_deaths
    found |= largest & ~remainder & [mentions(name, vocabulary.WHOLES) for name in names]
    ages = [_ages(name) for name in names] if len(names) <= _MOST_PAIRED else []
    for k, outer in enumerate(ages):
        inner = [j for j, each in enumerate(ages) if outer and each and _contains(outer, each)]
        found[k] |= bool(inner) and sizes[k] >= sizes[inner].sum() * _USUALLY / 2 ** (
            len(inner) > 1
        )
    ample = (compared.sum(axis=0) >= _FEWEST_DATES) & (sizes >= _FEWEST_CASES)
    ample &= np.array([not each for each in ages] or True) & ((sizes > 0).sum() > 2)
    top = np.arange(len(names)) == sizes.argmax()
    above = usually(low >= others) & top
    # Women are about as many as men and the unknown together, so near is not enough there.
    spread = np.sort(sizes)[-2:][0] <= 0.75 * sizes.max()
    near = usually(low <= (others + play) * (1 + _UNASSIGNED * spread))
    found |= ample & above & near
    if len(names) <= _MOST_PAIRED:
        found |= ample & _subtotals(low[(play[:, 0] == 0)])
    if found.any():
        return np.flatnonzero(found), True
    places = [name for name, size in zip(names, sizes * ~top * ~remainder, strict=True) if size]
    if above.any() and places and is_country(names[sizes.argmax()]):
        return np.flatnonzero(above & (np.mean([*map(is_country, places)]) < 0.5)), False
    return np.flatnonzero(above & ample), False


def _subtotals(counts: Array) -> Array:
    """Which columns are exactly the sum of two or more smaller ones."""
    found, order = np.zeros(counts.shape[1], bool), np.argsort(counts.sum(axis=0), kind="stable")
    if len(counts) < _FEWEST_DATES:
        return found
    basis, parts = np.zeros((len(counts), 0)), list[int]()
    for k in order:
        left = counts[:, k] - basis @ (basis.T @ counts[:, k])
        if (length := np.linalg.norm(left)) > 1e-7 * np.linalg.norm(counts[:, k]):
            basis = np.column_stack([basis, left / length])
            parts.append(k)
        elif 2 <= len(parts) < len(counts):
            used = np.linalg.lstsq(counts[:, parts], counts[:, k])[0].round(5)
            found[k] = set(used) <= {0, 1} and used.sum() >= 2
    return found


def _ages(name: str) -> tuple[float, float] | None:
    """The range of a label such as `00-14`, `A80+` or `<5`."""
    match = _AGES.fullmatch(name)
    if not match or vocabulary.MONTH_WORD.search(name):
        return None
    sign, first, last, after = match.groups()
    if last:
        return (int(first), int(last)) if int(first) <= int(last) < 1000 else None
    if sign and sign[0] not in ">\u2265":
        return 0, int(first) - 1
    return (int(first), np.inf) if sign or re.search(r"\+|plus|over|older", after) else None


def _contains(outer: tuple[float, float], inner: tuple[float, float]) -> bool:
    return outer != inner and outer[0] <= inner[0] and inner[1] <= outer[1]
