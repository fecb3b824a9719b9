"""Daily deaths, cases and reporting triangles."""

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.datasets.prepare import Values
from epitide.datasets.prepare.layout import contact_table, count_table, long_table, population_table
from epitide.models.flaxman.preset import Preset
from epitide.models.flaxman.settings import Flaxman
from epitide.models.renewal.settings import Renewal
from epitide.models.seeiir import data as seeiir_data
from epitide.models.seeiir import simulate as seeiir
from epitide.models.seeiir.settings import Seeiir
from epitide.models.view import View
from epitide.parts.delays import delayed, gamma_delay, weights_of
from epitide.parts.simulation import count_law
from epitide.tables import Tables


def deaths_by_age(values: Values, rng: np.random.Generator) -> Tables:
    groups, dates = values["groups"], pd.date_range(*values["period"])
    count, weeks = len(groups), np.arange(-(-len(dates) // 7))
    people, ifr = np.linspace(5e6, 2.5e6, count), np.geomspace(3e-4, 0.06, count)
    contacts = (np.diag(np.linspace(2.5, 1.2, count)) * people[:, None] + 1.5e6) / people[:, None]
    tables = {
        "deaths": count_table(np.zeros((len(dates), count)), dates, groups),
        "population": population_table(people, groups),
        "contacts": contact_table(contacts, groups),
        "ifr": pd.DataFrame({"group": groups, "ifr": ifr, "ifr_react2": 0.9 * ifr}),
    }
    r = 1.1 + 0.35 * np.cos(weeks[:, None] / 3.5 - 0.6) + rng.normal(0, 0.02, (len(weeks), count))
    parameters = {
        "beta": r / (4 * contacts.sum(axis=1)),
        "first_day": np.zeros(count),
        "contacts": contacts,
        "initial_share": 3e-4,
        "overdispersion": 0.3,
    }
    data, truth = seeiir.observe(
        seeiir_data.assemble(tables, Seeiir(), View()), Seeiir(), parameters, rng
    )
    tables["deaths"] = count_table(data.deaths.fillna(0), dates, groups)
    tables["cases"] = count_table(rng.poisson(0.3 * truth["infections"]), dates, groups)
    if "react2_infections" in values:
        total = truth["infections"][:139].sum(axis=0)
        methods = ["authors_weighted_mean", "population_share"]
        survey = long_table("infections", [total, 1.1 * total], method=methods, group=groups)
        tables["react2"] = survey.assign(
            lower=0.9 * survey.infections, upper=1.1 * survey.infections
        )
    return tables


def national_cases(values: Values, rng: np.random.Generator) -> Tables:
    dates, spec = pd.date_range("2020-02-24", values["last_day"]), Renewal()
    days = [0, 30, 90, 130, 190, 215, 240, 300, 360, 410, 480, 500]
    levels = np.log([20, 1000, 15, 90, 350, 600, 7000, 3500, 1000, 2100, 120, 300])
    curve = np.exp(
        np.convolve(
            np.interp(np.arange(-40, len(dates) + 10), days, levels), np.full(21, 1 / 21), "valid"
        )
    )
    r = (curve / np.maximum(delayed(curve, weights_of(spec.generation_time)), 1))[30:]
    weekday = np.array([1.3, 1.2, 1.15, 1.1, 1.1, 0.65, 0.5])[dates.day_of_week]
    mean = delayed(curve, weights_of(spec.delay))[30:] * weekday
    counts = count_law(mean, "negative_binomial", 0.006).rvs(random_state=rng)
    return {
        "cases": pd.DataFrame({"date": dates, "count": counts}),
        "eth": pd.DataFrame({"date": dates, "median": r, "lower": r - 0.1, "upper": r + 0.1}),
    }


def deaths_by_country(values: Values, rng: np.random.Generator) -> Tables:
    regions, dates = sorted(values["published"]["mu"]), pd.date_range("2020-01-01", "2020-05-05")
    measures = [name for name in values["published"]["alpha"] if name != "first_intervention"]
    count, spec = len(regions), Flaxman()
    tenth_death = 66 + rng.integers(0, 14, count)
    begins = tenth_death[:, None] + rng.integers(-9, 0, (count, len(measures)))
    begins[:, measures.index("lockdown")] = tenth_death + rng.integers(1, 8, count)
    deaths = 10 * (np.arange(len(dates))[:, None] == tenth_death)
    tables = {
        "daily": long_table("deaths", deaths, date=dates, region=regions),
        "measures": long_table("date", dates[begins.ravel()], region=regions, measure=measures),
        "population": pd.DataFrame({"region": regions, "population": 20_000_000, "ifr": 0.01}),
        "serial_interval": long_table(
            "probability", gamma_delay(6.5, 4, 100)[1:], day=range(1, 101)
        ),
        "published": pd.DataFrame(columns=["parameter", "index", "median", "lower", "upper"]),
    }
    design = Preset(spec).assemble(tables, View())
    parameters = {
        "r0": rng.normal(3.4, 0.3, count),
        "effect": np.where(design.measure == "lockdown", 1.4, 0.04),
        "regional_effect": rng.normal(0, 0.1, count),
        "seed": rng.uniform(40, 90, count),
        "ifr_factor": 1.0,
        "size": 6.0,
        **dict.fromkeys(["r0_sd", "regional_sd", "seed_mean"], 1.0),  # which then play no part
    }
    data, _ = Preset(spec).simulate(design.assign(deaths=design.deaths.fillna(0)), rng, parameters)
    deaths = data.deaths.reindex(date=dates, fill_value=0).to_numpy().astype(int)
    tables["daily"] = tables["daily"].assign(deaths=deaths.ravel(), cases=15 * deaths.ravel())
    return tables


def onset_triangle(_: Values, rng: np.random.Generator) -> Tables:
    dates = pd.date_range("2020-02-10", "2020-05-11")
    curve = 900 * np.exp(-(((np.arange(len(dates)) - 42) / 20) ** 2)) + 8
    triangle, totals = _triangle(dates, curve, gamma_delay(7, 4, 30), rng)
    return {"triangle": triangle, "final": pd.DataFrame({"date": dates, "count": totals})}


def hospital_triangle(_: Values, rng: np.random.Generator) -> Tables:
    dates = pd.date_range("2021-04-06", "2021-12-01")
    curve = 300 * np.exp(1.3 * np.cos(np.arange(len(dates)) / 36))
    return {"triangle": _triangle(dates, curve, 0.15 * 0.85 ** np.arange(41), rng)[0]}


def _triangle(
    dates: pd.DatetimeIndex, curve: Array, delay: Array, rng: np.random.Generator
) -> tuple[pd.DataFrame, Array]:
    counts = count_law(np.outer(curve, delay), "negative_binomial", 0.05).rvs(random_state=rng)
    table = long_table("count", counts, event_date=dates, delay=range(len(delay)))
    table.insert(1, "report_date", table.event_date + pd.to_timedelta(table.pop("delay"), "D"))
    return table[table.report_date <= dates[-1]], counts.sum(axis=1)
