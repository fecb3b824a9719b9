"""Two breakdowns of the same cases in one table, as by age and by district."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader import vocabulary
from epitide.reader.layouts.totals import CLOSE, FEWEST_CASES, FEWEST_DATES, USUALLY, age_range
from epitide.reader.vocabulary import mentions, words

_MOST_KINDS = 8
_MOST_UNKNOWN = 0.4  # the share of its cases that a breakdown may lack
_SURE = -3.5  # standard deviations by which two sums are closer than those of different cases


def double_breakdowns(
    cells: pd.DataFrame, split: list[str], keys: Array, counts: Array
) -> Iterator[tuple[str, Array]]:
    """A column that tells two breakdowns apart, and the rows of the fuller one."""
    for name, kind in _kinds(cells, split):
        sums = pd.Series(counts).groupby([keys, kind.to_numpy()]).sum().unstack()
        several = kind.value_counts()[sums.columns] > sums.count()
        for pair in map(list, combinations(sums.columns[several], 2)):
            both = sums[pair].dropna().to_numpy()
            if len(both) and _of_the_same_cases(both, named=_are_dimensions(pair)):
                yield name, (kind == pair[both.sum(axis=0).argmax()]).to_numpy()


def _kinds(cells: pd.DataFrame, split: list[str]) -> Iterator[tuple[str, pd.Series]]:
    """Ways to sort the parts: by a column that they are nested in, or by what their labels are."""
    sizes = {name: cells[name].nunique() for name in cells}
    for name, values in cells.items():
        if 1 < (size := sizes[name]) <= _MOST_KINDS and any(
            size < sizes[part] and _is_nested(cells[part], values) for part in split
        ):
            yield str(name), values
    for name in split:
        kinds = {label: _kind(label) for label in cells[name].unique()}
        if len(set(kinds.values())) > 1:
            yield name, cells[name].map(kinds)


def _is_nested(parts: pd.Series, kinds: pd.Series) -> bool:
    """Whether each part is of one kind, but for such as `Unknown`, which each kind may have."""
    homes = kinds.groupby(parts.to_numpy()).nunique()
    shared = map(str, homes.index[homes > 1])
    return all(not part or mentions(part, vocabulary.REMAINDERS) for part in shared)


def _kind(label: str) -> str:
    if age_range(label):
        return "age"
    if mentions(label, vocabulary.REMAINDERS):
        return "rest"
    if words(label) and set(words(label)) <= vocabulary.SEXES:
        return "sex"
    return "numbered" if any(map(str.isdigit, label)) else "named"


def _are_dimensions(pair: list[str]) -> bool:
    """Whether two kinds are named as different things to break cases down by."""
    first, second = (
        {k for k, hints in enumerate(vocabulary.DIMENSIONS) if mentions(name, hints)}
        for name in pair
    )
    return set(pair) == {"age", "named"} or bool(first and second and first.isdisjoint(second))


def _of_the_same_cases(both: Array, *, named: bool) -> bool:
    """Of two sums as (date, kind). Those of different cases differ by Poisson noise at least."""
    sizes = both.sum(axis=0)
    if sizes.min() < (1 - _MOST_UNKNOWN) * sizes.max() or sizes.min() <= 0:
        return False
    ample = both[both.max(axis=1) >= FEWEST_CASES]
    close = np.ptp(ample, axis=1) <= CLOSE * ample.max(axis=1)
    if named or (len(ample) >= FEWEST_DATES and close.mean() >= USUALLY):
        return True
    both = both[(both.sum(axis=1) >= 4) & (both.min(axis=1) >= 0)]
    if (freedom := len(both) - 1) < FEWEST_DATES - 1:
        return False
    total, share = both.sum(axis=1), both[:, 0].sum() / both.sum()
    if not 0 < share < 1:
        return False
    dispersion = ((both[:, 0] - share * total) ** 2 / (total * share * (1 - share))).sum() / freedom
    spread = 2 / (9 * freedom)  # Wilson and Hilferty's normal approximation to chi-squared
    return bool(dispersion < 0.5 and (np.cbrt(dispersion) - 1 + spread) / spread**0.5 < _SURE)
