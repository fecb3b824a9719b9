"""`epitide delay`: a delay's distribution from a line list."""

import argparse
import sys
from pathlib import Path
from typing import Any

from epitide.cli.reading import add_selection


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "delay",
        help="estimate a delay from pairs of dates",
        description="Write a delay's distribution, with its uncertainty, for `epitide rt`.",
        epilog="Example: epitide delay cases.csv --from-column onset --to-column report",
    )
    add = parser.add_argument
    add("file", metavar="LINE_LIST", help="a row for each case; - is standard input")
    add("--from-column", metavar="NAME", help="the first date, such as that of onset")
    add("--to-column", metavar="NAME", help="the second date, such as that of the report")
    add("--count-column", metavar="NAME", help="the cases in each row, if not one")
    add("--as-of", metavar="DATE", help="when the list was drawn up (default: its last date)")
    add(
        "--distribution",
        choices=("best", "gamma", "lognormal", "weibull"),
        default="best",
        help="default: the best by likelihood",
    )
    add(
        "--screen",
        action=argparse.BooleanOptionalAction,
        default=True,
        help="leave out mistyped dates and a heap of same-day pairs (the default)",
    )
    add_selection(add)
    add("--out", type=Path, default=Path("delay.csv"), metavar="FILE", help="default: delay.csv")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> None:
    from epitide.analyses.delay import estimate_delay, require_room, save_delay

    options = {k: v for k, v in vars(arguments).items() if k not in ("file", "out", "handle")}
    require_room(arguments.out, arguments.file)
    table = estimate_delay(arguments.file, **options)
    print(*table.attrs["notes"], sep="\n", file=sys.stderr)
    save_delay(table, arguments.out, arguments.file)
    print(*table.attrs["summary"], f"Delay: {arguments.out}", sep="\n")
