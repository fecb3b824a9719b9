"""What every family offers, given its specification."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    import pymc as pm
    import xarray as xr

    from epitide.arrays import Array
    from epitide.inference.draws import Draws, Progress
    from epitide.inference.settings import Sampler
    from epitide.models.layouts import Layout
    from epitide.models.view import View
    from epitide.parts.composition.model import RenewalModel
    from epitide.parts.simulation import Values
    from epitide.tables import Tables

type Truth = Mapping[str, Any] | None  # parameters' values, in place of draws from the prior


@dataclass(frozen=True)
class Preset[Spec](ABC):
    spec: Spec
    layouts: ClassVar[Mapping[str, Layout]]  # of its tidy tables

    @abstractmethod
    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        """The validated arrays that the model is built from, and that a fit stores."""

    def assemble_checked(self, tables: Tables, view: View, notes: list[str]) -> xr.Dataset:
        """The same for a user's tables, which may have mistakes or begin mid-epidemic."""
        return self.assemble(tables, view)

    @abstractmethod
    def build(self, data: xr.Dataset) -> pm.Model:
        """The priors and the likelihood."""

    @abstractmethod
    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: Truth = None
    ) -> tuple[xr.Dataset, Values]:
        """The data with counts from the NumPy form, and the truth with its `log_likelihood`."""

    def derive(self, posterior: xr.Dataset, data: xr.Dataset) -> Mapping[str, Any]:
        """Quantities that follow from the draws."""
        return {}

    def sample(
        self, data: xr.Dataset, sampler: Sampler, seed: int, cores: int, progress: Progress
    ) -> Draws:
        from epitide.inference import nuts

        draws = nuts.sample(self.build(data), sampler, seed, cores, progress)
        posterior = draws.groups["posterior"]
        draws.groups["posterior"] = posterior.assign(self.derive(posterior, data))
        return draws

    def log_likelihood(self, fit: xr.DataTree, truth: Values) -> Array:
        """Of each draw and then of the truth, which calibration ranks."""
        from epitide.checks.replicates import stored_log_likelihood

        return stored_log_likelihood(fit, truth)

    def noise_distances(self, fit: xr.DataTree) -> pd.DataFrame | None:
        """How far its noise is from what it assumes, where that can hide a poor fit."""
        return None


class RenewalPreset[Spec](Preset[Spec]):
    """A composition of the components in `epitide.parts`. Its signals are named as in its data."""

    @abstractmethod
    def compose(self, data: xr.Dataset) -> RenewalModel: ...

    def build(self, data: xr.Dataset) -> pm.Model:
        return self.compose(data).graph()

    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: Truth = None
    ) -> tuple[xr.Dataset, Values]:
        return with_values(data, *self.compose(data).replicate(rng, truth))


def with_values(
    data: xr.Dataset, signals: Mapping[str, Array], truth: Values
) -> tuple[xr.Dataset, Values]:
    new = {
        name: data[name].copy(data=each.reshape(data[name].shape)) for name, each in signals.items()
    }
    return data.assign(new), truth
