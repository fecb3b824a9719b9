"""The reader of counts as users call it, with its options as keywords."""

from typing import Any

import pandas as pd

from epitide import reader
from epitide.settings import validated


def read_counts(counts: reader.Source, **reading: Any) -> reader.Counts:
    """Read counts as `epitide check` does.

    Args:
        counts: A file, a DataFrame, or a Series indexed by date.
        **reading: That command's flags, such as `group_column`, `where` or `cumulative`.

    Returns:
        An object with the tidy `table`, its `step` in days, the `notes` on what was assumed, any
        `warnings`, and the groups that were `refused`.
    """
    return reader.read_counts(counts, validated(reader.ReadOptions, reading, "options"))


def by_group(counts: reader.Counts) -> dict[str, pd.DataFrame]:
    """Each group's rows. Counts without groups are the one group "all"."""
    if not counts.grouped:
        return {"all": counts.table}
    return {str(group): rows for group, rows in counts.table.groupby("group", sort=False)}
