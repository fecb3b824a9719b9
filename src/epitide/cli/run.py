"""`epitide run`: the Snakemake workflow, in the current folder."""

import argparse
from typing import Any

_EXAMPLES = """examples:
  epitide run                                     the five core studies
  epitide run all --config scale=paper            every study, as published
  epitide run model_expansion --dry-run           any other option goes to Snakemake
  epitide run --copy-config                       write config/ and profiles/ here, to edit
"""


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "run",
        help="regenerate the papers' studies",
        usage="epitide run [--copy-config] [TARGET ...] [Snakemake options]",
        description="Run the workflow here. A target is core, all, a study, a rule or a file.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--copy-config", action="store_true", help="copy out the config, and stop")
    parser.set_defaults(handle=handle, passed_on=[])


def handle(arguments: argparse.Namespace) -> int:
    from epitide.cli import launch

    return launch.copy_config() if arguments.copy_config else launch.run(arguments.passed_on)
