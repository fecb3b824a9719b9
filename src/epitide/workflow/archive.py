"""A run as one RO-Crate, which needs no job once it is unpacked in a clone of the same commit."""

import shlex
import subprocess
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import yaml
from rocrate.model.contextentity import ContextEntity
from rocrate.rocrate import ROCrate

from epitide.errors import InputError
from epitide.files import atomic
from epitide.home import HOME
from epitide.provenance import commit
from epitide.workflow import records
from epitide.workflow.run import Run
from epitide.workflow.settings import ADDRESSES, CORE
from epitide.yaml_files import read_yaml

_TERMS = "https://w3id.org/ro/terms/workflow-run#sha256"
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
    """Gives the crate's description. Logs and the user's own data files stay out."""
    results = _results(run, fits)
    made = records.by_output(run.results)
    with tempfile.TemporaryDirectory() as folder:
        crate = ROCrate()
        crate.metadata.extra_terms["sha256"] = _TERMS
        crate.name = f"Epitide's results in {run.results.as_posix()}"
        crate.description = _description(run, fits)
        crate.license, crate.datePublished = _LICENCE, datetime.now(UTC)
        crate.root_dataset["isBasedOn"] = _software(crate, str(commit()))
        files = {each.as_posix(): each for each in results} | _settings(run, Path(folder))
        for name, source in files.items():
            about = {"sha256": records.checksum(source), "contentSize": str(source.stat().st_size)}
            entity = crate.add_file(source.resolve(), name, properties=about)
            if name in made:
                entity["isBasedOn"] = _software(crate, made[name].commit)
        with atomic(path) as partial:
            crate.write_zip(partial)
    return crate.description


def _results(run: Run, fits: bool) -> list[Path]:
    found = [path for path in sorted(run.results.rglob("*")) if path.is_file()]
    return [
        path
        for path in found
        if not path.is_relative_to(run.logs)
        and (fits or path.suffix != ".nc")
        and (path == run.all_marker or not any(part.startswith(".") for part in path.parts))
    ]


def _settings(run: Run, folder: Path) -> dict[str, Path]:
    """The pins, every setting, and any config/ of the user's own, without a mirror's address."""
    own = [] if Path("config").resolve() == HOME / "config" else Path("config").rglob("*.yaml")
    contents = {path.as_posix(): read_yaml(path) for path in own}
    contents["provenance/settings.yaml"] = run.settings.model_dump(mode="json")
    files = {"provenance/requirements.txt": HOME / "envs/requirements.txt"}
    for index, (name, content) in enumerate(contents.items()):
        shown = {key: value for key, value in content.items() if key not in ADDRESSES}
        files[name] = folder / str(index)
        files[name].write_text(yaml.safe_dump(shown, sort_keys=False), encoding="utf-8")
    return files


def _software(crate: ROCrate, noted: str) -> Any:
    number, _, changed = noted.partition(" ")
    about = {
        "@type": "SoftwareSourceCode",
        "name": "Epitide",
        "version": number,
        "description": "With uncommitted changes." if changed else "As committed.",
    }
    return crate.add(ContextEntity(crate, f"#epitide-{noted.replace(' ', '-')}", about))


def _description(run: Run, fits: bool) -> str:
    """Snakemake is asked whether the results are current, since the code may have moved on."""
    arguments = [*_targets(run), "--configfile", run.config_file.as_posix()]
    snakemake = [sys.executable, "-m", "snakemake", "-n", "-s", str(HOME / "workflow/Snakefile")]
    plan = subprocess.run([*snakemake, *arguments], capture_output=True, check=False)
    outcome = "then has nothing to do"
    if b"Nothing to be done" not in plan.stdout:
        outcome = "then has jobs to do, because some results are not of this code and config"
    return (
        f"Unzip this in a clone of Epitide at commit {commit().id}"
        + ", with the same uncommitted changes" * commit().changed
        + f". The command `{shlex.join(['./run', *arguments])}` {outcome}."
        + " The stored fits are left out." * (not fits)
    )


def _targets(run: Run) -> list[str]:
    """The results that no other was made from, and a whole report's by its usual name."""
    made = records.by_output(run.results).values()
    read = {path for record in made for path in record.inputs}
    last = {each.first for each in made if read.isdisjoint(each.outputs)}
    pages = {(run.results / name / "report.html").as_posix() for name in ("", *run.reported)}
    if pages <= last:
        return ["core" if run.reported == CORE else "all"]
    return sorted(each for each in last if Path(each).exists())
