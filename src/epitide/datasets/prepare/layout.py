"""Arrays laid out as the tidy tables that several data sets share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


def long_table(name: str, cells: ArrayLike, **axes: ArrayLike) -> pd.DataFrame:
    """One row for each cell of an array, with a column of labels for each axis."""
    labels = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({name: np.ravel(cells)}, index=labels).reset_index()


def count_table(counts: ArrayLike, dates: ArrayLike, groups: Sequence[str]) -> pd.DataFrame:
    return long_table("count", counts, date=dates, group=groups).astype({"count": int})


def population_table(sizes: ArrayLike, groups: Sequence[str]) -> pd.DataFrame:
    return long_table("population", sizes, group=groups).astype({"population": int})


def contact_table(matrix: ArrayLike, groups: Sequence[str]) -> pd.DataFrame:
    """The daily contacts of one person in `group` with people in `contact_group`."""
    return long_table("contacts", matrix, group=groups, contact_group=groups)
