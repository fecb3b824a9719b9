"""A folder of files, each with the counts as they stood on the date in its name."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import pandas as pd

from epitide.errors import InputError
from epitide.reader.counts import read_counts
from epitide.reader.layouts.window import Cutoff
from epitide.reader.options import ReadOptions
from epitide.reader.series.counts import Counts
from epitide.reader.series.versions import RECENT
from epitide.reader.tables.folders import date_in, files_in
from epitide.reader.tables.source import Source
from epitide.wording import listed

type _Series = dict[tuple[str, str], pd.Series]  # by stream and group


class Snapshots(dict[pd.Timestamp, Path]):
    """Files by their dates."""


def snapshots_of(source: Source | Snapshots, notes: list[str]) -> Snapshots | None:
    """None if the source is one table."""
    if isinstance(source, Snapshots):
        return source
    if not isinstance(source, str | Path) or not (folder := Path(source).expanduser()).is_dir():
        return None
    found, undated = Snapshots(), []
    for path in files_in(folder):
        if (day := date_in(path.relative_to(folder).as_posix())) is None:
            undated.append(path.name)
        elif found.setdefault(day, path) != path:
            raise InputError(
                f"{path}: is of {day:%Y-%m-%d}, as {found[day].name} is. Keep one in the folder."
            )
    if not found:
        raise InputError(
            f"{source}: is a folder, but no file in it has a date in its name. Name each snapshot "
            "as in cases_2024-06-03.csv, or give one file."
        )
    notes += [f"{source}: left out {listed(undated)}, with no date in the name."] * bool(undated)
    return found


def read_snapshots(
    snapshots: Snapshots, options: ReadOptions, beside: Mapping[str, str], cutoff: Cutoff | None
) -> Counts:
    """The latest that was known, with those of the months before it as its earlier versions."""
    if options.as_of_column:
        raise InputError("In a folder of snapshots, each file is a version. Drop --as-of-column.")
    days = sorted(day for day in snapshots if not cutoff or day <= cutoff.reference)
    given = options.model_dump(include=set(ReadOptions.model_fields))
    # Whether counts are running totals, and what a gap means, is asked of the latest file alone.
    settled = {"cumulative": bool(options.cumulative), "missing": options.missing or "missing"}
    reading = ReadOptions(**given).updated(settled, since=None)

    def recent(day: pd.Timestamp) -> tuple[pd.Timestamp, _Series]:
        path = snapshots[day]
        return _recent(path, path.stat().st_mtime_ns, reading, tuple(beside.items()))

    while cutoff and days and recent(days[-1])[0] >= cutoff.unseen:
        days.pop()
    if cutoff and not days:
        raise InputError(
            f"{snapshots[min(snapshots)]}: is the first snapshot, and was not yet known on "
            f"{cutoff.reference:%Y-%m-%d}. Choose a later date."
        )
    own = replace(cutoff, last=min(cutoff.last, days[-1])) if cutoff else Cutoff.on(days[-1])
    latest = read_counts(snapshots[days[-1]], options, beside=beside, cutoff=own)
    known = {day: recent(day)[1] for day in days if day >= days[-1] - RECENT}
    versions: dict[str, dict[str, pd.DataFrame]] = {}
    for key, counts in known[days[-1]].items():
        columns = {day: each[key] for day, each in known.items() if key in each}
        versions.setdefault(key[0], {})[key[1]] = pd.DataFrame(columns, counts.index)
    return replace(latest, versions=versions)


@lru_cache(256)
def _recent(
    path: Path, changed: int, options: ReadOptions, beside: tuple[tuple[str, str], ...]
) -> tuple[pd.Timestamp, _Series]:
    """A file's last date, and its recent counts. The time that it was `changed` keys the cache."""
    read = read_counts(path, options, trim=False, beside=dict(beside))
    cases = dict(list(read.table.groupby("group"))) if read.grouped else {"": read.table}
    last = read.table.dropna(subset="count").date.max()
    return last, {
        (stream, str(group)): table[table.date >= last - RECENT].set_index("date")["count"]
        for stream, groups in ({"cases": cases} | read.beside).items()
        for group, table in groups.items()
    }
