"""The one reader of users' files. It says what it assumed, and refuses what is ambiguous.

A count passes once through three packages, in order: `tables` (a file to cells), `layouts` (cells
to a record for each count) and `series` (records to time series). `counts` joins them, and its
neighbours read the other kinds of input. `advice` finds the options that a refused file needs.
"""

from typing import TYPE_CHECKING

from epitide.discovery import on_demand

if TYPE_CHECKING:
    from epitide.reader.columns import read_columns as read_columns
    from epitide.reader.counts import read_counts as read_counts
    from epitide.reader.delays import Delay as Delay
    from epitide.reader.delays import parse_mean_sd as parse_mean_sd
    from epitide.reader.delays import read_delay as read_delay
    from epitide.reader.options import ReadOptions as ReadOptions
    from epitide.reader.series.counts import Counts as Counts
    from epitide.reader.tables.source import Source as Source

# On demand, because the command line needs the options before it needs pandas.
__getattr__, __all__ = on_demand(__name__)
