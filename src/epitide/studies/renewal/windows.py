"""Sequential estimation: the renewal model, fitted to a moving window."""

from collections.abc import Iterable, Iterator
from functools import partial

import pandas as pd
import xarray as xr

from epitide.checks.replicates import Once, afresh
from epitide.fingerprint import seed_for
from epitide.inference.settings import Sampler
from epitide.models.fitting import fit
from epitide.models.renewal.data import assemble
from epitide.models.renewal.settings import Renewal
from epitide.models.view import View


def windows(
    cases: pd.DataFrame,
    ends: Iterable[pd.Timestamp],
    length: int,
    spec: Renewal,
    sampler: Sampler,
    seed: int,
    smooth: bool = True,
    once: Once = afresh,
) -> Iterator[xr.DataTree]:
    """A fit to the `length` days up to each end (section 3.3).

    Each starts afresh, but takes the prior mean of its initial infections from the one before.
    """
    infections = None
    for end in ends:
        start = end - pd.Timedelta(days=length - 1)
        view = View(
            start=start.date(), end=end.date(), smoothing="periodic_stl" if smooth else "none"
        )
        data = assemble({"cases": cases}, spec, view)
        if infections is not None:
            initial = data.date[: data.sizes["generation_lag"] - 1]
            data["seed_mean"] = max(
                float(infections.reindex(date=initial, method="nearest").mean()), 0.2
            )
        name = f"window to {end.date()}"
        fitted = once(name, partial(fit, data, spec, sampler, seed_for(seed, str(end)), name))
        infections = fitted.posterior["infections"].mean(("chain", "draw"))
        yield fitted
