"""The one reader of users' files. It says what it assumed, and refuses what is ambiguous.

A file passes through `source` (bytes), `delimited`, `workbook` or `frames` (a grid of text),
`header` and `remarks` (a table), `dates` and `numbers` (values), and `series` (a time series).
"""

from epitide.reader.columns import read_columns
from epitide.reader.counts import Counts, read_counts
from epitide.reader.options import ReadOptions
from epitide.reader.source import Source
from epitide.reader.weights import Delay, parse_mean_sd, read_delay

__all__ = [
    "Counts",
    "Delay",
    "ReadOptions",
    "Source",
    "parse_mean_sd",
    "read_columns",
    "read_counts",
    "read_delay",
]
