"""Weekly cases and serosurveys, as in Bouman et al.'s Tables S6 and S7."""

import numpy as np
import xarray as xr

from epitide.datasets.prepare import Values, hettmo
from epitide.models.seir import simulate as seir
from epitide.models.seir.data import assemble, r0_per_rho
from epitide.models.seir.settings import Seir
from epitide.models.view import View
from epitide.parts.processes.spline.basis import basis
from epitide.tables import Tables

_WEEKS = 45


def table_s6(values: Values, rng: np.random.Generator) -> Tables:
    spec = Seir(reference_probability=values["transmission_probability"], sensitivity=1)
    groups, surveys = len(values["groups"]), len(values["survey_weeks"])
    rho = basis(
        spec.spline.first_knot, spec.spline.spacing, _WEEKS, np.arange(1, _WEEKS + 1)
    ) @ np.transpose(values["coefficients"])
    empty = {"cases": np.zeros((_WEEKS, groups)), "positives": np.zeros((surveys, groups))}
    design = assemble(hettmo.simulation(values, rho=rho, **empty), spec, View())
    data, _ = seir.observe(design, spec, true_parameters(values, design, spec), rng)
    return hettmo.simulation(
        values, rho=rho, cases=data.cases.to_numpy(), positives=data.positives.to_numpy()
    )


def true_parameters(values: Values, data: xr.Dataset, spec: Seir) -> dict[str, object]:
    coefficients = np.transpose(values["coefficients"])
    return {
        "r0": coefficients[0, 0] * r0_per_rho(data, spec),
        "coefficient": coefficients[1:],
        "extra_infectious": np.full(len(values["groups"]), values["initial_infectious"] - 1.0),
        "start_week": values.get("start_week", 0),
        "ascertainment": np.array(values["ascertainment"]),
        "overdispersion": values["variance_to_mean"] - 1.0,
    }


def geneva(values: Values, rng: np.random.Generator) -> Tables:
    two_waves = [
        1.4,
        1.1,
        0.2,
        0.15,
        0.25,
        0.35,
        0.38,
        0.36,
        0.4,
        0.52,
        0.4,
        0.25,
        0.25,
        0.25,
        0.25,
    ]
    made_up = {
        "population": [100_000, 300_000, 80_000],
        "tests": [800, 2000, 400],
        "period_start_weeks": [1, values["survey_weeks"][0][1] + 1],
        "ascertainment": [[0.05, 0.15, 0.35], [0.2, 0.55, 0.7]],
        "transmission_probability": 0.085,
        "initial_infectious": 3,
        "variance_to_mean": 12,
        "coefficients": [two_waves] * 3,
    }
    tables = table_s6({**values, **made_up}, rng)
    return {name: tables[name] for name in ("cases", "population", "contacts", "serology")}
