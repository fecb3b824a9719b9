"""Groups whose cases are in other groups too, and would count twice if all were pooled."""

import numpy as np
import pandas as pd

from epitide.reader.layouts.breakdowns import double_breakdowns
from epitide.reader.layouts.totals import Evidence, totals_among

_SURE = 3  # standard errors of a correlation


def totals_in(table: pd.DataFrame, columns: int) -> list[str]:
    """Totals, subtotals and any second breakdown. The groups are named by so many `columns`."""
    table, found = table.dropna(subset="count"), list[str]()
    while table.group.nunique() > 1 and len(names := _overlapping(table, columns)):
        found += names
        table = table[~table.group.isin(names)]
    return found


def _overlapping(table: pd.DataFrame, columns: int) -> list[str]:
    which, names = pd.factorize(table.group)
    labels = pd.Series(names).str.split(" / ", n=columns - 1 or -1, expand=True, regex=False)
    labels = (labels if columns > 1 else pd.DataFrame({0: names})).fillna("").add_prefix("column ")
    labels = labels.iloc[which].reset_index(drop=True)
    keys, counts = pd.factorize(table.date)[0], table["count"].to_numpy()
    for total in totals_among(labels, keys, counts, np.zeros(len(counts))):
        if total.evidence > Evidence.LARGE or _moves_with_the_rest(table, total.rows):
            return list(table.group[total.rows].unique())
    for _, rows in double_breakdowns(labels, list(labels), keys, counts):
        return list(table.group[~rows].unique())
    return []


def _moves_with_the_rest(table: pd.DataFrame, rows: np.ndarray) -> bool:
    """A group that exceeds all others together holds them if it shares their noise."""
    sums = np.log1p(table["count"].groupby([table.date, rows]).sum().unstack())
    jolts = sums.diff().diff().dropna()
    jolts -= jolts.groupby(pd.DatetimeIndex(jolts.index).day_of_week).transform("mean")
    return bool(jolts.corr("spearman").to_numpy()[0, -1] * np.sqrt(len(jolts) / 2) > _SURE)
