"""Series whose first deaths the model could not explain as it stands."""

import xarray as xr
from scipy import stats

from epitide.models.lead_in import with_lead_in
from epitide.models.seeiir.data import assemble
from epitide.models.seeiir.settings import Seeiir
from epitide.models.view import View
from epitide.tables import Tables

_STRAY_DEATHS = 5


def assemble_checked(tables: Tables, spec: Seeiir, view: View, notes: list[str]) -> xr.Dataset:
    """Deaths can only be of the model's own infections, so at first they can rise only slowly."""
    data = assemble(tables, spec, view)
    delay = stats.gamma(spec.death_delay.shape, scale=1 / spec.death_delay.rate)
    weeks = data.deaths[:28].coarsen(date=7).mean().sum("group").to_numpy() * 7
    # The most that the first week can have for each death of the third: all infected on day 1.
    steepest = delay.cdf(7) / (delay.cdf(21) - delay.cdf(14))
    if weeks[0] <= 2 * steepest * weeks[2] + _STRAY_DEATHS:
        return data
    days = 7 * round(delay.ppf(0.9) / 7 + 0.5)
    notes.append(
        f"The epidemic was under way at the start. So the model begins {days} days earlier, when "
        "those who died in the first days were infected."
    )
    return with_lead_in(data, days, spec.counted)
