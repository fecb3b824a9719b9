"""A user's table of counts, as tidy series."""

from collections.abc import Mapping

from epitide.errors import InputError
from epitide.reader.advice import advised
from epitide.reader.layouts.header import with_header
from epitide.reader.layouts.records import records_of
from epitide.reader.layouts.rows import rows_of
from epitide.reader.layouts.window import Cutoff
from epitide.reader.options import ReadOptions
from epitide.reader.series.assembly import counts_of
from epitide.reader.series.counts import Counts
from epitide.reader.tables.source import Source, cell_reader

_DEFAULTS = ReadOptions()


def read_counts(
    source: Source,
    options: ReadOptions = _DEFAULTS,
    *,
    trim: bool = True,
    beside: Mapping[str, str] | None = None,
    cutoff: Cutoff | None = None,
    signed: bool = False,
    rolling: bool = False,
) -> Counts:
    """Read counts from a file, a DataFrame, or standard input if `source` is "-".

    `trim=False` keeps leading zeros, and series that are all zeros or short. `beside` names
    further columns of counts: those of the cases that were `imported`, or a `secondary` stream.
    What came after the `cutoff` affects nothing. `signed` leaves negative counts as they are.
    `rolling` says that daily rows may be rolling sums, or levels such as beds occupied.
    """
    if options.line_list and options.cumulative:
        raise InputError("A line list has no running totals. Drop --line-list or --cumulative.")
    cells, others = cell_reader(source), beside or {}

    def read(options: ReadOptions) -> Counts:
        names = [options.date_column, options.count_column, options.as_of_column]
        expected = [name for name in [*names, *options.group_columns, *others.values()] if name]
        table = with_header(cells(options), expected)
        records = records_of(rows_of(table, options, others), options, cutoff)
        return counts_of(records, options, cutoff, trim=trim, signed=signed, rolling=rolling)

    return advised(read, options)
