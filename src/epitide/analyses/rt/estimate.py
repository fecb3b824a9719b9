"""R, infections and a forecast from one series of counts, or one for each group."""

from pathlib import Path
from typing import Any, Literal

import xarray as xr

from epitide.analyses.counts import by_group
from epitide.analyses.results import Horizon, Results
from epitide.analyses.rt import report as rt_report
from epitide.analyses.rt.methods import METHODS, Method
from epitide.errors import InputError
from epitide.fingerprint import seed_for
from epitide.models.renewal.settings import Renewal
from epitide.parts.delays import mean_delay
from epitide.reader import Counts, Delay, ReadOptions, Source, read_counts, read_delay
from epitide.settings import Natural, validated


class _Options(ReadOptions):
    method: Literal["nuts", "exact", "cori"]
    horizon: Horizon
    hubverse: bool
    seed: Natural


def estimate_rt(
    counts: Source,
    generation_time: Delay,
    delay: Delay | None = None,
    *,
    method: str = "nuts",
    horizon: int = 14,
    hubverse: bool = False,
    seed: int = 1,
    **reading: Any,
) -> Results:
    """Estimate R and infections by day of infection, and forecast the counts.

    `generation_time` and `delay` (from infection to count) are a tuple of mean and sd in days, a
    file or DataFrame of days and weights, or a list of weights from day 0. Further keywords are
    the reader's options, such as `group_column`. The tables are `rt`, `infections` and `forecast`.
    """
    given = {"method": method, "horizon": horizon, "hubverse": hubverse, "seed": seed}
    options = validated(_Options, given | reading, "options")
    chosen, notes = METHODS[options.method], list[str]()
    generation = read_delay(generation_time, day_zero=False, what="generation time", notes=notes)
    lags = read_delay(delay, day_zero=True, what="delay", notes=notes)
    read = read_counts(counts, options)
    notes += [*read.named_notes, *chosen.notes]
    if len(lags) == 1:
        notes.append(
            "No delay was given, so R is dated as the counts are. Infections came earlier."
        )

    spec, series = chosen.specification(generation, lags), by_group(read)
    fits = _fit_each(read, chosen, spec, options.seed, notes)
    shift = 0 if chosen.models_delay else round(mean_delay(lags))
    parts, summary = {}, []
    for group, fit in fits.items():
        label = f"{group}: " if read.grouped else ""
        rt = rt_report.estimates(fit, series[group], chosen, shift)
        parts[group] = rt | rt_report.counts(fit, series[group], read.step, options.horizon, group)
        summary.append(label + rt_report.summary(rt["rt"], fit, chosen))
        if (rt["rt"].support[-1 - len(lags) :] == "prior").all():
            notes.append(
                f"{label}The last counts say nothing of R, so the forecast rests on the prior."
            )

    names = ["rt", "infections", "forecast"] + ["forecast_hubverse"] * options.hubverse
    tables = {name: rt_report.joined(name, parts, fits, read.grouped) for name in names}
    files = [each for each in (counts, generation_time, delay) if isinstance(each, str | Path)]
    config = options.model_dump(mode="json") | {"model": spec.model_dump(mode="json")}
    return Results(tables, fits, notes, summary, rt_report.contents_of(read, parts, config, files))


def _fit_each(
    read: Counts, method: Method, spec: Renewal, seed: int, notes: list[str]
) -> dict[str, xr.DataTree]:
    """One group's failure loses no other."""
    fits, failures = {}, []
    for group, series in by_group(read).items():
        series.attrs["source"] = read.place(group)
        try:
            data = method.data(series, spec)
            fits[group] = method.fit(data, spec, method.sampler, seed_for(seed, group), group)
        except InputError as error:
            failures.append(str(error))
        except RuntimeError as error:  # nutpie raises it if no chain can start
            failures.append(f"{read.place(group)}: sampling failed ({error}). Try another method.")
    if not fits:
        raise InputError(failures[0])
    notes += [f"{failure} This group was left out." for failure in failures]
    return fits
