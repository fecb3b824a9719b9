"""`epitide rt`: R, infections and a forecast from a file of counts."""

import argparse
from pathlib import Path
from typing import Any

from epitide.cli.output import deliver
from epitide.cli.reading import add_read_options, read_options


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "rt",
        help="estimate R, infections and a forecast from counts",
        description="Write rt.csv, infections.csv, forecast.csv, report.html and fit.nc.",
        epilog="Example: epitide rt cases.csv --generation-time 4.8,2.3 --delay 7,4 --out results",
    )
    add = parser.add_argument
    add(
        "--generation-time",
        required=True,
        metavar="MEAN,SD|FILE",
        help="in days, from one infection to the next",
    )
    add(
        "--delay",
        default="none",
        metavar="MEAN,SD|none|FILE",
        help="from infection to the count's date (default: none)",
    )
    add(
        "--method",
        choices=("nuts", "exact", "cori"),
        default="nuts",
        help="default: nuts, which suits raw counts",
    )
    add("--horizon", type=int, default=14, metavar="DAYS", help="to forecast (default: 14)")
    add(
        "--hubverse",
        action="store_true",
        help="also write the forecast in the forecast hubs' layout",
    )
    add("--seed", type=int, default=1, help="default: 1")
    add("--out", type=Path, default=Path("epitide-rt"), metavar="DIR", help="default: epitide-rt")
    add_read_options(parser)
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> None:
    from epitide.analyses.rt.estimate import estimate_rt

    options = {name: getattr(arguments, name) for name in ("method", "horizon", "hubverse", "seed")}
    options |= read_options(arguments)
    deliver(
        lambda: estimate_rt(arguments.file, arguments.generation_time, arguments.delay, **options),
        arguments.out,
    )
