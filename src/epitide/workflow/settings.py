"""The workflow's whole configuration, in layers: shipped, the user's copy, the scale, overrides."""

import os
from collections.abc import Mapping
from functools import reduce
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import model_validator

from epitide.datasets.settings import DataSet, Source
from epitide.errors import InputError, nearest
from epitide.grid.study import Models
from epitide.inference.settings import Sampler
from epitide.settings import Count, Natural, Strict, merged, read_yaml, validated
from epitide.studies.age_stratified import settings as age_stratified
from epitide.studies.calibration import settings as calibration
from epitide.studies.external_validation import settings as external_validation
from epitide.studies.interventions import settings as interventions
from epitide.studies.model_expansion import settings as model_expansion
from epitide.studies.outbreak_estimators import settings as outbreak_estimators
from epitide.studies.renewal import settings as renewal
from epitide.studies.sampling_distribution import settings as sampling_distribution
from epitide.studies.transmission_benchmark import settings as transmission_benchmark

_PACKAGE = Path(__file__).parents[1]
# The Snakefile and config/ are inside the package in a wheel, and at the root of a checkout.
HOME = _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parents[1]


class Resources(Strict):
    """For a fit's first attempt on a cluster. Each further attempt gets as much again."""

    threads: Count = 1
    memory_mb: Count = 2000
    spare_minutes: Count = 10  # beyond the sampler's time limit, for compiling and storing
    batch_minutes: Count = 60


class Settings(Strict):
    scale: Literal["test", "quick", "paper"]
    seed: Natural
    data: Literal["real", "simulated"]
    mirror: str | None
    upstream: str
    resources: Resources
    sampler: Sampler
    models: Models
    sampling_distribution: sampling_distribution.Settings
    transmission_benchmark: transmission_benchmark.Settings
    age_stratified: age_stratified.Settings
    model_expansion: model_expansion.Settings
    external_validation: external_validation.Settings
    calibration: calibration.Settings
    renewal: renewal.Settings
    interventions: interventions.Settings
    outbreak_estimators: outbreak_estimators.Settings
    sources: dict[str, Source]
    data_sets: dict[str, DataSet]

    @model_validator(mode="after")
    def _paper_scale_needs_real_data(self) -> Self:
        if self.scale == "paper" and self.data == "simulated":
            raise ValueError(
                "the paper scale needs the real data. Set EPITIDE_MIRROR, or use quick."
            )
        return self

    @property
    def download_base(self) -> str:
        return os.environ.get("EPITIDE_MIRROR") or self.mirror or self.upstream


def load_settings(overrides: Mapping[str, Any], folder: Path = Path()) -> Settings:
    """`folder` may hold a `config/` of the user's own, with any of the shipped files."""
    base = layered("config.yaml", folder)
    base |= {
        "sources": layered("sources.yaml", folder),
        "data_sets": layered("datasets.yaml", folder),
    }
    scale, scales = merged(base, overrides)["scale"], layered("scales.yaml", folder)
    if not isinstance(scale, str) or scale not in scales:
        raise InputError(f"config, scale: '{scale}' is not a choice. {nearest(str(scale), scales)}")
    return validated(Settings, reduce(merged, [scales[scale] or {}, overrides], base), "config")


def layered(name: str, folder: Path) -> dict[str, Any]:
    """A shipped config file with the user's copy laid over it, so that an old copy still works."""
    shipped, own = HOME / "config" / name, folder / "config" / name
    content = read_yaml(shipped)
    return (
        merged(content, read_yaml(own)) if own.is_file() and not own.samefile(shipped) else content
    )
