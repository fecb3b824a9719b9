"""One study in a run: its paths, and the parameters of its jobs.

Those are JSON, with a hash of the code and the versions of the libraries that the job uses. So
Snakemake reruns whatever a change to the config, to Epitide or to the environment affects.
"""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import ValidationError

from epitide.errors import InputError, exit_on_input_error
from epitide.fingerprint import code_hash, versions
from epitide.grid.cells import Batch, Fit
from epitide.grid.study import Study, UserModel
from epitide.parts import processes
from epitide.report.outline import Page
from epitide.settings import chosen, explained

if TYPE_CHECKING:
    from epitide.workflow.run import Run

_JOBS = "epitide.workflow.jobs"
_SAMPLING = ("pymc", "pytensor", "nutpie", "numba", "llvmlite", "sundials4py", "numpy", "scipy")
_TABLES = (*_SAMPLING, "arviz-stats", "pandas", "scoringrules", "statsmodels", "xarray")


class StudyRun:
    def __init__(self, grid: Study[Any], page: Page, run: "Run") -> None:
        self.grid, self.page, self._run = grid, page, run
        self.name, self.settings = grid.name, grid.settings
        self.folder, self.logs = run.results / grid.name, run.logs / grid.name
        self._first_cells: dict[object, dict[str, str]] = {}

    @property
    def data(self) -> list[Path]:
        return self._run.data(*self.grid.data_sets)

    @property
    def user_fits(self) -> list[Path]:
        """Of the users' models in the config, and those that they stand beside."""
        pairs = self._beside().items()
        return [self.fit(name) for pair in pairs for name in pair]

    def fit(self, name: str) -> Path:
        return self.folder / f"fits/{name}.nc"

    def tables(self) -> list[Path]:
        return [self.folder / f"tables/{name}.csv" for name in self.page.tables]

    def figures(self, suffix: str) -> list[Path]:
        return [self.folder / f"figures/{name}.{suffix}" for name in self.page.figures]

    def verdicts(self) -> list[Path]:
        return [self.folder / "claims.csv", self.folder / "diagnostics.csv"]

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

        return parameters

    def priority(self, wildcards: Any) -> int:
        """The first fit of each kind goes first, so that jobs compile different models at once."""
        return 3 if dict(wildcards.items()) in self._first_cells.values() else 2

    def fit_minutes(self, rule: str = "") -> int:
        return self._run.requests.minutes(rule, self.grid.time_limit)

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

    def tables_job(self) -> str:
        return self._json(
            "tables",
            [f"epitide.studies.{self.name}.tables"],
            _TABLES,
            settings=self.settings.model_dump(mode="json"),
            claims={name: claim.model_dump() for name, claim in self.page.claims.items()},
            beside=self._beside(),
            scale=self._run.settings.scale,
            simulated=self._run.simulated,
        )

    def figures_job(self) -> str:
        always = self._run.simulated
        simulated = {name: always or entry.simulated for name, entry in self.page.figures.items()}
        if self.grid.user_models and all(map(self._run.is_simulated, self.grid.data_sets)):
            simulated["user_models"] = True
        code = code_hash(f"{_JOBS}.figures", f"epitide.studies.{self.name}.figures")
        libraries = versions("matplotlib", "seaborn")
        return json.dumps(
            {
                "kind": "figures",
                "study": self.name,
                "simulated": simulated,
                "code": code,
                "libraries": libraries,
            }
        )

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
