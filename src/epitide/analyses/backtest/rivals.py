"""Other teams' forecasts, matched to a backtest's origins."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from epitide.analyses.backtest.layout import KEYS, NO_CHANGE, OURS, QUANTILES, example
from epitide.errors import InputError
from epitide.reader import Source
from epitide.reader.hub_forecasts import read_hub_forecasts
from epitide.report.hubverse import LEVELS
from epitide.wording import listed


def beside(ours: pd.DataFrame, theirs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Those of their forecasts that are of the same things as ours. One place is the same."""
    ours = ours[ours.model == OURS]
    if set(ours.location) == {"all"} and theirs.location.nunique() == 1:
        theirs = theirs.assign(location="all")
    matched = theirs.merge(ours[[*KEYS[1:], "horizon"]])
    if apart := sorted(set(theirs.model) - set(matched.model)):
        first = theirs[theirs.model == apart[0]]
        notes.append(
            f"{listed(apart)} forecast nothing that we did: {example(first)}, "
            f"say, where we have {example(ours)}. Check --group-column, and `hub` in the settings."
        )
    return matched


def rivals(
    sources: Iterable[Source],
    origins: list[pd.Timestamp],
    step: int,
    target: str | None,
    notes: list[str],
) -> pd.DataFrame:
    """At each origin, a team's last forecast of the `step` days up to it."""
    days = pd.DatetimeIndex(origins)

    def origin_of(day: pd.Timestamp) -> Any:
        later = days[(days >= day) & (days < day + pd.Timedelta(days=step))]
        return later[0] if len(later) else pd.NaT

    table = read_hub_forecasts(
        sources, target, step, LEVELS, notes, lambda day: origin_of(day) in days
    )
    table = table.rename(columns=dict(zip(LEVELS, QUANTILES, strict=True)))
    dates = table.reference_date.drop_duplicates()
    table["origin"] = pd.to_datetime(table.reference_date.map({d: origin_of(d) for d in dates}))
    if table.origin.isna().all():
        made = f" They are of {listed(dates.sort_values().dt.date)}." if len(dates) else ""
        raise InputError(
            f"--against: no forecast with all 23 quantiles was made at an origin.{made} "
            "Check the files and the origins."
        )
    table["model"] = table.model.replace({name: f"{name} (given)" for name in (OURS, NO_CHANGE)})
    table = table.dropna(subset="origin").sort_values("reference_date")
    return table.drop_duplicates(KEYS, keep="last")[KEYS + QUANTILES]
