"""The entry point: parse the command line, and turn a user's fault into one message."""

import argparse
import io
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from importlib.metadata import version
from typing import Any

from epitide.cli.suggestion import command_with
from epitide.errors import InputError
from epitide.machine import collect_garbage_rarely, ignore_numba_variables
from epitide.reader.advice import AdvisedError
from epitide.streams import surviving_closure

COMMANDS = ("run", "compare", "archive", "rt", "backtest", "delay", "check", "init", "fit", "r0")
MACHINE_FAULT, USER_FAULT = 1, 2
INTERRUPTED, TERMINATED = 130, 143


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
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.isatty():
        sys.stdout.reconfigure(errors="backslashreplace")
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")  # on Windows too
    with surviving_closure() as faults, _terminating_gently():
        status = _status_of(argv)
        sys.stdout.flush()
        if faults:
            print(f"Standard output cannot be written ({faults[0].strerror}).", file=sys.stderr)
        return status or MACHINE_FAULT * bool(faults)


class _Terminated(KeyboardInterrupt):
    """SIGTERM, as a scheduler or a container sends it, after which we clear up as for Ctrl-C."""


@contextmanager
def _terminating_gently() -> Iterator[None]:
    def interrupt(*_: object) -> None:
        raise _Terminated

    earlier = signal.signal(signal.SIGTERM, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)


def _status_of(argv: list[str] | None) -> int:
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
    except KeyboardInterrupt as interrupt:
        print("Interrupted. Earlier results are untouched.", file=sys.stderr)
        return TERMINATED if isinstance(interrupt, _Terminated) else INTERRUPTED
    except (MemoryError, OSError) as error:
        fault = str(error) or "Memory ran out"
        print(f"{fault}. That is a fault of the machine. Mend it, and run again.", file=sys.stderr)
        return MACHINE_FAULT
