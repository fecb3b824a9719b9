"""The entry point: parse the command line, and turn a user's fault into one message."""

import argparse
import io
import os
import sys
from functools import partial
from importlib import import_module
from importlib.metadata import version
from typing import Any

from epitide.cli.suggestion import command_with
from epitide.errors import InputError
from epitide.machine import collect_garbage_rarely, ignore_numba_variables
from epitide.reader.advice import AdvisedError

COMMANDS = ("run", "compare", "rt", "backtest", "delay", "check", "init", "fit", "r0")
USER_FAULT = 2
INTERRUPTED = 130


class _Parser(argparse.ArgumentParser):
    """Takes no abbreviated flag, since a new flag could make it ambiguous."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.allow_abbrev = False


def parser() -> argparse.ArgumentParser:
    root = _Parser(
        prog="epitide",
        description="Infer how an epidemic's transmission changes over time.",
        epilog="Example: epitide rt cases.csv --generation-time 4.8,2.3",
    )
    root.add_argument("--version", action="version", version=f"epitide {version('epitide')}")
    commands = root.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for name in COMMANDS:
        import_module(f"epitide.cli.{name}").register(commands)
    return root


def main(argv: list[str] | None = None) -> int:
    ignore_numba_variables()
    collect_garbage_rarely()
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # on Windows too
    root = parser()
    arguments, unknown = root.parse_known_args(argv)
    if "passed_on" in arguments:
        arguments.passed_on = unknown
    elif unknown:
        root.error(f"unrecognized arguments: {' '.join(unknown)}")
    try:
        return arguments.handle(arguments) or 0
    except AdvisedError as error:
        given = sys.argv[1:] if argv is None else argv
        print(error.ending_with(partial(command_with, given), "command"), file=sys.stderr)
        return USER_FAULT
    except InputError as error:
        print(error, file=sys.stderr)
        return USER_FAULT
    except KeyboardInterrupt:
        print("Interrupted. Earlier results are untouched.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
