"""`epitide backtest`: how good the forecasts of `epitide rt` would have been."""

import argparse
from typing import Any

from epitide.cli.monitoring import add_options, given_to
from epitide.cli.output import deliver


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "backtest",
        help="score the forecasts that rt would have made at past dates",
        description="FILE may be a folder of snapshots, each with its date in its name. Write "
        "summary.csv, against.csv, by_horizon.csv, by_place.csv, by_date.csv, scores.csv, "
        "forecasts.csv and report.html. Run it again to resume.",
        epilog="Example: epitide backtest cases.csv --generation-time 4.8,2.3 "
        "--origins 2024-03-02:2024-05-25",
    )
    add = parser.add_argument_group("the backtest").add_argument
    several = {"action": "extend", "nargs": "+"}
    add("--origins", metavar="DATES", help="A B, A,B or FIRST:LAST:DAYS (required)", **several)
    add("--against", metavar="FILE|DIR", help="forecasts in the hubs' layout", **several)
    add("--target", metavar="NAME", help="which of theirs (default: the hub's, or the only one)")
    add("--truth", metavar="FILE", help="the counts to score against (default: the latest)")
    add(
        "--exclude",
        metavar="GROUP|FILE",
        help="places, or places and dates, not to score",
        **several,
    )
    add_options(parser, "backtest")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.analyses.backtest.run import run

    counts, given, place, folder = given_to("backtest", arguments)
    folder = folder.expanduser()
    return deliver(lambda: run(counts, given, place, folder / "origins", folder), folder)
