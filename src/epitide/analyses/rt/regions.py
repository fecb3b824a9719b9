"""Each group's counts, with all that the user has said of it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.analyses.counts import by_group
from epitide.analyses.rt.options import Options
from epitide.arrays import Array
from epitide.errors import InputError
from epitide.estimators.completeness import Completeness, learned
from epitide.models.monitor.history import FEWEST_COUNTS
from epitide.parts.delays import mean_delay
from epitide.reader import Counts
from epitide.reader.holidays import read_holidays
from epitide.reader.populations import read_populations
from epitide.reader.weights import Lag
from epitide.reader.wording import listed
from epitide.tables import Tables

_DOUBT = 0.15  # of a stated truncation: the sd of a share's log, over that log
_LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Region:
    name: str
    tables: Tables  # as the monitoring model takes them; the other models read only `cases`
    population: float | None


def regions_of(
    read: Counts, options: Options, truncation: Lag | None, start: pd.Timestamp, notes: list[str]
) -> list[Region]:
    """`start` is that of the window."""
    series, dates = by_group(read), read.table.date
    names, keys = list(series), {name: name if read.grouped else "" for name in series}
    people, holidays = dict[str, float](), None
    if options.population is not None:
        people = read_populations(options.population, names, options.group_columns)
    if options.holidays is not None:
        years = range(dates.min().year, dates.max().year + 2)
        holidays = read_holidays(options.holidays, names, years, options, notes)
    versions = read.versions if options.method == "nuts" else {}
    curves = {stream: learned(versions[stream]) for stream in versions.keys() - {"imported"}}
    if read.versions and truncation is None:
        notes.append(_of_versions(options, bool(curves.get("cases"))))

    today = pd.Timestamp(options.as_of or read.table.last_date.max())
    if options.as_of and today < (last := read.table.dropna(subset="count").first_date.max()):
        raise InputError(
            f"{read.name}: has a count for {last:%Y-%m-%d}, which had not come on {options.as_of}. "
            "Correct --as-of."
        )
    if truncation and not (options.as_of or read.versions):
        notes.append(f"Took the counts as they stood on {today:%Y-%m-%d}. --as-of changes that.")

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
            as_of = today if own is None else own.columns[-1]
            if truncation and stream == "cases":
                table = _truncated(table, as_of, truncation)
            elif curve := curves.get(stream, {}).get(key):
                table = _completed(table, as_of, curve)
            table.attrs["source"], tables[stream] = read.place(name), table
        if holidays:
            tables["holidays"] = pd.DataFrame({"date": pd.to_datetime(holidays[name])})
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


def _truncated(table: pd.DataFrame, as_of: pd.Timestamp, truncation: Lag) -> pd.DataFrame:
    """A day's count is complete as far as its reports have had time to come."""
    youngest, oldest = (
        (as_of - table[key]).dt.days.to_numpy() for key in ("last_date", "first_date")
    )
    by_age = np.cumsum(truncation.weights)
    so_far: Array = np.append(0, np.cumsum(np.pad(by_age, (0, max(oldest.max(), 0)), "edge")))
    share = (so_far[(oldest + 1).clip(0)] - so_far[youngest.clip(0)]) / (oldest + 1 - youngest)
    share = share.clip(_LEAST_SHARE, 1).round(9)
    doubt = np.hypot(_DOUBT, 2 * truncation.errors[0] / max(mean_delay(truncation.weights), 0.5))
    return table.assign(share=share, share_sd=-doubt * np.log(share))


def _completed(table: pd.DataFrame, as_of: pd.Timestamp, curve: Completeness) -> pd.DataFrame:
    share, sd = curve.at((as_of - table.date).dt.days.to_numpy())
    return table.assign(share=share.clip(_LEAST_SHARE), share_sd=sd)
