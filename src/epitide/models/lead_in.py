"""Days without counts before a series that starts mid-epidemic.

Its first counts come from infections before its first date, which the model must therefore have.
"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.models.censoring import BOUNDS


def with_lead_in(data: xr.Dataset, days: int, counted: tuple[str, ...]) -> xr.Dataset:
    """The `counted` series are missing on so many earlier days, and all else is as on the first."""
    dates = data.indexes["date"]
    earlier = pd.date_range(end=dates[-1], periods=len(dates) + days, unit=dates.unit)
    longer = data.reindex(date=earlier, method="bfill")
    names = [f"{name}{end}" for name in counted for end in ("", *(f"_{end}" for end in BOUNDS))]
    gaps = {name: data[name].reindex(date=earlier) for name in names if name in data}
    return longer.assign(gaps).assign(lead_in=days)


def without_lead_in(table: pd.DataFrame, data: xr.Dataset) -> pd.DataFrame:
    """A table's rows from each region's own first date on."""
    if "lead_in" not in data or "date" not in table:
        return table
    first = data.date[data.lead_in + data.get("start", 0)]
    if first.ndim:
        regions = table.get("region", pd.Series(first.region[0].item(), table.index))
        return table[table.date >= first.to_series().reindex(regions).to_numpy()]
    return table[table.date >= np.datetime64(first.to_numpy())]
