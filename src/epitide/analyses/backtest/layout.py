"""A table of forecasts has the `KEYS`, a `horizon`, and the hubs' `QUANTILES`.

Those made here also have the `PERCENTILES`, which stand for the draws, and a `status`.
"""

import pandas as pd

from epitide.report.hubverse import LEVELS
from epitide.wording import quoted

OURS, NO_CHANGE = "Epitide", "No change"
KEYS = ["model", "origin", "location", "target_end_date"]
QUANTILES = [f"q{level:g}" for level in LEVELS]
PERCENTILES = [f"p{number:02}" for number in range(100)]


def example(table: pd.DataFrame) -> str:
    """What its last row is of, for a message."""
    row = table.iloc[-1]
    return f"{quoted(row.location)} up to {row.target_end_date:%A %Y-%m-%d}"
