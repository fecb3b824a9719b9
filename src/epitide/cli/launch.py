"""Starting Snakemake: check the config, choose real or simulated data, and say what came out."""

import csv
import shutil
import sys
from collections import Counter
from contextlib import chdir, nullcontext
from pathlib import Path
from typing import Any

import filelock
from snakemake.cli import args_to_api, parse_args, parse_config
from snakemake.utils import available_cpu_count

from epitide.datasets.download import reachable
from epitide.errors import InputError
from epitide.settings import merged, read_yaml
from epitide.workflow.run import ALL, Workflow
from epitide.workflow.server import serving
from epitide.workflow.settings import HOME

_HOW_TO_GET_DATA = (
    "To get the real data, connect to the internet, or set EPITIDE_MIRROR to a folder or URL laid "
    "out as <owner>/<repository>/<commit>/<path> (see docs/data.md)."
)


def copy_config() -> int:
    for name in ("config", "profiles"):
        if Path(name).exists():
            raise InputError(f"{name}/ exists already, and stays as it is. Move it away first.")
    for name in ("config", "profiles"):
        shutil.copytree(HOME / name, name, copy_function=shutil.copyfile)
    print("Wrote config/ and profiles/. Edit config/config.yaml, then run `epitide run` here.")
    return 0


def run(argv: list[str]) -> int:
    parser, options = parse_args(["--snakefile", str(HOME / "Snakefile"), *argv])
    overrides: dict[str, Any] = {}
    for path in options.configfile or ():
        overrides = merged(overrides, read_yaml(Path(path)))
    try:
        overrides = merged(overrides, parse_config(options.config))
    except ValueError as error:
        raise InputError(f"--config: {error} Name targets before --config.") from None
    targets, folder = list(options.targets or ["core"]), Path(options.directory or ".")
    folder.mkdir(parents=True, exist_ok=True)
    with chdir(folder):
        workflow = Workflow(overrides, targets)
        falling_back = "data" not in overrides and _must_fall_back(workflow, targets)
        if falling_back:
            workflow = Workflow(overrides | {"data": "simulated"}, targets)

    if falling_back:
        options.config = [*(options.config or ()), "data=simulated"]
    _set_defaults(options, argv)
    lock = filelock.FileLock(folder / ".snakemake/epitide.lock", blocking=False)
    here = options.executor in (None, "local") and not options.software_deployment_method
    sys.argv[1:] = argv  # where the Snakefile looks for its targets
    try:
        with nullcontext() if options.dryrun else lock, serving() if here else nullcontext():
            succeeded = args_to_api(options, parser)
    except filelock.Timeout:
        raise InputError(
            "Another run is at work in this folder. Wait for it, or stop it."
        ) from None
    if succeeded and not options.dryrun and not options.report:
        _announce(workflow, targets, folder)
    return 0 if succeeded else 1


def _set_defaults(options: Any, argv: list[str]) -> None:
    """Carry on after a crash, and past a job that fails."""
    options.nolock = True  # Snakemake's lock outlives a killed run; the operating system frees ours
    options.rerun_incomplete = options.keep_going = True
    if options.executor in (None, "local"):
        options.cores = options.cores or available_cpu_count()
        if not any(each.startswith(("--scheduler", "--max-jobs")) for each in argv):
            # The rate limiter starts a timer for each job, and their polling soon fills a core.
            options.max_jobs_per_timespan, options.scheduler = None, "greedy"


def _must_fall_back(workflow: Workflow, targets: list[str]) -> bool:
    """One quick look for the data. A mirror that the user named, or the paper scale, must work."""
    settings = workflow.settings
    if any("-simulated/" in target for target in targets):
        return True
    named = [name for name in ALL if any(name in target for target in targets)]
    studies = [workflow.studies[name] for name in named or workflow.reported]
    needed = [
        each
        for study in studies
        for name in study.data_sets()
        for each in workflow.sources_of(name)
    ]
    missing = [name for name in needed if not workflow.raw(name).exists()]
    finding = reachable(settings.download_base, settings.sources[missing[0]]) if missing else None
    if finding is None:
        return False
    if settings.download_base != settings.upstream:
        raise InputError(
            f"The mirror lacks {settings.sources[missing[0]].location} ({finding}). "
            f"{_HOW_TO_GET_DATA}"
        )
    problem = f"The data cannot be downloaded from {settings.upstream} ({finding})."
    if settings.scale == "paper":
        raise InputError(f"{problem} The paper scale needs them. {_HOW_TO_GET_DATA}")
    print(f"{problem}\nRunning on simulated data instead. {_HOW_TO_GET_DATA}\n", file=sys.stderr)
    return True


def _announce(workflow: Workflow, targets: list[str], folder: Path) -> None:
    places = [workflow.results] * bool({"core", "all"} & set(targets))
    for place in places + [workflow.studies[name].folder for name in targets if name in ALL]:
        if (folder / place / "report.html").exists():
            with (folder / place / "claims.csv").open(encoding="utf-8") as claims:
                counts = Counter(row["verdict"] for row in csv.DictReader(claims))
            label = " (simulated data)" if workflow.simulated else ""
            print(f"\nReport{label}: {(folder / place / 'report.html').resolve()}")
            print("Claims:", ", ".join(f"{n} {verdict}" for verdict, n in counts.most_common()))
