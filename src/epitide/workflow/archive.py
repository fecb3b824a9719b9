"""A run as one RO-Crate, which needs no job once it is unpacked in a clone of the same commit."""

import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Collection
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import yaml
from rocrate.model.contextentity import ContextEntity
from rocrate.rocrate import ROCrate

from epitide.errors import InputError
from epitide.files import atomic, checksum, write_text
from epitide.home import HOME
from epitide.provenance import commit
from epitide.workflow import records
from epitide.workflow.currency import copy_result
from epitide.workflow.records import Record
from epitide.workflow.run import Run
from epitide.workflow.settings import ADDRESSES, CORE
from epitide.yaml_files import read_yaml

_SHA256 = "https://w3id.org/ro/terms/workflow-run#sha256"
_LICENCE = "Epitide is under the MIT licence. The prepared data keep their publishers' terms."


def finished(overrides: dict[str, Any]) -> Run:
    """The run that these settings name, as it was last made. It may have had to simulate."""
    run = Run(overrides)
    if not run.results.exists() and "data" not in overrides and run.settings.scale != "paper":
        simulated = Run(overrides | {"data": "simulated", "own_data": {}})
        run = simulated if simulated.results.exists() else run
    if not run.config_file.exists() or not records.by_output(run.results):
        raise InputError(
            f"{run.results}: there are no results to archive. Run the workflow first, or name "
            "another run, as in `archive results/paper`."
        )
    return Run(read_yaml(run.config_file))


def write(run: Run, path: Path, fits: bool) -> str:
    """Gives the crate's description."""
    made = records.by_output(run.results)
    with tempfile.TemporaryDirectory(prefix=".archive-", dir=run.results.parent) as temporary:
        names = _stage(run, made.values(), folder := Path(temporary).resolve(), fits)
        crate = ROCrate()
        crate.metadata.extra_terms["sha256"] = _SHA256
        crate.name = f"Epitide's results in {run.results.as_posix()}"
        crate.description = _description(run, _targets(run, made.values()), folder)
        crate.description += " The fits are left out." * (not fits)
        crate.license, crate.datePublished = _LICENCE, datetime.now(UTC)
        crate.root_dataset["isBasedOn"] = _software(crate, str(commit()))
        for name in names:
            file = folder / name
            about = {"sha256": checksum(file), "contentSize": str(file.stat().st_size)}
            entity = crate.add_file(file, name, properties=about)
            if name in made:
                entity["isBasedOn"] = _software(crate, made[name].commit)
        crate.metadata.write(folder)
        with atomic(path) as partial:  # the crate's own zip files are readable by their owner alone
            Path(shutil.make_archive(str(partial), "zip", folder)).replace(partial)
    return crate.description


def _stage(run: Run, made: Collection[Record], folder: Path, fits: bool) -> list[str]:
    """Lay out the crate's files. Logs, a mirror's address and the user's data files stay out."""
    read = {Path(path) for each in made for path in each.inputs}
    models = [each for each in read if each.suffix == ".py" and ".." not in each.parts]
    for path in [*run.results.rglob("*"), *(each for each in models if not each.is_absolute())]:
        unwanted = path.suffix == ".partial" or (path.suffix == ".nc" and not fits)
        if path.is_file() and not unwanted and not path.is_relative_to(run.logs):
            copy_result(path, folder / path)
    copy_result(HOME / "envs/requirements.txt", folder / "provenance/requirements.txt")
    own = [] if Path("config").resolve() == HOME / "config" else Path("config").rglob("*.yaml")
    settings = {path: read_yaml(path) for path in own}
    settings[Path("provenance/settings.yaml")] = run.settings.model_dump(mode="json")
    for path, content in settings.items():
        shown = {key: value for key, value in content.items() if key not in ADDRESSES}
        write_text(folder / path, yaml.safe_dump(shown, sort_keys=False, allow_unicode=True))
    files = (each for each in sorted(folder.rglob("*")) if each.is_file())
    return [each.relative_to(folder).as_posix() for each in files]


def _software(crate: ROCrate, noted: str) -> Any:
    number, _, changed = noted.partition(" ")
    about = {
        "@type": "SoftwareSourceCode",
        "name": "Epitide",
        "version": number,
        "description": "With uncommitted changes." if changed else "As committed.",
    }
    return crate.add(ContextEntity(crate, f"#epitide-{noted.replace(' ', '-')}", about))


def _description(run: Run, targets: list[str], folder: Path) -> str:
    """It promises only what a dry run among the crate's own files bears out."""
    arguments = [*targets, "--configfile", run.config_file.as_posix()]
    snakemake = [sys.executable, "-m", "snakemake", "-n", "-s", str(HOME / "workflow/Snakefile")]
    plan = subprocess.run([*snakemake, *arguments], cwd=folder, capture_output=True, check=False)
    shutil.rmtree(folder / ".snakemake", ignore_errors=True)
    outcome = "then has nothing to do"
    if plan.returncode:
        outcome = "also needs the files of your own that the config names"
    elif b"Nothing to be done" not in plan.stdout:
        outcome = "then has jobs to do, for results that are left out or out of date"
    return (
        f"Unzip this in a clone of Epitide at commit {commit().id}"
        + ", with the same uncommitted changes" * commit().changed
        + f". The command `{shlex.join(['./run', *arguments])}` {outcome}."
    )


def _targets(run: Run, made: Collection[Record]) -> list[str]:
    """The results that no other was made from, or a whole report by its usual name."""
    read = {path for record in made for path in record.inputs}
    last = {each.first for each in made if read.isdisjoint(each.outputs)}
    if (run.results / "report.html").as_posix() in last and not run.published:
        return ["core" if run.reported == CORE else "all"]
    return sorted(each for each in last if Path(each).exists())
