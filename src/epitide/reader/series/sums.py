"""Adding up the rows of each date and group: the parts of a count, or a line list's cases."""

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.reader.advice import NeedsOptionsError
from epitide.reader.notes import Note
from epitide.reader.options import ReadOptions
from epitide.reader.steps import days_of, on_one_weekday, slots_of
from epitide.wording import counted

_FEWEST_WEEKS = 4  # for a line list with dates on one weekday to be taken as weekly
_SMALL, _SMALL_SHARE = 10, 0.01  # of a part whose absence is taken for a zero
_MOST_CELLS = 20_000_000  # beyond which parts are too sparse for an absence to mean anything


def cases_by_date(rows: pd.DataFrame, span: Array, step: int | None) -> pd.DataFrame:
    """Each group gets every date in the `span`, with zeros for no row."""
    days = np.unique(rows.day.to_numpy("datetime64[D]"))
    one_weekday = on_one_weekday(days) and len(days) >= _FEWEST_WEEKS
    step = step or (7 if one_weekday else 1)
    first, last = span if step == 1 else days[[0, -1]]
    grid = days_of(np.arange(slots_of(np.array([last]), first, step)[0] + 1), first, step)
    every = pd.MultiIndex.from_product([range(rows.code.max() + 1), grid], names=["code", "day"])
    return _added(rows).reindex(every, fill_value=0).reset_index()


def summed(rows: pd.DataFrame, options: ReadOptions, name: str, notes: list[Note]) -> pd.DataFrame:
    """A sum that lacks a part of any size is unknown, for it would look like a fall."""
    sums = _added(rows)
    sums["count"] = sums["count"].where(rows["count"].notna().groupby([rows.code, rows.day]).any())
    if options.missing in (None, "missing") or options.cumulative:
        short = _lacking(rows, sums, bool(options.cumulative))
        short &= sums["count"].notna().to_numpy()
        if short.mean() > 0.5 and not options.cumulative:
            raise NeedsOptionsError(
                f"{name}: most sums lack a part that other dates have. Use --missing zero if "
                "such parts had no cases, or keep those that are always there with --where.",
                {"missing": "zero"},
            )
        if short.any():
            sums.loc[short, "count"] = np.nan
            remedy = "" if options.cumulative else " --missing zero takes such parts as zero."
            text = (
                f"{counted(int(short.sum()), 'sum')} lacked a part, first on "
                f"{sums.index[short][0][1]:%Y-%m-%d}, and so had no count.{remedy}"
            )
            notes.append(Note(text))
    return sums.reset_index()


def _added(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.groupby(["code", "day"]).agg({"count": "sum", "slack": "sum", "row": "last"})


def _lacking(rows: pd.DataFrame, sums: pd.DataFrame, cumulative: bool) -> Array:
    """Agencies leave out rows of zeros, so an absent part counts if it is large next door."""
    short = rows["count"].isna().groupby([rows.code, rows.day]).any().to_numpy(copy=True)
    places = pd.Series(np.arange(len(sums)), sums.index)
    for code, own in rows.groupby("code"):
        at = places.loc[code]
        if not len(own) < len(at) * own.part.nunique() <= _MOST_CELLS:
            continue
        grid = own.groupby(["day", "part"])["count"].sum(min_count=1).unstack()
        before, after = grid.ffill().to_numpy(), grid.bfill().to_numpy()
        small = np.maximum(_SMALL, _SMALL_SHARE * grid.sum(axis="columns").to_numpy())[:, None]
        large = (np.fmin(before, after) > small) | (cumulative & (before > 0))
        short[at.to_numpy()] |= (grid.isna().to_numpy() & large).any(axis=1)
    return short
