"""The reader of counts as users call it, with its options as keywords."""

from typing import Any

import pandas as pd

from epitide import reader
from epitide.settings import validated


def read_counts(counts: reader.Source, **reading: Any) -> reader.Counts:
    """Read a file or DataFrame as `epitide check` does. The keywords are that command's options."""
    return reader.read_counts(counts, validated(reader.ReadOptions, reading, "options"))


def by_group(counts: reader.Counts) -> dict[str, pd.DataFrame]:
    """Each group's rows. Counts without groups are the one group "all"."""
    if not counts.grouped:
        return {"all": counts.table}
    return {str(group): rows for group, rows in counts.table.groupby("group", sort=False)}
