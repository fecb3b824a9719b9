"""The one reader of users' files. It says what it assumed, and refuses what is ambiguous.

A file passes through `source` (bytes), `delimited`, `workbook` or `frames` (a grid of text),
`header` and `remarks` (a table), `dates` and `numbers` (values), and `series` (a time series).
"""

from epitide.config.reading import ReadOptions
from epitide.data.reader.columns import read_columns
from epitide.data.reader.counts import Counts, read_counts
from epitide.data.reader.source import Source
from epitide.data.reader.weights import Delay, parse_mean_sd, read_delay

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
