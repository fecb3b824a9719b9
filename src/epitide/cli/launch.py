"""Starting Snakemake: check the config, choose real or simulated data, and say what came out."""

import csv
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import ExitStack, chdir, contextmanager
from pathlib import Path
from typing import Any

import filelock
from snakemake.cli import args_to_api, parse_args, parse_config
from snakemake.settings.enums import Quietness

from epitide.datasets.download import reachable
from epitide.errors import InputError
from epitide.home import HOME
from epitide.machine import usable_cores
from epitide.report.tally import sentences
from epitide.workflow import progress
from epitide.workflow.command import PUBLISHED, builds, implied_by, only_reads
from epitide.workflow.dispatch import LAUNCHER
from epitide.workflow.run import Run
from epitide.workflow.settings import ALL, as_given, overrides_in
from epitide.workflow.termination import ending_jobs_on_sigterm

_HOW_TO_GET_DATA = (
    "To get the real data, connect to the internet, or set EPITIDE_MIRROR to a folder or URL laid "
    "out as <owner>/<repository>/<commit>/<path> (see docs/data.md)."
)


def copy_config() -> int:
    for name in ("config", "profiles"):
        if os.path.lexists(name):
            raise InputError(f"{name}/ exists already, and stays as it is. Move it away first.")
    for name in ("config", "profiles"):
        shutil.copytree(HOME / name, name, copy_function=shutil.copyfile)
    print("Wrote config/ and profiles/. Edit config/config.yaml, then run `epitide run` here.")
    return 0


def flags_of(pairs: list[str] | None) -> dict[str, Any]:
    try:
        return parse_config(pairs)
    except ValueError as error:
        raise InputError(f"--config: {error} Name targets before --config.") from None


def run(argv: list[str]) -> int:
    parser, options = parse_args(["--snakefile", str(HOME / "workflow/Snakefile"), *argv])
    files = [Path(path).resolve() for path in options.configfile or ()]
    flags = flags_of(options.config)
    config = as_given(files, flags)
    overrides = overrides_in(config, files, flags)
    targets, folder = list(options.targets or ["core"]), Path(options.directory or ".")
    folder.mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        implied = implied_by(targets, overrides)
        workflow = Run(overrides | implied, targets)
        if "data" not in config | implied and _must_fall_back(workflow, targets):
            implied["data"] = "simulated"
            workflow = Run(overrides | implied, targets)
    settled = [f"{key}={value}" for key, value in implied.items() if value]
    options.config = [*(options.config or ()), *settled]  # which a cluster's jobs are given too

    building, plain = builds(options), not (options.quiet or options.verbose or options.logger)
    _set_defaults(options, argv)
    sys.argv[1:] = argv  # where the Snakefile looks for its targets
    with ExitStack() as stack:
        if not only_reads(options):
            stack.enter_context(alone_in(folder))
        if options.dryrun or (building and plain):
            stack.enter_context(progress.showing(options.dryrun))
        stack.enter_context(_local(options, building))
        succeeded = args_to_api(options, parser)
    if succeeded and building:
        _announce(workflow, targets, folder)
    return 0 if succeeded else 1


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Where the file system has no locks, a file that names its process serves as one."""
    path = folder / ".snakemake/epitide.lock"
    with ExitStack() as stack:
        try:
            try:
                stack.enter_context(filelock.FileLock(path, 0, fallback_to_soft=False))
            except filelock.Timeout:
                raise
            except OSError:
                path = path.with_suffix(".pid")
                stack.enter_context(filelock.SoftFileLock(path, 0.3))
        except filelock.Timeout:
            stale = f" If it was killed on another machine, delete {path}." * (
                path.suffix == ".pid"
            )
            raise InputError(
                f"Another run is at work in this folder. Wait for it, or stop it.{stale}"
            ) from None
        yield


@contextmanager
def _local(options: Any, building: bool) -> Iterator[None]:
    """Jobs on this machine end with us, and on Linux are forks of one server."""
    with ExitStack() as stack:
        if building and options.executor in (None, "local"):
            os.environ[LAUNCHER] = str(os.getpid())
            stack.callback(os.environ.pop, LAUNCHER)
            stack.enter_context(ending_jobs_on_sigterm())
            if sys.platform == "linux":
                from epitide.workflow.server import serving

                stack.enter_context(serving())
        yield


def _set_defaults(options: Any, argv: list[str]) -> None:
    """Carry on after a crash, and past a job that fails."""
    options.nolock = True  # Snakemake's lock outlives a killed run; the operating system frees ours
    options.rerun_incomplete = options.keep_going = True
    if not options.quiet and not options.dryrun:  # a reason would list all of a job's parameters
        options.quiet = {Quietness.REASON}
    if options.executor in (None, "local"):
        options.cores = options.cores or usable_cores()
        if not any(each.startswith(("--scheduler", "--max-jobs")) for each in argv):
            # The rate limiter starts a timer for each job, and their polling soon fills a core.
            options.max_jobs_per_timespan, options.scheduler = None, "greedy"


def _must_fall_back(workflow: Run, targets: list[str]) -> bool:
    """One quick look for the data. A mirror that the user named, or the paper scale, must work."""
    settings = workflow.settings
    if workflow.published:
        return False
    own = r"analyses|analysis_\w+|(.*/)?analyses/.*"  # which read the user's files alone
    if not (targets := [target for target in targets if not re.fullmatch(own, target)]):
        return False
    named = [name for name in ALL if any(name in target for target in targets)]
    studies = [workflow.studies[name] for name in named or workflow.reported]
    sets = [name for study in studies for name in study.grid.data_sets]
    unprepared = [name for name in sets if not all(map(Path.exists, workflow.data(name)))]
    needed = [each for name in unprepared for each in workflow.sources_of(name)]
    unfinished = [study for study in studies if not all(map(Path.exists, study.verdicts()))]
    needed += [each for study in unfinished for each in study.grid.downloads]
    missing = [name for name in needed if not workflow.raw(name).exists()]
    finding = reachable(settings.download_base, settings.downloads[missing[0]]) if missing else None
    if finding is None:
        return False
    if settings.download_base != settings.upstream:
        raise InputError(
            f"The mirror lacks {settings.downloads[missing[0]].location} ({finding}). "
            f"{_HOW_TO_GET_DATA}"
        )
    problem = f"The data cannot be downloaded from {settings.upstream} ({finding})."
    if settings.scale == "paper" or settings.own_data:
        who = "The paper scale" if settings.scale == "paper" else "A run with own_data"
        raise InputError(f"{problem} {who} needs them. {_HOW_TO_GET_DATA}")
    print(f"{problem}\nRunning on simulated data instead. {_HOW_TO_GET_DATA}\n", file=sys.stderr)
    return True


def _announce(workflow: Run, targets: list[str], folder: Path) -> None:
    if workflow.published and (lacking := [name for name in ALL if name not in workflow.reported]):
        print(f"Left out, since the reference lacks some of their tables: {', '.join(lacking)}")
    places = [workflow.results] * bool({"core", "all", PUBLISHED} & set(targets))
    for place in places + [workflow.studies[name].folder for name in targets if name in ALL]:
        if (folder / place / "report.html").exists():
            with (folder / place / "claims.csv").open(encoding="utf-8") as claims:
                counts = sentences(csv.DictReader(claims))
            label = " (simulated data)" if workflow.simulated else ""
            print(f"\nReport{label}: {(folder / place / 'report.html').resolve()}")
            print("Claims:", *counts, sep="\n  ")
