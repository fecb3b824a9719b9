"""Estimates against surveys that the fits did not use: REACT-2, and Geneva's second serosurvey."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import scores
from epitide.checks.summaries import pooled, summarise
from epitide.claims.findings import Estimate, Findings, claim_name
from epitide.claims.inputs import Inputs
from epitide.models.seeiir import tables as seeiir_tables
from epitide.models.seir import tables as seir_tables

_HELD_OUT = 2


def analyse(inputs: Inputs) -> Findings:
    england, geneva = inputs.names("england*"), inputs.names("geneva-*")
    day, survey = pd.Timestamp(inputs.settings.survey_date), inputs.data["england"]["react2"]
    references = survey.pivot(index="group", columns="method", values="infections").reset_index()
    tested = inputs.data["geneva"]["serology"].query(f"survey == {_HELD_OUT}")
    rng = np.random.default_rng(inputs.seed)

    def on_the_day(fit: xr.DataTree) -> xr.DataArray:
        return fit.posterior["cumulative_infections"].sel(date=day, drop=True)

    def held_out(fit: xr.DataTree) -> pd.DataFrame:
        share = fit.posterior["positive_share"].sel(survey=_HELD_OUT).squeeze("group", drop=True)
        tests, positives = tested.tests.sum(), tested.positives.sum()
        predicted = share.drop_vars("survey").copy(
            data=rng.binomial(tests, share.clip(0, 1)) / tests
        )
        chance = float((predicted >= positives / tests).mean())
        return summarise(predicted, observed=positives / tests, chance_of_more=chance)

    tables = {
        "react2": inputs.each(england, lambda fit: summarise(on_the_day(fit)).merge(references)),
        "react2_references": survey.assign(date=day),
        "cumulative_infections": inputs.each(
            england, lambda fit: summarise(fit.posterior["cumulative_infections"])
        ),
        "deaths": inputs.each(["england"], seeiir_tables.deaths),
        "beta_cap": inputs.each(england, seeiir_tables.capped),
        "react2_scores": inputs.each(england, lambda fit: _scores(on_the_day(fit), survey)),
        "held_out_survey": inputs.each(geneva, held_out),
        "removed_share": inputs.each(geneva, seir_tables.removed_share),
    }
    claims = {}
    for group, rows in tables["react2"].groupby("group", sort=False):
        draws = on_the_day(inputs.fit("england")).sel(group=group).to_numpy()
        deaths = float(inputs.fit("england").constant_data["deaths"].sel(group=group).sum())
        ifr = float(inputs.fit("england").constant_data["ifr"].sel(group=group))
        other = rows.set_index("fit").loc["england-ifr_react2"]
        caution = (
            f"The level is set by deaths over the IFR: {deaths:,.0f} / {ifr:g} = "
            f"{deaths / ifr:,.0f}. "
            f"REACT-2's own IFR gives {other['median']:,.0f}. The published figure is a "
            "weighted mean of "
            "REACT-2's age bands; splitting the bands by population gives "
            f"{other.population_share:,.0f}."
        )
        claims[claim_name("react2", group)] = replace(
            Estimate.of_draws(draws, ["england"]), caution=caution
        )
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
