"""`epitide check`: show how a file is read, without fitting anything."""

import argparse
import sys
from typing import Any

from epitide.cli.reading import add_read_options, read_options


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "check",
        help="show how a file of counts is read",
        description="Print a file's counts as tidy CSV, and on standard error what was assumed.",
        epilog="Example: epitide check cases.xlsx --group-column region > tidy.csv",
    )
    add_read_options(parser)
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> None:
    from epitide.analyses.counts import read_counts
    from epitide.tables import to_csv

    counts = read_counts(arguments.file, **read_options(arguments))
    for note in [*counts.named_notes, *counts.warnings]:
        print(note, file=sys.stderr)
    table = counts.table.drop(columns=["first_date", "last_date"])
    table = table.astype(dict.fromkeys(table.select_dtypes("float"), "Int64"))
    sys.stdout.write(to_csv(table))
