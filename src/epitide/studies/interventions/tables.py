"""Effects of measures, forecasts, scenarios and nowcasts (Rehms et al., after Flaxman et al.)."""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import scores
from epitide.checks.summaries import curves, parameters, pooled
from epitide.models.families import specification
from epitide.models.measures import joint_reductions, reductions
from epitide.models.nowcast.data import cells
from epitide.models.nowcast.settings import OfTriangle
from epitide.models.nowcast.tables import eventual_counts, nowcast
from epitide.models.streams import tables as stream_tables
from epitide.models.streams.settings import OfStreams
from epitide.tables import Tables
from epitide.workflow.claims import fixed_truth, forecasts
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs, TableOf

_TRACED = ("r0", "infections_xi", "cases_xi", "deaths_xi", "hospital_share", "icu_share")
_RECENT_DAYS = 14  # of a nowcast, which are scored
_FORECAST = ("cases", "hospital")

type Scenarios = dict[str, dict[str, float]]


def simulation(inputs: Inputs, replicates: int) -> Findings:
    simulated = inputs.batches().query(f"replicate < {replicates}")
    recovery = fixed_truth.recovery(simulated)
    caution = "The truth is fixed, and the prior of sd 0.2 pulls the larger effects towards 0."
    return Findings(
        {"simulation": recovery[~recovery.quantity.str.contains(r"\d{4}-")]},
        {"effects_covered": fixed_truth.coverage(simulated, "effect", caution)},
    )


def bavaria(inputs: Inputs, days: int, scenarios: Scenarios) -> Findings:
    builders: dict[str, TableOf] = {
        "bavaria_streams": stream_tables.streams,
        "bavaria_curves": lambda fit: curves(fit.posterior.to_dataset(), ("infections", "r")),
        "bavaria_effects": reductions,
        "bavaria_correlation": stream_tables.effect_correlation,
        "bavaria_reporting": stream_tables.reporting,
        "bavaria_traces": _traces,
        "scenarios": lambda fit: stream_tables.scenarios(fit, days, scenarios),
    }
    return Findings(inputs.tables(["bavaria"], builders))


def forecast_scores(inputs: Inputs, horizon: int) -> Findings:
    counts = inputs.data("bavaria")["counts"]
    builders: dict[str, TableOf] = {
        "forecasts": lambda fit: _forecast(fit, horizon, counts),
        "seen": _seen,
    }
    table, seen = inputs.tables(inputs.names(), builders).values()
    by_stream = table.groupby(["fit", "quantity", "status"])
    return Findings(
        {
            "forecasts": table,
            "forecast_scores": by_stream[["crps", "no_change_crps", "covered"]]
            .mean()
            .reset_index(),
            "forecast_counts": seen[["quantity", "date", "observed"]].drop_duplicates(),
        }
    )


def nowcasts(inputs: Inputs) -> Findings:
    table = inputs.each(
        inputs.names(), lambda fit: _nowcast(fit, inputs.data(fit.attrs["data_set"]))
    )
    return Findings({"nowcasts": table, "nowcast_scores": _nowcast_scores(table)})


def pooled_countries(inputs: Inputs) -> Findings:
    builders: dict[str, TableOf] = {
        "pooled_effects": reductions,
        "pooled_r0": lambda fit: parameters(fit.posterior.to_dataset(), ["r0"]),
    }
    return Findings(inputs.tables(["pooled"], builders))


def joint_effects(inputs: Inputs) -> Findings:
    return Findings({"joint_effects": inputs.each(inputs.names(), joint_reductions)})


def outlook(inputs: Inputs) -> Findings:
    truth = inputs.data("simulated_streams")["truth"]
    builders: dict[str, TableOf] = {
        "outlook": lambda fit: _recovered(fit, truth),
        "outlook_streams": stream_tables.streams,
    }
    return Findings(inputs.tables(["outlook"], builders))


def discrete(inputs: Inputs) -> Findings:
    return Findings({"discrete": inputs.batches()})


def _seen(fit: xr.DataTree) -> pd.DataFrame:
    """The counts that a forecast was made from."""
    return pd.concat(
        fit.observed_data[name].to_dataframe("observed").reset_index().assign(quantity=name)
        for name in _FORECAST
        if name in fit.observed_data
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
        specification(fit, OfStreams).streams.present(),
        [],
    )
    cutoff = fit.constant_data.indexes["date"][-1]
    for name in [each for each in _FORECAST if each in streams]:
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
    table, longest = nowcast(fit), specification(fit, OfTriangle).longest_delay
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
