"""Estimates against surveys that the fits did not use: REACT-2, and Geneva's second serosurvey."""

from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import scores
from epitide.checks.summaries import pooled, summarise
from epitide.models.seeiir import tables as seeiir_tables
from epitide.models.seir import tables as seir_tables
from epitide.workflow.claims.findings import Estimate, Findings, claim_name
from epitide.workflow.claims.inputs import Inputs, TableOf

_HELD_OUT = 2


def references(inputs: Inputs, survey_date: date) -> Findings:
    survey = inputs.data("england")["react2"]
    return Findings({"react2_references": survey.assign(date=pd.Timestamp(survey_date))})


def deaths(inputs: Inputs) -> Findings:
    return Findings({"deaths": inputs.each(["england"], seeiir_tables.deaths)})


def react2(inputs: Inputs, survey_date: date) -> Findings:
    day, survey = pd.Timestamp(survey_date), inputs.data("england")["react2"]
    surveyed = survey.pivot(index="group", columns="method", values="infections").reset_index()

    def on_the_day(fit: xr.DataTree) -> xr.DataArray:
        return fit.posterior["cumulative_infections"].sel(date=day, drop=True)

    builders: dict[str, TableOf] = {
        "react2": lambda fit: summarise(on_the_day(fit)).merge(surveyed),
        "cumulative_infections": lambda fit: summarise(fit.posterior["cumulative_infections"]),
        "beta_cap": seeiir_tables.capped,
        "react2_scores": lambda fit: _scores(on_the_day(fit), survey),
    }
    tables = inputs.tables(inputs.names(), builders)
    claims = {}
    for group, rows in tables["react2"].groupby("group", sort=False):
        draws = on_the_day(inputs.fit("england")).sel(group=group).to_numpy()
        deaths = float(inputs.fit("england").constant_data["deaths"].sel(group=group).sum())
        ifr = float(inputs.fit("england").constant_data["ifr"].sel(group=group))
        other = rows.set_index("fit").loc["england-ifr_react2"]
        caution = (
            f"The level is set by deaths over the IFR: {deaths:,.0f} / {ifr:g} = "
            f"{deaths / ifr:,.0f}. "
            f"REACT-2's own IFR gives {other['median']:,.0f}."
        )
        if "population_share" in other:
            caution += (
                " The published figure is a weighted mean of REACT-2's age bands; splitting the "
                f"bands by population gives {other.population_share:,.0f}."
            )
        claims[claim_name("react2", group)] = replace(
            Estimate.of_draws(draws, ["england"]), caution=caution
        )
    return Findings(tables, claims)


def geneva(inputs: Inputs) -> Findings:
    tested = inputs.data("geneva")["serology"].query(f"survey == {_HELD_OUT}")
    rng = np.random.default_rng(inputs.seed)

    def held_out(fit: xr.DataTree) -> pd.DataFrame:
        share = fit.posterior["positive_share"].sel(survey=_HELD_OUT).squeeze("group", drop=True)
        tests, positives = tested.tests.sum(), tested.positives.sum()
        predicted = share.drop_vars("survey").copy(
            data=rng.binomial(tests, share.clip(0, 1)) / tests
        )
        chance = float((predicted >= positives / tests).mean())
        return summarise(predicted, observed=positives / tests, chance_of_more=chance)

    builders = {"held_out_survey": held_out, "removed_share": seir_tables.removed_share}
    tables, claims = inputs.tables(inputs.names(), builders), {}
    for row in tables["held_out_survey"].itertuples():
        tail = min(row.chance_of_more, 1 - row.chance_of_more)
        ess = inputs.fit(row.fit).attrs["ess_bulk_min"]
        error = np.sqrt(tail * (1 - tail) / max(ess, 1))
        claims[claim_name(row.fit)] = Estimate(tail, error=error, fits=[row.fit])
    return Findings(tables, claims)


def _scores(infections: xr.DataArray, survey: pd.DataFrame) -> pd.DataFrame:
    """Over the age groups, against each way of pooling the survey."""
    draws, truth = (
        pooled(infections.sel(group=survey.group.to_numpy())),
        survey.infections.to_numpy(),
    )
    rows = survey.assign(
        log_crps=scores.log_crps(draws, truth),
        covered=scores.covers(*scores.interval(draws), truth),
    )
    return rows.groupby("method")[["log_crps", "covered"]].mean().reset_index()
