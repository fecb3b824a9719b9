"""`epitide archive`: a run of the workflow as one RO-Crate."""

import argparse
from pathlib import Path
from typing import Any

from epitide.errors import InputError


def register(commands: Any) -> None:
    parser = commands.add_parser(
        "archive",
        help="write a run of the workflow as one RO-Crate",
        description="Write a run's results, config, pins, commit and checksums as one zip file. "
        "Unpacked in a clone of the same commit, it needs no job.",
        epilog="Example: epitide archive results/paper --without-fits",
    )
    parser.add_argument("run", nargs="?", metavar="RUN", help="its folder (default: the config's)")
    parser.add_argument("--without-fits", action="store_true", help="leave out the stored fits")
    parser.add_argument("--out", type=Path, metavar="FILE", help="default: beside the run's folder")
    parser.add_argument("--config", nargs="+", metavar="KEY=VALUE", help="in place of RUN")
    parser.add_argument("--configfile", nargs="+", default=[], metavar="FILE", help="likewise")
    parser.set_defaults(handle=handle)


def handle(arguments: argparse.Namespace) -> int:
    from epitide.cli.launch import alone_in, flags_of
    from epitide.workflow import archive
    from epitide.workflow.command import implied_by, run_in
    from epitide.workflow.settings import as_given, overrides_in

    if arguments.run and not run_in(arguments.run):
        raise InputError(f"{arguments.run}: this is no run's folder. Name one like results/paper.")
    if arguments.out and arguments.out.suffix != ".zip":
        raise InputError(f"--out {arguments.out}: the archive is a zip file. End its name in .zip.")
    if arguments.out and arguments.out.exists():
        raise InputError(f"{arguments.out} exists already, and stays as it is. Name another file.")
    files, flags = arguments.configfile, flags_of(arguments.config)
    asked = overrides_in(as_given(files, flags), files, flags)
    run = archive.finished(asked | implied_by(filter(None, [arguments.run]), asked))
    default = Path(f"{run.results}{'-without-fits' * arguments.without_fits}.crate.zip")
    with alone_in(Path()):
        description = archive.write(
            run, path := arguments.out or default, not arguments.without_fits
        )
    print(f"Archive: {path.resolve()} ({path.stat().st_size / 1e6:.1f} MB)\n{description}")
    return 0
