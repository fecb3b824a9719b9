"""Effects of measures, forecasts, scenarios and nowcasts (Rehms et al., after Flaxman et al.)."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import scores
from epitide.checks.summaries import curves, parameters, pooled
from epitide.claims import fixed_truth, forecasts
from epitide.claims.findings import Findings
from epitide.claims.inputs import Inputs
from epitide.models.families import specification
from epitide.models.hierarchical import tables as stream_tables
from epitide.models.measures import joint_reductions, reductions
from epitide.models.nowcast.data import cells
from epitide.models.nowcast.tables import eventual_counts, nowcast
from epitide.studies.interventions import europe, extended, held_out
from epitide.tables import Tables

_TRACED = ("r0", "infections_xi", "cases_xi", "deaths_xi", "hospital_share", "icu_share")
_RECENT_DAYS = 14  # of a nowcast, which are scored


def analyse(inputs: Inputs) -> Findings:
    settings = inputs.settings
    simulated = inputs.batches("simulation-*").query(
        f"replicate < {settings.simulation.replicates}"
    )
    recovery, bavaria = fixed_truth.recovery(simulated), ["bavaria"]
    tables = {
        "simulation": recovery[~recovery.quantity.str.contains(r"\d{4}-")],
        "bavaria_streams": inputs.each(bavaria, stream_tables.streams),
        "bavaria_curves": inputs.each(
            bavaria, lambda fit: curves(fit.posterior.to_dataset(), ("infections", "r"))
        ),
        "bavaria_effects": inputs.each(bavaria, reductions),
        "bavaria_correlation": inputs.each(bavaria, stream_tables.effect_correlation),
        "bavaria_reporting": inputs.each(bavaria, stream_tables.reporting),
        "bavaria_traces": inputs.each(bavaria, _traces),
        "scenarios": inputs.each(
            bavaria,
            lambda fit: stream_tables.scenarios(fit, settings.scenario_days, settings.scenarios),
        ),
        "forecasts": inputs.each(
            inputs.names("forecast-*"),
            lambda fit: _forecast(fit, settings.horizon, inputs.data["bavaria"]["counts"]),
        ),
        "nowcasts": inputs.each(
            inputs.names("nowcast-*"), lambda fit: _nowcast(fit, inputs.data[fit.attrs["data_set"]])
        ),
        "pooled_effects": inputs.each(["pooled"], reductions),
        "joint_effects": inputs.each(
            [
                "europe",
                "europe-symmetric",
                "bavaria",
                "pooled",
                extended.BAVARIA,
                extended.COUNTRIES,
            ],
            joint_reductions,
        ),
        "pooled_r0": inputs.each(
            ["pooled"], lambda fit: parameters(fit.posterior.to_dataset(), ["r0"])
        ),
        "outlook": inputs.each(
            ["outlook"], lambda fit: _recovered(fit, inputs.data["simulated_streams"]["truth"])
        ),
        "outlook_streams": inputs.each(["outlook"], stream_tables.streams),
        "discrete": inputs.batches("discrete"),
    }
    by_stream = tables["forecasts"].groupby(["fit", "quantity", "status"])
    tables["forecast_scores"] = (
        by_stream[["crps", "no_change_crps", "covered"]].mean().reset_index()
    )
    tables["nowcast_scores"] = _nowcast_scores(tables["nowcasts"])
    caution = "The truth is fixed, and the prior of sd 0.2 pulls the larger effects towards 0."
    claims = {"effects_covered": fixed_truth.coverage(simulated, "effect", caution)}
    return (
        europe.analyse(inputs)
        | Findings(tables, claims)
        | extended.analyse(inputs)
        | held_out.analyse(inputs)
    )


def _traces(fit: xr.DataTree) -> pd.DataFrame:
    posterior = fit.posterior.to_dataset().isel(region=0, drop=True)
    effects = {
        str(name): posterior.effect.sel(measure=name, drop=True)
        for name in posterior.measure.to_numpy()
    }
    traced = xr.Dataset({name: posterior[name] for name in _TRACED if name in posterior} | effects)
    return traced.to_dataarray("parameter").to_dataframe("value").reset_index()


def _forecast(fit: xr.DataTree, days: int, counts: pd.DataFrame) -> pd.DataFrame:
    """Beside a baseline of no change: the count on the same weekday of the last week seen."""
    ahead, streams, tables = (
        stream_tables.projection(fit, days),
        specification(fit).streams.present(),
        [],
    )
    cutoff = fit.constant_data.indexes["date"][-1]
    for name in [each for each in ("cases", "hospital") if each in streams]:
        series = counts[counts.stream == streams[name].column].set_index("date")["count"]
        draws = ahead[name].squeeze("region", drop=True)
        truth = draws.date.copy(data=series.reindex(draws.date).to_numpy(float))
        table = forecasts.scored(draws, truth)
        back = (table.ahead + 6) // 7 * 7 if streams[name].counts == "daily" else table.ahead
        table["no_change"] = series.reindex(table.date - pd.to_timedelta(back, "D")).to_numpy(float)
        table["no_change_crps"] = (np.log1p(table.no_change) - np.log1p(table.observed)).abs()
        tables.append(table.assign(quantity=name, cutoff=cutoff))
    return pd.concat(tables)


def _nowcast(fit: xr.DataTree, tables: Tables) -> pd.DataFrame:
    """Beside what had been reported by the longest delay, where the triangle reaches that far."""
    table, longest = nowcast(fit), specification(fit).longest_delay
    dates = pd.DatetimeIndex(table.date)
    complete = dates + pd.Timedelta(days=longest) <= tables["triangle"].report_date.max()
    later = np.where(complete, cells(tables["triangle"], dates, longest).sum(axis=1), np.nan)
    table = table.assign(later=later, crps=scores.log_crps(pooled(eventual_counts(fit)), later))
    if "final" in tables:
        table = table.merge(tables["final"].rename(columns={"count": "retrospective"}), how="left")
    return table.assign(triangle=fit.attrs["data_set"], cutoff=dates[-1])


def _nowcast_scores(nowcasts: pd.DataFrame) -> pd.DataFrame:
    recent = nowcasts[nowcasts.cutoff - nowcasts.date < pd.Timedelta(days=_RECENT_DAYS)].dropna(
        subset="later"
    )
    recent = recent.assign(
        uncorrected_crps=(np.log1p(recent.so_far) - np.log1p(recent.later)).abs(),
        absolute_error=(recent["median"] - recent.later).abs(),
        uncorrected_error=recent.later - recent.so_far,
        covered=scores.covers(recent.lower, recent.upper, recent.later),
    )
    columns = ["crps", "uncorrected_crps", "absolute_error", "uncorrected_error", "covered"]
    return recent.groupby(["fit", "status"])[columns].mean().reset_index()


def _recovered(fit: xr.DataTree, truth: pd.DataFrame) -> pd.DataFrame:
    names = [name for name in dict.fromkeys(truth.parameter) if name in fit.posterior]
    table = parameters(fit.posterior.to_dataset(), names)
    return table.assign(truth=truth.truth[truth.parameter.isin(names)].to_numpy())
