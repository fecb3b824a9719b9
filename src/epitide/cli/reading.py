"""The file and the options of every command that reads a file of counts."""

import argparse
from collections.abc import Callable
from typing import Any


def add_read_options(parser: argparse.ArgumentParser, **file: Any) -> None:
    described = "CSV, Excel or Parquet; - is standard input"
    parser.add_argument("file", metavar="FILE", help=described, **file)
    add = parser.add_argument_group(
        "reading the file", "Needed only where the file leaves a doubt. A refusal says which."
    ).add_argument
    add_selection(add)
    add("--date-column", metavar="NAME", help="the column of dates, or YEAR,WEEK or YEAR,MONTH")
    add("--count-column", metavar="NAME", help="the column of counts")
    add(
        "--group-column",
        action="append",
        metavar="NAME",
        help="the column of regions or age groups; may be repeated",
    )
    add("--sum", action="store_true", help="add up the rows of each date and group")
    add("--wide", action="store_true", help="each group, or each date, has a column of its own")
    add("--as-of-column", metavar="NAME", help="the column that dates each version of the counts")
    add(
        "--week-system",
        choices=("iso", "mmwr"),
        help="whether numbered weeks begin on Monday (iso) or on Sunday (mmwr)",
    )
    add(
        "--week-date",
        choices=("start", "end"),
        help="whether a weekly count is dated by its first day or its last",
    )
    add(
        "--missing",
        choices=("missing", "zero", "accumulate"),
        help="a date without a count is unknown, zero, or in the next report",
    )
    add(
        "--negative",
        choices=("redistribute", "missing"),
        help="take a negative count from earlier days, or treat it as unknown",
    )
    add(
        "--cumulative",
        action=argparse.BooleanOptionalAction,
        help="whether the counts are running totals",
    )
    add("--line-list", action="store_true", help="each row is a case, or --count-column cases")
    add(
        "--thousands",
        choices=(",", "."),
        metavar="MARK",
        help="the mark that groups thousands: ',' or '.'",
    )


def add_selection(add: Callable[..., Any]) -> None:
    """The flags that apply to any table."""
    add(
        "--where",
        action="append",
        metavar="COLUMN=VALUE[,VALUE]",
        help="keep only such rows; may be repeated",
    )
    add("--since", metavar="DATE", help="the first date to keep, such as 2024-06-03")
    add("--until", metavar="DATE", help="the last date to keep")
    add("--date-format", metavar="FORMAT", help="how dates are written, such as %%d/%%m/%%Y")
    add("--sheet", metavar="NAME", help="the sheet of an Excel workbook")
    add("--encoding", metavar="NAME", help="the encoding of a text file, such as cp1250")


def read_options(arguments: argparse.Namespace) -> dict[str, Any]:
    from epitide.reader.options import ReadOptions

    return {name: getattr(arguments, name) for name in ReadOptions.model_fields}
