"""`epitide init`: write an analysis to start from."""

import argparse
from pathlib import Path
from typing import Any


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "init",
        help="write an example analysis to edit",
        description=(
            "Write a commented analysis.yaml, and small example data that it fits as it is."
        ),
        epilog="Example: epitide init seir my-analysis",
    )
    parser.add_argument("kind", choices=("seir", "seeiir", "interventions", "nowcast"))
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> None:
    import shlex

    from epitide.analyses.fit.examples import write_example

    path = write_example(arguments.kind, arguments.folder)
    print(f"Wrote {path} and its example data. Next: epitide fit {shlex.quote(str(path))}")
