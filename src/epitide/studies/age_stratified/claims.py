"""What Bouman et al. (2023) say of three age groups, as estimates from one fit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.workflow.claims.findings import Estimate, claim_name

_SEASONS = {1: "spring", 2: "autumn"}
_GROUPS = _YOUNG, _ADULTS, _OLD = "0-19", "20-64", "65+"
_ENOUGH_CASES = 20  # in a week and group


def of_ratio(period: int, group: str) -> str:
    return claim_name("ascertainment", _SEASONS.get(period, period), group)


def geneva(fit: xr.DataTree, name: str) -> dict[str, Estimate]:
    posterior, claims = fit.posterior, _captured(fit, name, "geneva")
    for period in posterior.indexes["period"].intersection([*_SEASONS]):
        by_group = {
            str(group): posterior.ascertainment.sel(group=group)
            for group in posterior.group.to_numpy()
        }
        for group, draws in (by_group | {"overall": posterior.overall_ascertainment}).items():
            ratios = draws.sel(period=period).to_numpy()
            claims[of_ratio(period, group)] = Estimate.of_draws(ratios, [name])
    dates = posterior.indexes["date"]
    covers_2020 = dates[0] < pd.Timestamp("2020-03-15") and dates[-1] > pd.Timestamp("2020-12-01")
    if covers_2020 and set(_GROUPS) <= set(posterior.indexes["group"]):
        claims |= _transmission(posterior["rho"], name)
    return claims


def simulated(
    fit: xr.DataTree, name: str, ratios: pd.DataFrame, errors: xr.DataArray
) -> dict[str, Estimate]:
    """`ratios` is the table of ascertainment, and `errors` are draws of rho minus its truth."""
    enough = fit.observed_data["cases"].to_numpy() >= _ENOUGH_CASES

    def rmse(draws: Array, weeks: Array = enough) -> float:
        return float(np.sqrt(np.mean(np.median(draws, axis=0)[weeks] ** 2)))

    draws = [errors.to_numpy()]
    return _captured(fit, name, "simulated") | {
        "simulated_ascertainment_recovered": _recovered(fit, name, ratios),
        "simulated_rho_recovered": Estimate.of_statistic(rmse, draws, [name]),
        "simulated_rho_worse_with_few_cases": Estimate.of_statistic(
            lambda each: rmse(each, ~enough) / rmse(each), draws, [name]
        ),
    }


def _transmission(rho: xr.DataArray, name: str) -> dict[str, Estimate]:
    """A week belongs to the month of its Monday."""

    def mean(first: str | None, last: str) -> xr.DataArray:
        return rho.sel(date=slice(first, last)).mean("date")

    def chance(holds: xr.DataArray) -> Estimate:
        return Estimate.of_statistic(np.mean, [holds.to_numpy()], [name])

    def adults_exceed(values: xr.DataArray, *others: str) -> Estimate:
        return chance((values.sel(group=_ADULTS) > values.sel(group=list(others))).all("group"))

    def largest_in_adults(values: xr.DataArray, what: str) -> Estimate:
        medians = values.median(["chain", "draw"])
        each = ", ".join(f"{float(medians.sel(group=key)):.2f} at ages {key}" for key in _GROUPS)
        caution = f"Relative transmission {what} {each}."
        return replace(adults_exceed(values, _YOUNG, _OLD), caution=caution)

    def divergence(early: Array, late: Array) -> float:
        spreads = [np.log(np.median(each, axis=0)).std(axis=-1).mean() for each in (early, late)]
        return spreads[1] / spreads[0]

    peak = rho.sel(date=slice("2020-09", "2020-10")).max("date")
    august, december = mean("2020-08", "2020-08"), mean("2020-12", "2020-12")
    summer = mean("2020-07", "2020-08")
    waves = [rho.sel(date=each).to_numpy() for each in (slice("2020-04"), slice("2020-07", None))]
    return {
        "elderly_transmit_less_in_summer": chance(
            (summer.sel(group=_OLD) < summer.sel(group=[_YOUNG, _ADULTS])).all("group")
        ),
        "elderly_transmit_less_in_summer/adults": adults_exceed(summer, _OLD),
        "adults_transmit_more_in_autumn": adults_exceed(mean("2020-09-21", "2020-10-18"), _YOUNG),
        "transmission_falls_in_spring": chance(
            (mean("2020-04", "2020-04") < mean(None, "2020-03-15")).all("group")
        ),
        "groups_diverge_from_july": Estimate.of_statistic(divergence, waves, [name]),
        "transmission_rises_in_autumn": chance(((peak > august) & (peak > december)).all("group")),
        "autumn_rise_largest_in_adults": largest_in_adults(peak, "peaks at"),
        "autumn_rise_largest_in_adults/increase": largest_in_adults(peak - august, "rises by"),
    }


def _captured(fit: xr.DataTree, name: str, prefix: str) -> dict[str, Estimate]:
    """How much of the data lies within the predictive intervals."""
    cases, seen = fit.posterior_predictive["cases"].to_numpy(), fit.constant_data
    by_group = [
        Estimate.of_coverage(cases[..., index], counts, [name])
        for index, counts in enumerate(seen["cases"].to_numpy().T)
    ]
    claims = {f"{prefix}_cases_captured": min(by_group, key=lambda each: each.value)}
    if "positives" in fit.posterior_predictive:
        positives = fit.posterior_predictive["positives"].to_numpy()
        found = seen["positives"].where(seen["tests"] > 0).to_numpy()
        claims[f"{prefix}_serosurveys_captured"] = Estimate.of_coverage(positives, found, [name])
    return claims


def _recovered(fit: xr.DataTree, name: str, ratios: pd.DataFrame) -> Estimate:
    draws = fit.posterior["ascertainment"].to_numpy()
    note = " ".join(
        f"At ages {row.group} in period {row.period}, the true {row.truth:.0%} lies outside the "
        f"interval of {row.lower:.1%} to {row.upper:.1%}."
        for row in ratios[~ratios.truth.between(ratios.lower, ratios.upper)].itertuples()
    )
    truth = ratios.truth.to_numpy().reshape(draws.shape[2:])
    return Estimate.of_coverage(draws, truth, [name], note)
