"""`epitide rt`: R, infections and a forecast from a file of counts."""

import argparse
from typing import Any

from epitide.cli.monitoring import add_options, given_to
from epitide.cli.output import deliver


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "rt",
        help="estimate R, infections and a forecast from counts",
        description="Write rt.csv, infections.csv, forecast.csv, overview.csv, warnings.csv, "
        "report.html, fit.nc, and settings.yaml, which repeats the run. If it is interrupted, "
        "run it again to resume.",
        epilog="Example: epitide rt cases.csv --generation-time 4.8,2.3 --delay 7,4 --out results",
    )
    add_options(parser, "rt")
    parser.add_argument(
        "--reference-date", metavar="DATE", help="forecast from this day, with what was then known"
    )
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.analyses.rt.estimate import CHECKPOINTS, estimate

    counts, given, place, folder = given_to("rt", arguments)
    folder = folder.expanduser()
    return deliver(lambda: estimate(counts, given, place, folder), folder, folder / CHECKPOINTS)
