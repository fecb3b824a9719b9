"""`epitide run`: the Snakemake workflow, in the current folder."""

import argparse
import textwrap
from typing import Any

from epitide.discovery import packages

_TARGETS = """targets:
  core         the five core studies and their report (the default)
  all          every study
  published    every figure and report of our own paper run, from its kept tables
  STUDY        one study and its report:
{studies}
  FILE         one fit, table or figure, and only what it needs; its path sets the scale

other commands:
  ./run archive [--help]       write a run as one RO-Crate; the same as `epitide archive`
  ./run test [pytest options]  in a checkout: run the linters and the quick tests
  ./run test --slow            in a checkout: run the other tests
  ./run docs                   in a checkout: build the manual
  ./run benchmarks [--help]    in a checkout: measure speed and memory

examples:
  ./run model_expansion --dry-run     what it would do, and how long that takes
  ./run results/paper/model_expansion/tables/table_1.csv
  ./run all --config scale=paper      every study, as published
  ./run --config name=other seed=7    a changed run, beside the original

Any other option goes to Snakemake. With --verbose, it describes each job on the terminal.
"""


def register(commands: Any) -> None:
    studies = textwrap.indent(textwrap.fill(", ".join(packages("epitide.studies"))), " " * 15)
    parser = commands.add_parser(
        "run",
        help="regenerate the papers' studies",
        usage="epitide run [--copy-config] [TARGET ...] [Snakemake options]",
        description="Run the workflow here. In a checkout, ./run does the same.",
        epilog=_TARGETS.format(studies=studies),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--copy-config", action="store_true", help="copy out the config, and stop")
    parser.set_defaults(handle=handle, passed_on=[])


def handle(arguments: argparse.Namespace) -> int:
    from epitide.cli import launch
    from epitide.cli.main import main

    if arguments.passed_on[:1] == ["archive"]:
        return main(arguments.passed_on)
    return launch.copy_config() if arguments.copy_config else launch.run(arguments.passed_on)
