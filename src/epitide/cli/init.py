"""`epitide init`: write an analysis to start from."""

import argparse
from pathlib import Path
from typing import Any

_HUBS = ("flusight", "europe")


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "init",
        help="write an example analysis to edit",
        description=(
            "Write a commented analysis.yaml, and small example data that it fits as it is. For a "
            "forecast hub, write its settings for `epitide rt` and `epitide backtest`. `sars` "
            "writes the counts and serial interval of Hong Kong's outbreak of 2003."
        ),
        epilog="Example: epitide init seir my-analysis",
    )
    parser.add_argument(
        "kind", choices=("seir", "seeiir", "interventions", "nowcast", "sars", *_HUBS)
    )
    parser.add_argument("folder", type=Path, metavar="DIR")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> None:
    import shlex

    from epitide.analyses.fit.examples import write_example, write_hub_settings, write_sars

    arguments.folder = arguments.folder.expanduser()
    if arguments.kind == "sars":
        print("Wrote", *write_sars(arguments.folder), sep="\n  ")
        print("They are from Cori et al.'s R package EpiEstim (GPL 2 or later).")
        return
    if arguments.kind in _HUBS:
        path = write_hub_settings(arguments.kind, arguments.folder)
        print(f"Wrote {path}. Next: epitide rt COUNTS --settings {shlex.quote(str(path))}")
        return
    path = write_example(arguments.kind, arguments.folder)
    print(f"Wrote {path} and its example data. Next: epitide fit {shlex.quote(str(path))}")
