"""The one reader of users' files. It says what it assumed, and refuses what is ambiguous.

A file passes through `source` (bytes), `delimited`, `workbook` or `frames` (a grid of text),
`header` and `remarks` (a table), `layout` (a row for each count), `reports` (each group's dated
counts) and `series` (a time series). `advice` finds the options that a refused file needs.
"""

from typing import TYPE_CHECKING

from epitide.discovery import on_demand

if TYPE_CHECKING:
    from epitide.reader.columns import read_columns as read_columns
    from epitide.reader.counts import Counts as Counts
    from epitide.reader.counts import read_counts as read_counts
    from epitide.reader.options import ReadOptions as ReadOptions
    from epitide.reader.source import Source as Source
    from epitide.reader.weights import Delay as Delay
    from epitide.reader.weights import parse_mean_sd as parse_mean_sd
    from epitide.reader.weights import read_delay as read_delay

# On demand, because the command line needs the options before it needs pandas.
_HOMES = {
    "Counts": "epitide.reader.counts",
    "Delay": "epitide.reader.weights",
    "ReadOptions": "epitide.reader.options",
    "Source": "epitide.reader.source",
    "parse_mean_sd": "epitide.reader.weights",
    "read_columns": "epitide.reader.columns",
    "read_counts": "epitide.reader.counts",
    "read_delay": "epitide.reader.weights",
}
__all__ = list(_HOMES)
__getattr__ = on_demand(__name__, _HOMES)
