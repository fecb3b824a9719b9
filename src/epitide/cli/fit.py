"""`epitide fit`: fit the model that an analysis.yaml describes."""

import argparse
from pathlib import Path
from typing import Any

from epitide.cli.output import deliver


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "fit",
        help="fit an analysis.yaml and write its report",
        description="Fit an analysis, with predictive checks, prior sensitivity and a forecast.",
        epilog="Example: epitide init seir my-analysis && epitide fit my-analysis/analysis.yaml",
    )
    parser.add_argument(
        "analysis", type=Path, metavar="DIR/analysis.yaml", help="or just its folder"
    )
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="default: results/ beside the analysis"
    )
    parser.add_argument("--cores", type=int, help="default: all that the machine allows")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.analyses.fit.analysis import analysed, analysis_path

    path = analysis_path(arguments.analysis)
    folder = arguments.out or path.parent / "results"
    return deliver(lambda: analysed(path, arguments.cores, folder), folder)
