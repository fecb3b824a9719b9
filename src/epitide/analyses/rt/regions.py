"""Each group's counts, with all that the user has said of it."""

from calendar import Day
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import cache, partial

import pandas as pd

from epitide.analyses.counts import by_group
from epitide.analyses.rt.options import Options
from epitide.analyses.rt.truncation import LEAST_SHARE, stood_on, truncated
from epitide.estimators.completeness import Completeness, learned
from epitide.monitoring.history import FEWEST_COUNTS
from epitide.reader import Counts
from epitide.reader.delays import Lag
from epitide.reader.holidays import described, read_holidays
from epitide.reader.populations import read_populations
from epitide.tables import Tables
from epitide.wording import listed


@dataclass(frozen=True)
class Region:
    name: str
    tables: Tables  # as the monitoring model takes them; the other models read only `cases`
    population: float | None


def regions_of(
    read: Counts, options: Options, truncation: Lag | None, start: pd.Timestamp, notes: list[str]
) -> list[Region]:
    """`start` is that of the window."""
    series = by_group(read)
    names, keys = list(series), {name: name if read.grouped else "" for name in series}
    people, holidays = dict[str, float](), None
    if options.population is not None:
        people = read_populations(options.population, names, options.group_columns)
    if options.holidays is not None:
        holidays = _holidays(read, names, options, start, notes)
    versions = read.versions if options.method == "nuts" else {}
    curves = {stream: learned(versions[stream]) for stream in versions.keys() - {"imported"}}
    if read.versions and truncation is None:
        notes.append(_of_versions(options, bool(curves.get("cases"))))

    stood = cache(partial(stood_on, read, options, truncation)) if truncation else None
    if stood and read.step == 1 and not (options.as_of or read.versions):
        notes.append(
            f"Took the counts as they stood on {stood(None):%Y-%m-%d}. --as-of changes that."
        )

    regions, alone = [], []
    for name, key in keys.items():
        tables = {"cases": series[name]} | {k: each[key] for k, each in read.beside.items()}
        second = tables.get("secondary")
        if (
            second is not None
            and second["count"][second.last_date >= start].count() < FEWEST_COUNTS
        ):
            del tables["secondary"]
            alone.append(name)
        for stream in tables.keys() & {"cases", "secondary"}:
            table, own = tables[stream], versions.get(stream, {}).get(key)
            version = None if own is None else own.columns[-1]
            if stood and truncation and stream == "cases":
                table = truncated(table, stood(version), truncation)
            elif version and (curve := curves.get(stream, {}).get(key)):
                table = _completed(table, version, curve)
            table.attrs["source"], tables[stream] = read.place(name), table
        if holidays:
            tables["holidays"] = holidays[name]
        regions.append(Region(name, tables, people.get(name)))
    if alone:
        notes.append(f"The second stream has too few counts to be forecast for {listed(alone)}.")
    return regions


def _of_versions(options: Options, revised: bool) -> str:
    if options.method != "nuts":
        return f"--method {options.method} takes the latest counts as complete."
    if not revised:
        return "No recent count has an earlier version, so the latest are taken as complete."
    return "How complete the latest counts are was learned from their earlier versions."


def _holidays(
    read: Counts, names: list[str], options: Options, start: pd.Timestamp, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Each group's `date`s, with its working days from Monday as NumPy's `weekmask`."""
    first, end = read.table.first_date.min().date(), read.table.last_date.max().date()
    ahead = max(options.horizon, 7 * max(options.hub.horizons) + 7 if options.hub else 0)
    last = max(end, options.reference_date or end) + timedelta(ahead)
    found = read_holidays(options.holidays, names, (first, last), options, notes)
    if options.weekend:
        weekmask = "".join("0" if day.name.lower() in options.weekend else "1" for day in Day)
        found = {name: replace(each, weekmask=weekmask) for name, each in found.items()}
    shown = {each.code: each for name, each in found.items() if name in (options.only or found)}
    notes += [described(each, start.date(), last) for code, each in shown.items() if code]
    return {
        name: pd.DataFrame({"date": pd.to_datetime(each.dates), "weekmask": each.weekmask})
        for name, each in found.items()
    }


def _completed(table: pd.DataFrame, as_of: pd.Timestamp, curve: Completeness) -> pd.DataFrame:
    share, sd = curve.at((as_of - table.date).dt.days.to_numpy())
    return table.assign(share=share.clip(LEAST_SHARE), share_sd=sd)
