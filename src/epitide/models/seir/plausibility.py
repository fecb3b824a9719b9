"""Mistakes in users' tables that the model would absorb without complaint."""

from datetime import timedelta

import xarray as xr

from epitide.models.seir.data import assemble
from epitide.models.seir.settings import Seir
from epitide.models.seir.under_way import with_start
from epitide.models.view import View
from epitide.tables import Tables


def assemble_checked(tables: Tables, spec: Seir, view: View, notes: list[str]) -> xr.Dataset:
    if view.end:  # a week is dated by its first day, and must end in time
        view = view.updated(end=view.end - timedelta(days=6))
    return with_start(assemble(tables, spec, view), spec, notes)
