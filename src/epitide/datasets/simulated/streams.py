"""Streams of cases, deaths, hospital data and wastewater, under measures that come and go."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from scipy import special

from epitide.arrays import Array
from epitide.datasets.prepare import Values
from epitide.datasets.prepare.layout import long_table
from epitide.models.hierarchical.preset import Preset
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.streams.data import assemble
from epitide.models.streams.settings import Streams
from epitide.models.view import View
from epitide.parts.delays import gamma_delay
from epitide.tables import Tables

_DELAYS = {  # mean and sd in days
    "generation_time": (5.5, 3),
    "incubation": (5, 3),
    "onset_to_report": (6, 4),
    "onset_to_death": (16, 8),
    "onset_to_admission": (4.5, 1),
    "ward_occupancy": (11, 6),
    "icu_occupancy": (15, 8),
    "shedding": (4, 4),
}
_STREAMS = {
    "cases": {"column": "cases", "counts": "daily", "delay": "onset_to_report"},
    "deaths": {"column": "deaths", "counts": "daily", "delay": "onset_to_death"},
    "icu": {"column": "icu_occupancy", "counts": "occupancy", "delay": "icu_occupancy"},
}
_ADMISSIONS = {"column": "hospitalisations_7d", "counts": "sum_7d", "delay": "onset_to_admission"}


def one_region(values: Values, rng: np.random.Generator) -> Tables:
    return _waves(values, _STREAMS | {"hospital": _ADMISSIONS}, rng)


def many_regions(values: Values, rng: np.random.Generator) -> Tables:
    ward = {"column": "hospital_occupancy", "counts": "occupancy", "delay": "ward_occupancy"}
    return _waves(values, _STREAMS | {"hospital": ward}, rng)


def with_outlook(values: Values, rng: np.random.Generator) -> Tables:
    """The one data set that is always simulated. The config states its design and its truth."""
    day = np.arange(values["days"])
    columns = {
        name: (first <= day) & (day < last) for name, (first, last) in values["measures"].items()
    }
    columns |= {"season": np.cos(2 * np.pi * day / 120), "tests": np.sin(2 * np.pi * day / 45)}
    columns["reporting_period"] = 1 + (day >= values["second_period"])
    wastewater = {"column": "wastewater", "counts": "concentration", "delay": "shedding"}
    spec = Hierarchical(
        streams=Streams.model_validate(
            _STREAMS | {"hospital": _ADMISSIONS, "wastewater": wastewater}
        ),
        measures=(*values["measures"], "season"),
        reporting_covariates=("tests",),
    )
    covariates = {name: column[:, None] for name, column in columns.items()}
    truth = [(name, value) for name, each in values["truth"].items() for value in np.ravel(each)]
    tables = _simulated({"simulated": 5_000_000}, covariates, spec, values["truth"], rng)
    return tables | {"truth": pd.DataFrame(truth, columns=["parameter", "truth"])}


def _waves(values: Values, streams: Mapping[str, object], rng: np.random.Generator) -> Tables:
    """The last measure lasts; the others take turns to push R from above 1 to below it."""
    people, (*passing, lasting) = values["population"], values["measures"]
    day = np.arange(330)[:, None] - rng.integers(0, 6, len(people))
    covariates = {lasting: day >= 26, "reporting_period": 1 + (day >= 100)}
    for name, middle in {"share_alpha": 330, "share_delta": 480, "second_vaccination": 450}.items():
        covariates[name] = special.expit((day - middle) / 15)  # they play no part here
    for index, name in enumerate(passing):
        covariates[name] = (day >= 28 + 3 * index) & (
            (day - 28 - 3 * index) % (70 + 9 * index) < 35 + 4 * index
        )
    spec = Hierarchical(streams=Streams.model_validate(streams), measures=(*passing, lasting))
    truth = {
        "r0": np.full(len(people), 2.6),
        "effect": [0.5 / len(passing)] * len(passing) + [0.71],
        "seed": np.full(len(people), 20),
        "reporting": np.outer([0.2, 0.5], np.ones(len(people))),
        "hospital_share": [0.05],
        "icu_share": [0.1],
    } | {f"{name}_xi": 0.12 for name in ("infections", *streams)}
    return _simulated(people, covariates, spec, truth, rng)


def _simulated(
    people: Mapping[str, int],
    covariates: Mapping[str, Array],
    spec: Hierarchical,
    truth: Mapping[str, object],
    rng: np.random.Generator,
) -> Tables:
    regions, streams = list(people), spec.streams.present()
    dates = pd.date_range("2020-02-18", periods=len(covariates["reporting_period"]))

    def counts(series: Sequence[Array]) -> pd.DataFrame:
        names = [stream.column for stream in streams.values()]
        return long_table("count", series, stream=names, date=dates, region=regions).dropna()

    ones = np.ones((len(dates), len(regions)))
    by_day = long_table("ifr", 0.008 * ones, date=dates, region=regions)
    tables = {
        "counts": counts([ones] * len(streams)),
        "covariates": by_day.assign(**{k: np.ravel(v * ones) for k, v in covariates.items()}),
        "population": long_table("population", list(people.values()), region=regions),
        "delays": pd.concat(map(_delay, _DELAYS), ignore_index=True),
    }
    design = assemble(tables, spec, View())
    every_day = design.assign({name: design[name].fillna(1) for name in streams})
    unused = dict.fromkeys(["r0_mean", "r0_sd"], 1.0)  # since each region's R0 is stated
    drawn, _ = Preset(spec).compose(every_day, whole=True).replicate(rng, {**unused, **truth})
    return tables | {"counts": counts([drawn[name] for name in streams])}


def _delay(name: str) -> pd.DataFrame:
    weights = gamma_delay(*_DELAYS[name])
    weekdays = (
        pd.date_range("2020-01-06", periods=7).day_name() if name == "onset_to_report" else ["all"]
    )
    if len(weekdays) > 1:  # fewer reports at weekends
        weekend = (np.arange(7)[:, None] + np.arange(len(weights))) % 7 >= 5
        weights = weights * np.where(weekend, 0.6, 1)
    days = range(weights.shape[-1])
    return long_table("weight", weights, distribution=[name], weekday=weekdays, day=days)
