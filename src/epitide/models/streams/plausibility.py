"""Mistakes in users' tables that a model would absorb without complaint."""

import numpy as np
import xarray as xr

from epitide.errors import InputError
from epitide.models import grids
from epitide.models.streams.data import assemble
from epitide.models.streams.settings import OfStreams
from epitide.models.streams.under_way import with_start
from epitide.models.view import View
from epitide.tables import Tables

_FEWEST_RISES = 30  # with no fall, before counts look like running totals


def checked(
    tables: Tables, spec: OfStreams, view: View, notes: list[str], seed: float
) -> xr.Dataset:
    """By default the data end where the counts do."""
    _check_counts(tables, spec)
    _check_covariates(tables, notes)
    _check_delays(tables, notes)
    counts = tables["counts"].dropna()
    used = counts[counts.stream.isin([each.column for each in spec.streams.present().values()])]
    ends = (used if len(used) else counts).date.max(), tables["covariates"].date.max()
    if ends[1] < ends[0] and not view.end:  # the forecast would be of days that have passed
        raise InputError(
            f"{grids.place(tables, 'covariates')}: ends on {ends[1]:%Y-%m-%d}, but the counts go "
            f"on to {ends[0]:%Y-%m-%d}. Add those days' covariates, or leave out their counts with "
            f"view: {{end: {ends[1]:%Y-%m-%d}}}."
        )
    view = view.updated(end=view.end or ends[0].date())
    # After a lead-in, wastewater is of use from the first day.
    whole = assemble(tables, spec.model_copy(update={"seed_days": 0}), view)
    started = with_start(whole, spec, seed, notes)
    return assemble(tables, spec, view) if started is whole else started


def _check_counts(tables: Tables, spec: OfStreams) -> None:
    counts, source = tables["counts"].dropna(), grids.place(tables, "counts")
    for stream in spec.streams.present().values():
        rows = counts[(counts.stream == stream.column) & (stream.counts == "daily")]
        for region, part in rows.sort_values("date").groupby("region"):
            where, rises = f"{source}: '{stream.column}' in {region}", np.diff(part["count"])
            if len(part) > 3 and (part.date.diff().dt.days[1:] % 7 == 0).all():
                raise InputError(
                    f"{where} has one count a week. If those are weekly totals, set counts: "
                    "sum_7d and date each by its last day."
                )
            if (rises >= 0).all() and (rises > 0).sum() >= _FEWEST_RISES:
                raise InputError(
                    f"{where} never falls, so it looks like a running total. Give daily "
                    "counts; `epitide check --cumulative` makes them."
                )


def _check_covariates(tables: Tables, notes: list[str]) -> None:
    counts, source = tables["counts"].dropna(), grids.place(tables, "counts")
    spans = tables["covariates"].groupby("region").date.agg(["min", "max"]).reindex(counts.region)
    outside = (counts.date.to_numpy() < spans["min"].to_numpy()) | (
        counts.date.to_numpy() > spans["max"].to_numpy()
    )
    if outside.any():
        notes.append(
            f"{source}: {outside.sum()} counts lie outside the covariates' dates, and are not "
            "fitted."
        )
    if "reported_share" in tables["covariates"]:
        valid = tables["covariates"].reported_share.between(0, 1, inclusive="right")
        grids.require(
            tables, "covariates", valid, "reported_share", "it must be above 0 and at most 1"
        )


def _check_delays(tables: Tables, notes: list[str]) -> None:
    delays = tables["delays"]
    same_day = (delays.distribution == "generation_time") & (delays.day == 0) & (delays.weight > 0)
    grids.require(tables, "delays", ~same_day, "weight", "a generation time can have none on day 0")
    every_day = ~delays.distribution.isin(["generation_time", "incubation"]) | (
        delays.weekday.str.lower() == "all"
    )
    grids.require(tables, "delays", every_day, "weekday", "this delay must be given for 'all'")
    for (name, weekday), total in delays.groupby(["distribution", "weekday"]).weight.sum().items():
        if abs(total - 1) > 0.02:
            notes.append(
                f"{grids.place(tables, 'delays')}: {name} ({weekday}) summed to {total:.3g}, "
                "and was rescaled to 1."
            )
