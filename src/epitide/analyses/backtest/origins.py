"""The dates at which a backtest forecasts."""

import datetime
import re
from collections.abc import Iterable
from typing import Any

import pandas as pd

from epitide.errors import InputError
from epitide.wording import quoted

_DATE = r"\d{4}-\d\d-\d\d"
_ORIGINS = re.compile(rf"({_DATE})(?::({_DATE})(?::([1-9]\d{{0,3}}))?)?")


def read_origins(given: Any) -> list[pd.Timestamp]:
    """From dates, or text such as 2024-01-06,2024-02-03 or FIRST:LAST:DAYS (by default, 7)."""
    several = isinstance(given, Iterable) and not isinstance(given, str)
    found: set[pd.Timestamp] = set()
    for each in given if several else [] if given is None else [given]:
        text = str(each)[:10] if isinstance(each, datetime.date) or hasattr(each, "dtype") else each
        for part in str(text).replace(",", " ").split():
            found.update(_dates(part))
    if not found:
        raise InputError(
            "A backtest needs --origins: dates such as 2024-01-06, or FIRST:LAST:DAYS."
        )
    return sorted(found)


def _dates(text: str) -> pd.DatetimeIndex:
    if match := _ORIGINS.fullmatch(text):
        first, last = pd.to_datetime(
            [match[1], match[2] or match[1]], format="ISO8601", errors="coerce"
        )
        if first <= last:
            return pd.date_range(first, last, freq=f"{match[3] or 7}D")
    raise InputError(
        f"--origins: {quoted(text)} is neither a date nor a range that runs forwards. Write "
        "2024-01-06, or 2024-01-06:2024-03-30:14 for every 14th day."
    )
