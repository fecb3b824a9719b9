"""The validated settings as the Snakefile sees them: every path, and each job's parameters."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from epitide.datasets.prepare import PREPARERS
from epitide.errors import InputError, nearest
from epitide.fingerprint import code_hash, seed_for
from epitide.grid.study import Context, Plan
from epitide.models import families
from epitide.report.outline import Page
from epitide.settings import validated
from epitide.workflow.settings import Settings, layered, load_settings

CORE = (
    "sampling_distribution",
    "transmission_benchmark",
    "model_expansion",
    "external_validation",
    "calibration",
)
ALL = (*CORE, "age_stratified", "renewal", "interventions", "outbreak_estimators")


@dataclass(frozen=True)
class Study:
    """Each `*_job` is the JSON that a rule passes as its parameters. It holds a hash of the code
    that the job runs, so Snakemake reruns what a change to the config or the library affects."""

    name: str
    plan: Plan
    page: Page
    workflow: "Workflow"

    @property
    def folder(self) -> Path:
        return self.workflow.results / self.name

    def fits(self, names: Iterable[str] | None = None) -> list[Path]:
        return [
            self.folder / f"fits/{name}.nc" for name in (self.plan.fits if names is None else names)
        ]

    def borrowed(self) -> list[Path]:
        pairs = (name.split("/") for name in self.plan.borrowed)
        return [self.workflow.results / study / f"fits/{fit}.nc" for study, fit in pairs]

    def batches(self) -> list[Path]:
        return [self.folder / f"batches/{name}.csv" for name in self.plan.batches]

    def tables(self) -> list[Path]:
        return [self.folder / f"tables/{name}.csv" for name in self.page.tables]

    def figures(self, suffix: str) -> list[Path]:
        return [self.folder / f"figures/{name}.{suffix}" for name in self.page.figures]

    def findings(self) -> list[Path]:
        """What a report is made of."""
        return [
            self.folder / "claims.csv",
            self.folder / "diagnostics.csv",
            *self.tables(),
            *self.figures("png"),
        ]

    def data_sets(self) -> list[str]:
        used = [fit.data_set for fit in self.plan.fits.values()] + list(self.plan.data_sets)
        return list(
            dict.fromkeys(used + [n for b in self.plan.batches.values() for n in b.data_sets])
        )

    def priority(self, name: str) -> int:
        """The first fit of each kind goes first, so that jobs compile different models at once."""
        kinds = {each: _kind(fit.model) for each, fit in self.plan.fits.items()}
        return 3 if name == next(each for each in kinds if kinds[each] == kinds[name]) else 2

    def fit_minutes(self) -> int:
        longest = max(fit.sampler.time_limit for fit in self.plan.fits.values())
        return round(longest / 60) + self.workflow.settings.resources.spare_minutes

    def fit_job(self, name: str) -> str:
        fit = self.plan.fits[name]
        code = code_hash("epitide.steps.fit", *families.modules(fit.model.family))
        seed = seed_for(self.workflow.settings.seed, self.name, name)
        simulated = self.workflow.is_simulated(fit.data_set)
        return _json(
            name=name, fit=fit.model_dump(mode="json"), seed=seed, simulated=simulated, code=code
        )

    def batch_job(self, name: str) -> str:
        batch = self.plan.batches[name]
        module = f"epitide.studies.batches.{batch.module}"
        code = code_hash(
            "epitide.steps.batch", module, *families.modules(batch.family, simulation=True)
        )
        seed = seed_for(self.workflow.settings.seed, self.name)
        return _json(module=module, task=batch.task, seed=seed, code=code)

    def tables_job(self) -> str:
        settings = self.workflow.settings
        return _json(
            study=self.name,
            settings=getattr(settings, self.name).model_dump(mode="json"),
            claims={name: claim.model_dump() for name, claim in self.page.claims.items()},
            seed=seed_for(settings.seed, self.name),
            scale=settings.scale,
            simulated=self.workflow.simulated,
            code=code_hash("epitide.steps.tables", f"epitide.studies.{self.name}"),
        )

    def figures_job(self) -> str:
        simulated = {
            k: v.simulated or self.workflow.simulated for k, v in self.page.figures.items()
        }
        code = code_hash("epitide.steps.figures", f"epitide.figures.{self.name}")
        return _json(study=self.name, simulated=simulated, code=code)


class Workflow:
    """`targets` decide whether the report and the calibration cover all studies or the core."""

    def __init__(self, overrides: Mapping[str, Any], targets: Iterable[str] = ()) -> None:
        self.settings: Settings = load_settings(overrides)
        self.simulated = self.settings.data == "simulated"
        self.results = Path("results") / (self.settings.scale + "-simulated" * self.simulated)
        self.logs = self.results / "logs"
        # Once `all` has run, later runs and a cluster's jobs must see the same rules.
        self.all_marker = self.results / ".all"
        self.reported = ALL if "all" in targets or self.all_marker.exists() else CORE
        self.studies = {name: self._study(name) for name in ALL}
        known = [f"{s.name}/{fit}" for s in self.studies.values() for fit in s.plan.fits]
        for fit in set(self.settings.calibration.headline_fits) - set(known):
            raise InputError(
                f"config, calibration.headline_fits: no fit '{fit}'. {nearest(fit, known)}"
            )

    def _study(self, name: str) -> Study:
        settings = self.settings
        context = Context(
            name, settings.models, settings.sampler, settings.data_sets, self.reported
        )
        plan = import_module(f"epitide.plans.{name}").plan(getattr(settings, name), context)
        page = f"studies/{name}.yaml"
        return Study(name, plan, validated(Page, layered(page, Path()), f"config/{page}"), self)

    def raw(self, source: str) -> Path:
        return Path("data/raw") / source

    def sources_of(self, data_set: str) -> tuple[str, ...]:
        return () if self.simulated else self.settings.data_sets[data_set].sources

    def is_simulated(self, data_set: str) -> bool:
        entry = self.settings.data_sets[data_set]
        return entry.simulated or (self.simulated and bool(entry.sources))

    def data(self, *data_sets: str) -> list[Path]:
        entries = self.settings.data_sets
        return [
            self.results / f"data/{name}/{table}.csv"
            for name in data_sets
            for table in entries[name].tables
        ]

    def prepare_job(self, name: str) -> str:
        entry = self.settings.data_sets[name]
        stand_in = entry.generated or (self.simulated and bool(entry.sources))
        module = "epitide.stand_ins" if stand_in else f"epitide.data.prepare.{PREPARERS[name]}"
        sources = {each: self.settings.sources[each].model_dump() for each in self.sources_of(name)}
        code = code_hash("epitide.steps.prepare", module)
        return _json(name=name, values=entry.values, sources=sources, stand_in=stand_in, code=code)

    def report_job(self, names: Iterable[str]) -> str:
        studies, settings = [self.studies[name] for name in names], self.settings
        fits = [fit for study in studies for fit in study.plan.fits.values()]
        used = list(dict.fromkeys(name for study in studies for name in study.data_sets()))
        config = settings.model_dump(
            mode="json", include={"scale", "seed", "data", "sampler", "models", *names}
        )
        config["models"] = {
            k: v for k, v in config["models"].items() if any(f.model.family == k for f in fits)
        }
        return _json(
            results=str(self.results),
            pages={study.name: study.page.model_dump() for study in studies},
            config=config,
            data_sets={
                name: settings.data_sets[name].model_dump(exclude={"values"}) for name in used
            },
            sources={
                each: settings.sources[each].model_dump()
                for name in used
                for each in self.sources_of(name)
            },
            code=code_hash("epitide.steps.report"),
        )


def _kind(model: Any) -> tuple[object, ...]:
    return tuple(getattr(model, key, None) for key in ("family", "process", "counts", "method"))


def _json(**content: Any) -> str:
    return json.dumps(content)
