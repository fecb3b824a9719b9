"""What follows from the draws."""

import xarray as xr

from epitide.kernels.counts import FLOOR
from epitide.models.reproduction import effective_r
from epitide.models.seir.settings import Seir


def derive(posterior: xr.Dataset, data: xr.Dataset, spec: Seir) -> dict[str, xr.DataArray]:
    """Effective R in the middle of each week, and ascertainment over all groups."""
    susceptible = data.population * (1 - posterior.ever_infected)
    r = effective_r(
        spec.reference_probability * posterior.rho.to_numpy(),
        data.contacts.to_numpy(),
        susceptible.transpose(*posterior.rho.dims).to_numpy(),
        data.population.to_numpy(),
        spec.infectious_days,
    )
    by_period = posterior.incidence.groupby(data.period_of_week.rename("period")).sum()
    by_period = by_period.assign_coords(period=posterior.period).clip(FLOOR)  # once it has died out
    overall = (posterior.ascertainment * by_period).sum("group") / by_period.sum("group")
    return {"effective_r": (("chain", "draw", "date"), r), "overall_ascertainment": overall}
