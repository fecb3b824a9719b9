"""What is measured: the studies' own fits, on the real data wherever those can be had."""

from dataclasses import dataclass
from functools import cache, cached_property
from operator import methodcaller
from pathlib import Path

import pymc as pm
import xarray as xr

from benchmarks import ROOT, log
from epitide.datasets.download import download, reachable, verify
from epitide.datasets.prepare import prepare
from epitide.datasets.settings import Source
from epitide.datasets.simulated import simulated_tables
from epitide.inference.cached.density import CachedDensity
from epitide.models.fitting import fit
from epitide.tables import Tables
from epitide.workflow.grid.cells import Fit
from epitide.workflow.run import Run
from epitide.workflow.settings import Settings

_FITS = {  # the study, and how its grid gives the cell
    "geneva": ("sampling_distribution", methodcaller("fit", "quasi_poisson")),
    "greece": ("model_expansion", methodcaller("fit", "mbm")),
    "europe": ("interventions", methodcaller("europe")),
    "switzerland": ("renewal", methodcaller("fit", "exact")),
}


@dataclass(frozen=True)
class Case:
    name: str
    plan: Fit
    tables: Tables
    origin: str  # of the data: real or simulated

    @cached_property
    def data(self) -> xr.Dataset:
        spec = self.plan.model
        return spec.preset.assemble(self.tables, self.plan.view)

    @cached_property
    def model(self) -> pm.Model:
        return self.plan.model.preset.build(self.data)

    @cached_property
    def density(self) -> CachedDensity:
        return CachedDensity(self.model)

    def fit(self, run: int = 0, retry: bool = False, **sampler: int) -> xr.DataTree:
        """On one core, with these changes to the study's sampler. Each `run` has its own seed."""
        changed = self.plan.sampler.updated(retry=retry, **sampler)
        return fit(self.data, self.plan.model, changed, settings().seed + run, self.name)


@cache
def _run() -> Run:
    return Run({"scale": "quick"})


def settings() -> Settings:
    return _run().settings


@cache
def load(name: str) -> Case:
    (study, cell), config = _FITS[name], settings()
    return Case(name, cell(_run().studies[study].grid), *_tables(name, config))


def _tables(name: str, config: Settings) -> tuple[Tables, str]:
    data_set, files = config.data_sets[name], {}
    for source in data_set.sources:
        if not (path := fetched(source, config.sources[source])):
            return simulated_tables(name, data_set), "simulated"
        files[source] = path
    return prepare(name, files, data_set.values), "real"


def fetched(name: str, source: Source) -> Path | None:
    """An upstream file in `data/raw/`, or None if it cannot be had."""
    path, base = ROOT / "data" / "raw" / name, settings().download_base
    if path.exists():
        verify(source, path)
    elif finding := reachable(base, source):
        log.warning("%s: no real data (%s). Set EPITIDE_MIRROR for them.", name, finding)
        return None
    else:
        download(source, path, base=base)
    return path
