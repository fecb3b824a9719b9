"""SEIR: weekly cases by age group, anchored by serosurveys (Bouman et al. 2023)."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from epitide.models import preset
from epitide.models.seir.data import TABLES, assemble
from epitide.models.seir.plausibility import assemble_checked
from epitide.models.seir.settings import Seir
from epitide.models.view import View
from epitide.parts.composition.forms import Model
from epitide.parts.simulation import Values
from epitide.tables import Tables


class Preset(preset.Preset[Seir]):
    layouts = TABLES

    def assemble(self, tables: Tables, view: View) -> xr.Dataset:
        return assemble(tables, self.spec, view)

    def assemble_checked(self, tables: Tables, view: View, notes: list[str]) -> xr.Dataset:
        return assemble_checked(tables, self.spec, view, notes)

    def build(self, data: xr.Dataset) -> Model:
        from epitide.models.seir.model import build

        return build(data, self.spec)

    def derive(self, posterior: xr.Dataset, data: xr.Dataset) -> Mapping[str, Any]:
        from epitide.models.seir.derived import derive

        return derive(posterior, data, self.spec)

    def simulate(
        self, data: xr.Dataset, rng: np.random.Generator, truth: preset.Truth = None
    ) -> tuple[xr.Dataset, Values]:
        from epitide.models.seir.simulate import draw, observe

        return observe(data, self.spec, dict(truth) if truth else draw(data, self.spec, rng), rng)
