"""Rows that are the total of other rows, and would count their cases twice."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader import vocabulary
from epitide.reader.tables.languages import is_country
from epitide.reader.tables.table import joined, row_keys
from epitide.reader.vocabulary import mentions, words

USUALLY = 0.9  # of the dates, since a file may have slips
_UNASSIGNED = 0.1  # the share by which a total may exceed its listed parts
CLOSE = 0.02  # within which two ways to add up the same cases agree
FEWEST_DATES, FEWEST_CASES = 3, 20  # for sums to agree by more than chance
_MOST_DATES, _MOST_CELLS, _MOST_PAIRED = 600, 2_000_000, 300
_AGES = re.compile(r"(?i)[a-z_ ]*?([<>\u2264\u2265]=?|under)? ?(\d+)(?:[-\u2013_a-z ]+(\d+))?(\D*)")


class Evidence(IntEnum):
    LARGE = 1  # it exceeds all the others together, as a real part may
    COUNTRY = 2  # it is a country that far exceeds each of the other places
    SURE = 3


@dataclass(frozen=True)
class Total:
    """The `rows` that hold totals, by their labels in `columns`.

    `whole` is a row of the total of all, if there is one. `complete` says that no other total
    seems to hide among the remaining rows.
    """

    columns: list[str]
    names: list[str]
    rows: Array
    evidence: Evidence
    whole: int | None
    complete: bool


def totals_among(labels: pd.DataFrame, keys: Array, counts: Array, slack: Array) -> Iterator[Total]:
    """Rows with equal `keys` are parts of one count, and `labels` tell those apart."""
    columns = list(labels.columns)
    for own in [[name] for name in columns] + [columns] * (len(columns) > 1):
        cells = row_keys(labels.drop(columns=own), keys)
        parts, names = pd.factorize(joined(labels[own]))
        shared = np.bincount(cells)[cells] > 1
        if len(names) < 2 or not shared.any():
            continue
        low, play, present = _matrices(cells[shared], parts[shared], counts[shared], slack[shared])
        found, evidence = _judged(list(names[: low.shape[1]]), low, play, present)
        if len(found):
            rows, sizes = np.isin(parts, found) & shared, low.sum(axis=0)
            largest = found[sizes[found].argmax()]
            beside = low[present[:, largest] > 0].sum(axis=0)
            complete = beside[largest] >= (1 - CLOSE) * (beside.sum() - beside[found].sum())
            of_all = complete or not _is_of_some(names[largest], low, largest)
            whole = int((rows & (parts == largest)).argmax()) if of_all else None
            yield Total(own, list(names[found]), rows, evidence, whole, complete or not of_all)


def _is_of_some(name: str, counts: Array, largest: int) -> bool:
    """Whether a total below the sum of the rest is a subtotal, and not the top of all levels."""
    sizes = counts.sum(axis=0)
    plain = _is_plain_total(name) or is_country(name)
    levels = _are_levels(counts[:, largest], counts.sum(axis=1) - counts[:, largest]).mean()
    return sizes[largest] < sizes.max() or not (plain or levels >= USUALLY)


def _is_plain_total(name: str) -> bool:
    return bool(words(name)) and set(words(name)) <= vocabulary.SUMS | vocabulary.WHOLES


def _are_levels(total: Array, others: Array) -> Array:
    """Whether the others hold a total several times over, as states and regions do a nation."""
    times = np.maximum(np.round(others.sum() / max(total.sum(), 1)), 2)
    return (others <= times * total) & (others >= (1 - CLOSE) * times * total)


def _matrices(cells: Array, parts: Array, counts: Array, slack: Array) -> list[Array]:
    """Counts, their slack and their presence, as (date, part) for an even sample of dates."""
    distinct, width = np.unique(cells), parts.max() + 1
    most = min(_MOST_DATES, max(_MOST_CELLS // width, FEWEST_DATES))
    sample = distinct[np.unique(np.linspace(0, len(distinct) - 1, most).astype(int))]
    taken = np.isin(cells, sample)
    slots = np.searchsorted(sample, cells[taken]) * width + parts[taken]
    weights = np.nan_to_num([counts[taken], slack[taken], ~np.isnan(counts[taken])], posinf=0)
    return [np.bincount(slots, each, len(sample) * width).reshape(-1, width) for each in weights]


def _judged(names: list[str], low: Array, slack: Array, present: Array) -> tuple[Array, Evidence]:
    """The parts that are totals."""
    others, play = low.sum(axis=1)[:, None] - low, slack.sum(axis=1)[:, None]
    compared = (present > 0) & (slack == 0) & (low + others > 0)

    def usually(holds: Array) -> Array:
        return (holds & compared).sum(axis=0) >= np.maximum(USUALLY * compared.sum(axis=0), 1)

    sizes, largest = low.sum(axis=0), usually(low >= low.max(axis=1)[:, None])
    remainder = np.array([mentions(name, vocabulary.REMAINDERS) for name in names])
    named = np.array([mentions(name, vocabulary.SUMS) for name in names]) & ~remainder
    found = named & ~named.all()  # as are total_cases and total_deaths
    found |= largest & [_is_plain_total(name) for name in names]
    wholes = [mentions(name, vocabulary.WHOLES) for name in names]  # as in All ages
    found |= usually(low >= others) & ~remainder & wholes
    ages = [age_range(name) for name in names] if len(names) <= _MOST_PAIRED else []
    for k, outer in enumerate(ages):
        inner = [j for j, each in enumerate(ages) if outer and each and _contains(outer, each)]
        found[k] |= bool(inner) and sizes[k] >= sizes[inner].max()
    ample = (compared.sum(axis=0) >= FEWEST_DATES) & (sizes >= FEWEST_CASES)
    ample &= np.array([not each for each in ages] or True) & ((sizes > 0).sum() > 2)
    top = np.arange(len(names)) == sizes.argmax()
    above = usually(low >= others) & top
    # Women are about as many as men and the unknown together, so near is not enough there.
    spread = np.sort(sizes)[-2:][0] <= 0.75 * sizes.max()
    near = usually(low <= (others + play) * (1 + _UNASSIGNED * spread))
    found |= ample & above & near
    found |= (np.array(names) == "") & (sizes >= FEWEST_CASES) & usually(low == others)
    towering = top & (1.5 * np.sort(sizes)[-2:][0] <= sizes.max())
    found |= ample & towering & usually(_are_levels(low[:, top], others[:, top]))
    if len(names) <= _MOST_PAIRED:
        found |= ample & _subtotals(low[(play[:, 0] == 0)])
    if found.any():
        return np.flatnonzero(found), Evidence.SURE
    places = [name for name, size in zip(names, sizes * ~top * ~remainder, strict=True) if size]
    if (
        towering.any()
        and is_country(names[sizes.argmax()])
        and 2 * sum(map(is_country, places)) < len(places)
    ):
        return np.flatnonzero(top), Evidence.COUNTRY
    return np.flatnonzero(above & ample), Evidence.LARGE


def _subtotals(counts: Array) -> Array:
    """Which columns are exactly the sum of two or more smaller ones."""
    found, order = np.zeros(counts.shape[1], bool), np.argsort(counts.sum(axis=0), kind="stable")
    if len(counts) < FEWEST_DATES:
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


def age_range(name: str) -> tuple[float, float] | None:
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
