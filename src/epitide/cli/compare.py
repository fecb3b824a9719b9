"""`epitide compare`: whether a rerun agrees with the reference, within Monte Carlo error."""

import argparse
import math
from pathlib import Path
from typing import Any

from epitide.errors import InputError

_LISTED = 10  # rows of each outcome, for each study
_NAMED = 4  # subjects that were left out for one reason
_PLURALS = {"study": "studies", "fit": "fits", "claim": "claims", "table": "tables"}


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "compare",
        help="say whether a rerun agrees with ours, or draw two runs over each other",
        description="Compare the fits, claims and tables of a rerun with a reference, and say what "
        "was left out. The exit status is 0 if they agree within Monte Carlo error, 1 if not, and "
        "2 if they cannot be compared. With --out it is 0 once the figures are drawn.",
        epilog="Example: epitide compare results/paper/model_expansion/fits/greece-sbm.nc",
    )
    parser.add_argument(
        "results",
        type=Path,
        metavar="RESULTS",
        help="a fit (.nc), a table or a claim (.csv), or the folder of a study or a run",
    )
    parser.add_argument(
        "reference",
        type=Path,
        nargs="?",
        metavar="REFERENCE",
        help="another such file or folder (default: our own run at the same scale)",
    )
    parser.add_argument("--all", action="store_true", help="list every comparison")
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="draw the two over each other, in this folder"
    )
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.workflow.comparison import compared

    comparison = compared(arguments.results, arguments.reference)
    if not arguments.out:
        if comparison.obstacle:
            raise InputError(
                f"{comparison.obstacle}. Compare runs of one scale, quick or paper, on the same "
                "data, or draw these two with --out."
            )
        status, conclusion = _report(comparison.table, arguments.all)
        if status == 2:
            raise InputError(conclusion)
        print(conclusion)
        return status

    from epitide.wording import counted
    from epitide.workflow.overlays import TABLE, write_comparison

    figures = write_comparison(comparison, arguments.out)
    if comparison.obstacle:
        print(f"Their agreement is not judged, since {comparison.obstacle}.")
    else:
        print(_report(comparison.table, arguments.all)[1])
    named = f": {', '.join(figures)}" if 0 < len(figures) <= _LISTED else ""
    print(f"Wrote {arguments.out / TABLE}, and {counted(len(figures), 'figure')} beside it{named}.")
    return 0


def _report(table: Any, in_full: bool) -> tuple[int, str]:
    """Print each study's comparisons. Returns the exit status, and the conclusion."""
    from epitide.workflow.claims.agreement import AGREES, DISAGREES, LEFT_OUT

    doubtful = []
    for study, rows in table[table.kind != "study"].groupby("study", sort=False):
        counts = [int((rows.outcome == each).sum()) for each in (AGREES, DISAGREES, LEFT_OUT)]
        print(
            "{}: {} agree, {} disagree, {} not compared".format(study or rows.name.iloc[0], *counts)
        )
        for outcome in (DISAGREES, *[AGREES] * in_full):
            _list(rows[rows.outcome == outcome].sort_values("errors", ascending=False), in_full)
        _list_left_out(rows[rows.outcome == LEFT_OUT], in_full, "  ")
        tried = rows[~rows.absent & (rows.kind != "table")]
        if (tried.outcome == LEFT_OUT).groupby([tried.kind, tried.name]).all().mean() > 0.5:
            doubtful.append(study or rows.name.iloc[0])
    _list_left_out(table[table.kind == "study"], in_full, "")

    judged = table.assign(judged=table.outcome != LEFT_OUT)
    if (table.outcome == DISAGREES).any():
        return 1, f"The rerun does not agree with the reference. {_extent(judged)}"
    if doubtful:
        return 2, (
            f"Too little of {', '.join(doubtful)} could be compared, for the reasons above. Run "
            "fits that did not converge for longer."
        )
    if not judged.judged.any():
        return 2, "Nothing could be compared, for the reasons above. Name something that both have."
    return 0, f"What was compared agrees with the reference. {_extent(judged)}"


def _extent(table: Any) -> str:
    """How much was compared. A fit counts once, whatever its number of quantities."""
    parts = {kind: table[table.kind == kind] for kind in _PLURALS}
    if len(studies := table.study.unique()) > 1:
        parts["study"] = table.assign(name=table.study)
    shares = [
        f"{done.sum()} of {len(done)} {_PLURALS[kind] if len(done) > 1 else kind}"
        for kind, rows in parts.items()
        if len(done := rows.groupby(["study", "name"]).judged.any())
    ]
    within = f" in {studies[0]}" if len(studies) == 1 and studies[0] else ""
    return f"Compared{within}: {', '.join(shares)}."


def _list(rows: Any, in_full: bool) -> None:
    for row in (rows if in_full else rows.head(_LISTED)).itertuples():
        known = not math.isnan(row.rerun + row.reference)
        values = f"{row.rerun:.6g} against {row.reference:.6g}; " if known else ""
        subject = "table " * (row.kind == "table") + row.subject
        print(f"  {row.outcome}: {subject}: {values}{row.reason}")
    if not in_full and len(rows) > _LISTED:
        print(f"  and {len(rows) - _LISTED} more, which --all lists")


def _list_left_out(rows: Any, in_full: bool, indent: str) -> None:
    for (kind, reason), own in rows.groupby(["kind", "reason"], sort=False):
        names = list(own.subject)
        shown = names if in_full or kind == "study" else names[:_NAMED]
        more = f" and {len(names) - len(shown)} more" * (len(names) > len(shown))
        what = _PLURALS[kind] if len(names) > 1 else kind
        print(f"{indent}not compared: {what} {'; '.join(shown)}{more}: {reason}")
