"""The flags and the settings file that `epitide rt` and `epitide backtest` share."""

import argparse
import sys
from pathlib import Path
from typing import Any

from epitide.cli.reading import add_read_options
from epitide.errors import InputError

_DELAY = "MEAN,SD|FILE"
_EITHER = argparse.BooleanOptionalAction


def add_options(parser: argparse.ArgumentParser, command: str) -> None:
    add = parser.add_argument
    add("--settings", type=Path, metavar="FILE", help="any flags as YAML; those given here win")
    add("--out", type=Path, metavar="DIR", help=f"default: epitide-{command}")
    add(
        "--method",
        choices=("nuts", "walk", "exact", "cori"),
        help="default: nuts, which suits raw counts",
    )
    add("--pool", action=_EITHER, help="let groups borrow from each other")
    add("--only", action="append", metavar="GROUP", help="fit just these, though all are pooled")
    add("--window", type=int, metavar="DAYS", help="fit only the last (default: all; pooled, 182)")
    add("--screen", action=_EITHER, help="allow for reporting faults (the default)")
    add("--cores", type=int, help="default: all")
    add("--seed", type=int, help="default: 1")

    add = parser.add_argument_group(
        "delays", "In days. A mean or an sd may have a standard error, as in 4.8+-0.5,2.3."
    ).add_argument
    add("--generation-time", metavar=_DELAY, help="from one infection to the next (required)")
    add(
        "--delay",
        action="append",
        metavar="MEAN,SD|none|FILE",
        help="from infection to the count's date (default: none)",
    )
    add("--then-delay", action="append", metavar=_DELAY, help="a further delay; may be repeated")

    add = parser.add_argument_group("what you know").add_argument
    add(
        "--holidays",
        metavar="CODE|groups|FILE",
        help="such as DE-BY; groups, or US-groups, if they are named by code",
    )
    add("--weekend", metavar="DAY[,DAY]", help="for those, such as friday (default: the country's)")
    add("--truncation", metavar=_DELAY, help="from a count's date to the day it is reported")
    add("--as-of", metavar="DATE", help="for that, the day on which the file was made")
    add(
        "--reporting-change",
        action="append",
        metavar="DATE",
        help="when testing or counting changed",
    )
    add(
        "--unreliable",
        action="append",
        metavar="DATE[:DATE]",
        help="counts that are not to be fitted",
    )
    add("--imported-column", metavar="NAME", help="those of the counts who were infected elsewhere")
    add("--population", metavar="NUMBER|FILE", help="which no forecast can exceed")

    add = parser.add_argument_group("the forecast").add_argument
    add("--horizon", type=int, metavar="DAYS", help="default: 14")
    add("--forecast-step", choices=("day", "week"), help="default: that of the counts")
    add("--secondary-column", metavar="NAME", help="a second stream, such as admissions")
    add(
        "--secondary-delay", metavar=_DELAY, help="from the first stream to it (default: estimated)"
    )
    add("--hubverse", action=_EITHER, help="also write it in the forecast hubs' layout")
    add_read_options(parser, nargs="?")
    # Nothing has a default here, so that what is not given leaves a settings file's value alone.
    parser.set_defaults(line_list=None, sum=None, wide=None)


def given_to(command: str, arguments: argparse.Namespace) -> tuple[str, dict[str, Any], str, Path]:
    """The counts, the options, where those were given, and the folder for the results."""
    from epitide.analyses.rt import settings_file

    flags = {key: value for key, value in vars(arguments).items() if value is not None}
    del flags["handle"]
    if delays := flags.pop("delay", None):
        flags["delay"] = delays[-1]
        if len(delays) > 1:
            raise InputError(
                "--delay is given more than once. Keep one, and give --then-delay any that is to "
                "be added to it."
            )
    path = flags.pop("settings", None)
    given = settings_file.read(path) if path else {}
    if given.get("method", flags.get("method")) != flags.get("method", given.get("method")):
        print(
            f"{path}: left out `sampler` and `model`, which are another method's.", file=sys.stderr
        )
        given = {key: each for key, each in given.items() if key not in ("sampler", "model")}
    given |= flags
    folder = Path(given.get("out", f"epitide-{command}"))
    return *settings_file.for_command(command, given), str(path or "options"), folder
