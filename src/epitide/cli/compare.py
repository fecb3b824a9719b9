"""`epitide compare`: whether a rerun agrees with the reference, within Monte Carlo error."""

import argparse
import math
from pathlib import Path
from typing import Any

_LISTED = 10  # rows of each kind, for each study


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="say whether a rerun agrees with ours",
        description="Compare the claims and posteriors of a rerun with a reference. The exit "
        "status is 0 if they agree within Monte Carlo error, 1 if not, and 2 if they cannot be "
        "compared.",
        epilog="Example: epitide compare results/paper/model_expansion",
    )
    parser.add_argument("results", type=Path, metavar="RESULTS", help="a run's or a study's folder")
    parser.add_argument(
        "reference",
        type=Path,
        nargs="?",
        metavar="REFERENCE",
        help="another such folder (default: our own run at the same scale)",
    )
    parser.add_argument("--all", action="store_true", help="list every comparison")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.claims.agreement import AGREES, DISAGREES, LEFT_OUT
    from epitide.errors import InputError
    from epitide.workflow.reference import compare

    table, unknown = compare(arguments.results, arguments.reference)
    doubtful = []
    for study, rows in table.groupby("study", sort=False):
        counts = [int((rows.outcome == each).sum()) for each in (AGREES, DISAGREES, LEFT_OUT)]
        print("{}: {} agree, {} disagree, {} not compared".format(study, *counts))
        if _mostly_left_out(rows.subject, rows.outcome == LEFT_OUT):
            doubtful.append(study)
        for outcome in (DISAGREES, LEFT_OUT, *[AGREES] * arguments.all):
            chosen = rows[rows.outcome == outcome].sort_values("errors", ascending=False)
            _list(chosen, len(chosen) if arguments.all else _LISTED)
    for study in unknown:
        print(f"{study}: not compared, since the reference lacks it")
    if (table.outcome == DISAGREES).any():
        print("The rerun does not agree with the reference.")
        return 1
    if doubtful or table.empty:
        raise InputError(
            f"Too little of {', '.join(map(str, doubtful)) or 'this run'} could be compared. See "
            "diagnostics.csv for the fits that did not converge, and run them for longer."
        )
    print("The rerun agrees with the reference, within Monte Carlo error.")
    return 0


def _mostly_left_out(subjects: Any, left_out: Any) -> bool:
    """A fit counts once, whatever its number of quantities."""
    return left_out.groupby(subjects.str.split(",").str[0]).any().mean() > 0.5


def _list(rows: Any, most: int) -> None:
    for row in rows.head(most).itertuples():
        known = not math.isnan(row.rerun + row.reference)
        values = f"{row.rerun:.6g} against {row.reference:.6g}; " if known else ""
        print(f"  {row.outcome}: {row.subject}: {values}{row.reason}")
    if len(rows) > most:
        print(f"  and {len(rows) - most} more, which --all lists")
