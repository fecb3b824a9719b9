"""One run as the Snakefile sees it: the validated config, and the paths of data and results."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import yaml

from epitide.errors import InputError, exit_on_input_error
from epitide.files import write_text
from epitide.fingerprint import code_hash, versions
from epitide.home import HOME, REFERENCE, layered
from epitide.report.outline import Page, with_user_models
from epitide.report.papers import Paper
from epitide.settings import validated
from epitide.workflow import records
from epitide.workflow.command import PUBLISHED
from epitide.workflow.costs import Measured
from epitide.workflow.grid.study import Context
from epitide.workflow.layout import Layout
from epitide.workflow.resources import Requests
from epitide.workflow.settings import ADDRESSES, ALL, CORE, load_settings, page_of, study_module
from epitide.workflow.study import StudyRun
from epitide.yaml_files import read_yaml

_JOBS = "epitide.workflow.jobs"
_IN_THE_PATH = ("scale", "data", "name")


class Run(Layout):
    """`targets` decide whether the report and the calibration cover all studies or the core.

    A run's name, given with no change, stands for the changes that it was last run with.
    """

    def __init__(
        self, overrides: Mapping[str, Any], targets: Iterable[str] = (), folder: Path = Path()
    ) -> None:
        settings, self._overrides = load_settings(overrides, folder), _pruned(overrides)
        super().__init__(settings)
        if settings.name and self._changes().keys() <= {"resources"} and self.config_file.exists():
            self._overrides = read_yaml(self.config_file) | self._overrides
            settings = load_settings(self._overrides, folder)
        self.settings, self.published = settings, settings.name == PUBLISHED
        self.all_marker = self.results / ".all"  # once `all` has started, the report keeps to it
        everything = any(target == "all" or target.endswith("_all") for target in targets)
        self.reported = ALL if everything or self.all_marker.exists() else CORE
        models = settings.models.model_dump()
        context = Context(
            models,
            settings.sampler,
            settings.data_sets,
            self.reported,
            settings.hubs,
            self.simulated,
            tuple(settings.own_data),
        )
        self.studies = {name: self._study(name, context) for name in ALL}
        self.papers = {
            name: validated(Paper, each, f"config/papers.yaml, {name}")
            for name, each in layered("papers.yaml", folder).items()
        }
        if self.published:
            self.reported = self._kept_studies()

    @cached_property
    def shipped(self) -> "Run":
        """The run at this scale with the settings that our own run had, but for the seed."""
        return Run(self.settings.model_dump(include={"scale", "data", "seed"}), ["all"], HOME)

    @cached_property
    def requests(self) -> Requests:
        shipped = self.shipped.settings.resources
        return Requests(self.settings.resources, shipped, Measured(self.settings.scale))

    def fit_minutes(self, study: StudyRun, rule: str = "", changed: bool = False) -> int:
        return self.requests.minutes(rule, study.grid.time_limit, changed)

    def reads_other_data(self, inputs: Iterable[str]) -> bool:
        """Whether any of a job's inputs is a table that our own run prepared otherwise."""
        ours, sets = self.shipped.settings.data_sets, self.settings.data_sets
        names = {Path(path).parent.name for path in inputs} & sets.keys()
        return any(name in self.settings.own_data or sets[name] != ours.get(name) for name in names)

    def kept(self, path: Path) -> Path:
        """Where the reference has one of this run's files."""
        reference = Path(self.settings.reference or REFERENCE).expanduser()
        return reference / self.original.name / path.relative_to(self.results)

    def _kept_studies(self) -> tuple[str, ...]:
        if changes := self._changes().keys() - {"reference", "resources"}:
            raise InputError(
                f"config, {min(changes)}: the run named {PUBLISHED} shows our own results, and "
                "takes no change. Remove it, or give the run another name."
            )
        files = {name: map(self.kept, each.summarised()) for name, each in self.studies.items()}
        if not (kept := tuple(name for name in ALL if all(map(Path.exists, files[name])))):
            raise InputError(
                f"{self.kept(self.results)} does not hold all the tables of any study, so there is "
                "nothing to draw. docs/results.md has our verdicts, and `./run` makes your own."
            )
        return kept

    def _study(self, name: str, context: Context) -> StudyRun:
        grid = study_module(name, "settings").Grid(name, getattr(self.settings, name), context)
        page = validated(Page, page_of(name), f"config/studies/{name}.yaml")
        return StudyRun(
            grid, with_user_models(page) if grid.user_models else page, Layout(self.settings)
        )

    def remember(self) -> None:
        """Write what the command changed, as a file that `--configfile` takes."""
        config = self.settings.model_dump(include=set(_IN_THE_PATH)) | self._changes()
        content = yaml.safe_dump(config, sort_keys=False, allow_unicode=True)
        if not self.config_file.exists() or self.config_file.read_bytes() != content.encode():
            write_text(self.config_file, content)

    def _changes(self) -> dict[str, Any]:
        apart = (*_IN_THE_PATH, *ADDRESSES)
        return {key: value for key, value in sorted(self._overrides.items()) if key not in apart}

    def study_of(self, rule: str) -> StudyRun:
        """The study that a rule is named after."""
        return self.studies[max((name for name in self.studies if name in rule), key=len)]

    def raw(self, source: str) -> Path:
        return Path("data/raw") / source

    def sources_of(self, data_set: str) -> tuple[str, ...]:
        own = self.settings.own_data.get(data_set)
        unneeded = self.simulated or (own and not own.kept)
        return () if unneeded else self.settings.data_sets[data_set].sources

    @exit_on_input_error()
    def own_files(self, data_set: str) -> list[Path]:
        """Files that are gone are not missed while their own tables are there, as in an archive."""
        own = self.settings.own_data.get(data_set)
        for path in (paths := own.paths if own else []):
            if not path.is_file() and not self._is_prepared(data_set):
                raise InputError(
                    f"config, own_data.{data_set}.files: there is no file {path}. Give its path "
                    "from the folder that the workflow runs in."
                )
        return paths

    def _is_prepared(self, data_set: str) -> bool:
        tables, task = (
            self.data(data_set),
            records.task_hash(json.loads(self.prepare_job(data_set))),
        )
        record = records.read(records.place_of(tables[0].as_posix()), self.results)
        return record is not None and record.task == task and all(map(Path.exists, tables))

    def prepare_job(self, name: str) -> str:
        entry = self.settings.data_sets[name]
        simulate = entry.generated or (self.simulated and bool(entry.sources))
        modules = entry.simulator_code if simulate else [f"epitide.datasets.prepare.{name}"]
        kind, own = "prepare", {}
        if given := self.settings.own_data.get(name):
            kind = "own_data"
            own = {"own": given.model_dump(mode="json", include={"files"})}
        return json.dumps(
            {
                "kind": kind,
                **own,
                "name": name,
                "entry": entry.model_dump(mode="json") | {"title": "", "credit": "", "place": ""},
                "sources": self._sources([name]),
                "simulate": simulate,
                "code": code_hash(f"{_JOBS}.{kind}", *modules),
                "libraries": versions("numpy", "pandas", "scipy", "rdata"),
            }
        )

    def report_job(self, names: Sequence[str]) -> str:
        studies, settings = [self.studies[name] for name in names], self.settings
        used = list(dict.fromkeys(name for study in studies for name in study.grid.data_sets))
        shown: Any = dict.fromkeys(["scale", "seed", "data", "sampler", *names], True)
        shown["models"] = {family for study in studies for family in study.grid.families}
        entries = {name: settings.data_sets[name].model_dump(exclude={"values"}) for name in used}
        explorers = [
            f"epitide.studies.{study.name}.explorers" for study in studies if study.page.explorers
        ]
        return json.dumps(
            {
                "kind": "report",
                "pages": {study.name: study.page.model_dump() for study in studies},
                "papers": {
                    name: each.model_dump(exclude={"not_remade"})
                    for name, each in self.papers.items()
                },
                "config": settings.model_dump(mode="json", include=shown),
                "data_sets": entries,
                "sources": self._sources(used),
                "options": self._options(),
                "names": self.data_names,
                "credits": {name: own.credit for name, own in settings.own_data.items()},
                "kept": self._kept_commits(names) if self.published else None,
                "code": code_hash(f"{_JOBS}.report", *explorers),
                "libraries": versions("altair", "vl-convert-python"),
            }
        )

    def _kept_commits(self, studies: Iterable[str]) -> list[str]:
        files = (self.kept(self.results / name / "commits.txt") for name in studies)
        texts = (path.read_text(encoding="utf-8") for path in files if path.exists())
        return sorted({line for text in texts for line in text.splitlines()})

    def _options(self) -> list[str]:
        """What follows a file's path, in the command that remakes it. The path implies the rest."""
        pairs = [
            f"{key}={value if isinstance(value, str) else json.dumps(value, default=str)}"
            for key, value in self._changes().items()
        ]
        return ["--config", *pairs] if pairs and not self.settings.name else []

    def _sources(self, data_sets: Iterable[str]) -> dict[str, Any]:
        names = (source for name in data_sets for source in self.sources_of(name))
        return {name: self.settings.sources[name].model_dump() for name in names}


def _pruned(values: Mapping[str, Any]) -> dict[str, Any]:
    """Without the sections that change nothing."""
    inner = {
        key: _pruned(each) if isinstance(each, Mapping) else each for key, each in values.items()
    }
    return {key: each for key, each in inner.items() if each != {}}
