"""One study in a run: its paths, and the parameters of its jobs.

Those are JSON, with a hash of the code and the versions of the libraries that the job uses. So
Snakemake reruns whatever a change to the config, to Epitide or to the environment affects.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError
from pydantic_core import to_jsonable_python

from epitide.errors import InputError, exit_on_input_error, nearest
from epitide.fingerprint import code_hash, versions
from epitide.parts import processes
from epitide.report.outline import Page
from epitide.settings import chosen, explained
from epitide.workflow.grid.cells import Batch, Fit
from epitide.workflow.grid.study import Study, UserModel
from epitide.workflow.grid.summary import Summary, matching
from epitide.workflow.layout import Layout

_JOBS = "epitide.workflow.jobs"
_USERS = "user_models"  # the summary and the figure that a study gains with users' models
_SAMPLING = ("pymc", "pytensor", "nutpie", "numba", "llvmlite", "sundials4py", "numpy", "scipy")
_TABLES = (*_SAMPLING, "arviz-stats", "pandas", "scoringrules", "statsmodels", "xarray")


class StudyRun:
    def __init__(self, grid: Study[Any], page: Page, run: Layout) -> None:
        self.grid, self.page, self._run = grid, page, run
        self.name, self.settings = grid.name, grid.settings
        self.folder, self.logs = run.results / grid.name, run.logs / grid.name
        self._first_cells: dict[object, dict[str, str]] = {}
        self._methods: dict[object, str] = {}  # of the grid, by the functions that `job` gave

    @property
    def user_fits(self) -> list[Path]:
        """Of the users' models in the config, and those that they stand beside."""
        pairs = self._beside().items()
        return [self.fit(name) for pair in pairs for name in pair]

    def fit(self, name: str) -> Path:
        return self.folder / f"fits/{name}.nc"

    def table(self, name: str) -> Path:
        return self.folder / f"tables/{name}.csv"

    def figure(self, name: str, suffix: str) -> Path:
        return self.folder / f"figures/{name}.{suffix}"

    def tables(self) -> list[Path]:
        return [self.table(name) for name in self.page.tables]

    def figures(self, suffix: str) -> list[Path]:
        return [self.figure(name, suffix) for name in self.page.figures]

    def diagnostics(self) -> list[Path]:
        return [self.folder / "diagnostics.csv", self.folder / "posteriors.csv"]

    def claims(self) -> list[Path]:
        return [self.folder / "claims.csv", self.folder / "readings.csv"]

    def verdicts(self) -> list[Path]:
        return [*self.claims(), self.folder / "diagnostics.csv"]

    def summarised(self) -> list[Path]:
        """All that is made from its fits and batches."""
        return [*self.tables(), *self.diagnostics(), *self.claims()]

    def findings(self) -> list[Path]:
        """What a report is made of."""
        return [*self.verdicts(), *self.tables(), *self.figures("png")]

    def job(self, cell_of: Callable[..., Fit | Batch]) -> Callable[[Any], str]:
        """A rule's parameters, from the grid's method that takes the rule's wildcards."""

        @exit_on_input_error()
        def parameters(wildcards: Any) -> str:
            axes = dict(wildcards.items())
            place = ", ".join([self.name, *(f"{axis}={value}" for axis, value in axes.items())])
            try:
                cell = cell_of(**axes)
            except ValidationError as error:
                raise InputError(explained(error, place)) from None
            except ValueError as error:
                raise InputError(f"{place}: {error}") from None
            if isinstance(cell, Batch):
                return self._json(
                    "batch", [cell.module, *cell.code], _TABLES, batch=cell.model_dump()
                )
            self._first_cells.setdefault(_compiled_as(cell.model), axes)
            task = self._run.settings.model_dump(include={"dispersed_starts", "compact_fits"})
            task["fit"] = cell.in_effect().model_dump(mode="json")
            task["simulated"] = self._run.simulated_data_sets
            return self._json("fit", cell.model.code(), _SAMPLING, **task)

        self._methods[parameters] = cell_of.__name__
        return parameters

    def differs_from(self, ours: Self, parameters: Callable[[Any], str], wildcards: Any) -> bool:
        """Whether one of `job`'s rules would do something else here than in another run."""
        try:
            usual = ours.job(getattr(ours.grid, self._methods[parameters]))(wildcards)
        except SystemExit:  # our grid has no such cell
            return True
        return parameters(wildcards) != usual

    def priority(self, wildcards: Any) -> int:
        """The first fit of each kind goes first, so that jobs compile different models at once."""
        return 3 if dict(wildcards.items()) in self._first_cells.values() else 2

    @exit_on_input_error()
    def user_model(self, name: str) -> UserModel:
        entry = chosen(name, self.grid.user_models)
        if not Path(entry.file).expanduser().is_file():
            raise InputError(
                f"config, {self.name}.user_models.{name}.file: there is no {entry.file}. Give its "
                "path from the folder that the workflow runs in."
            )
        return entry

    def user_model_job(self, name: str) -> str:
        entry = self.user_model(name)
        sampler = self.grid.sampler(self.settings.sampler, entry.sampler).model_dump()
        parts = ["epitide.parts.curves", "epitide.parts.dynamics", "epitide.parts.counts"]
        parts += [f"{processes.__name__}.{each}.model" for each in processes.names()]
        return self._json(
            "user_model",
            parts,
            _SAMPLING,
            file=entry.file,
            settings=entry.settings,
            sampler=sampler,
        )

    @cached_property
    def summaries(self) -> dict[str, Summary]:
        """The jobs that make its tables and estimates, by the names of their rules."""
        found = list(self._outputs.summaries(self.grid))
        if beside := self._beside():
            tables, fits = ["user_models", "user_predictive"], [*beside, *beside.values()]
            found.append(Summary(_USERS, "compare", tables, fits=fits, given={"beside": beside}))
        made = [table for summary in found for table in summary.tables]
        self._refuse_unknown("tables", self.page.tables, made)
        return {f"tables_{self.name}_{summary.name}": summary for summary in found}

    @cached_property
    def drawings(self) -> dict[str, list[str]]:
        """Its figures, by the names of their rules. They share one if their tables' jobs do."""
        self._refuse_unknown("figures", self.page.figures, [*self._outputs.FIGURES, _USERS])
        origin = {table: rule for rule, each in self.summaries.items() for table in each.tables}
        groups: dict[frozenset[str], list[str]] = {}
        for figure in self.page.figures:
            groups.setdefault(frozenset(map(origin.__getitem__, self.reads(figure))), []).append(
                figure
            )
        return {f"figures_{self.name}_{figures[0]}": figures for figures in groups.values()}

    def reads(self, figure: str) -> list[str]:
        """The names of the tables that a figure is drawn from."""
        return ["user_predictive"] if figure == _USERS else list(self._outputs.FIGURES[figure])

    def estimates(self, claim: str | None = None) -> list[Path]:
        """The files that hold the estimates of all its claims, or that of one."""
        return [
            path
            for summary in self.summaries.values()
            if claim is None or matching([claim], summary.claims)
            for path in self.estimates_of(summary)
        ]

    def estimates_of(self, summary: Summary) -> list[Path]:
        return [self.folder / f"estimates/{summary.name}.json"] if summary.claims else []

    def inputs_of(
        self, summary: Summary, fits: Iterable[Path], batches: Iterable[Path]
    ) -> dict[str, list[Path]]:
        """A summary's files. `fits` and `batches` are all that the study's rules list."""
        fits = self.user_fits if summary.name == _USERS else fits
        named = {self._name_of(path): path for path in fits}, {path.stem: path for path in batches}
        return {
            "fits": [named[0][name] for name in matching(named[0], summary.fits)],
            "batches": [named[1][name] for name in matching(named[1], summary.batches)],
            "data": self._run.data(*summary.data),
            "tables": [self.table(name) for name in summary.other_tables],
        }

    def tables_job(self, summary: Summary, inputs: Mapping[str, list[Path]]) -> str:
        inner, _, function = summary.function.rpartition(".")
        module = (
            f"epitide.studies.{self.name}.{inner}"
            if inner
            else "epitide.workflow.claims.user_models"
        )
        claims = self.page.claims
        return self._json(
            "tables",
            [module],
            _TABLES,
            module=module,
            function=function,
            given=to_jsonable_python(summary.given),
            fits=[self._name_of(path) for path in inputs["fits"]],
            batches=[path.stem for path in inputs["batches"]],
            data=summary.data,
            tables=summary.other_tables,
            patterns=[*summary.fits, *summary.batches],
            claims=summary.claims,
            published={
                each: claims[each].published for each in matching(claims, summary.published)
            },
            simulated=self._run.simulated,
        )

    def own_fits(self, fits: Iterable[Path]) -> list[Path]:
        """Those of the listed fits that are not another study's, and then the users'."""
        own = [path for path in fits if path.parent.parent == self.folder]
        return list(dict.fromkeys([*own, *self.user_fits]))

    def diagnostics_job(self, fits: Iterable[Path]) -> str:
        return self._json("diagnostics", [], _TABLES, fits=[path.stem for path in fits])

    @exit_on_input_error()
    def claims_job(self, claim: str | None = None) -> str:
        """For the verdicts on all its claims, or on one."""
        claims = self.page.claims if claim is None else {claim: chosen(claim, self.page.claims)}
        return json.dumps(
            {
                "kind": "claims",
                "study": self.name,
                "claims": {name: each.model_dump() for name, each in claims.items()},
                # A record ignores the order of keys, but the first reading gives the estimate.
                "order": [[name, *each.readings] for name, each in claims.items()],
                "scale": self._run.settings.scale,
                "simulated": self._run.simulated,
                "names": self._run.data_names,
                "code": code_hash(f"{_JOBS}.claims"),
            }
        )

    def figures_job(self, figures: Sequence[str]) -> str:
        simulated = {
            name: self._run.simulated or self.page.figures[name].simulated for name in figures
        }
        if _USERS in figures and all(map(self._run.is_simulated, self.grid.data_sets)):
            simulated[_USERS] = True
        return json.dumps(
            {
                "kind": "figures",
                "study": self.name,
                "simulated": simulated,
                "names": self._run.data_names,
                "reads": {name: self.reads(name) for name in figures},
                "module": (module := f"epitide.studies.{self.name}.figures"),
                "code": code_hash(f"{_JOBS}.figures", module),
                "libraries": versions("matplotlib", "seaborn"),
            }
        )

    @property
    def _outputs(self) -> Any:
        return import_module(f"epitide.studies.{self.name}.outputs")

    def _refuse_unknown(self, key: str, names: Iterable[str], known: list[str]) -> None:
        for name in (name for name in names if name not in known):
            raise InputError(
                f"config/studies/{self.name}.yaml, {key}: the study does not make '{name}'. "
                f"{nearest(name, known)}"
            )

    def _name_of(self, fit: Path) -> str:
        """A fit's name, led by its study if that is another one."""
        return fit.stem if fit.parts[-3] == self.name else f"{fit.parts[-3]}/{fit.stem}"

    def _beside(self) -> dict[str, str]:
        return {f"user-{name}": entry.beside for name, entry in self.grid.user_models.items()}

    def _json(self, job: str, modules: list[str], libraries: tuple[str, ...], **task: Any) -> str:
        code = code_hash(f"{_JOBS}.{job}", *modules)
        made_with = {"code": code, "libraries": versions(*libraries)}
        seed = self._run.settings.seed
        return json.dumps(
            {"kind": job, "study": self.name, "seed": seed, **task, **made_with}, default=str
        )


def _compiled_as(model: Any) -> tuple[object, ...]:
    return tuple(getattr(model, key, None) for key in ("family", "process", "counts", "method"))
