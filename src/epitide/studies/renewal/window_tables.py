"""The tables of Switzerland's moving windows (Künsch and Sigrist, section 5.3 and appendix F)."""

from datetime import date

import numpy as np
import pandas as pd

from epitide.checks import scores
from epitide.estimators.cori import cori
from epitide.estimators.deconvolution import richardson_lucy, shifted_back
from epitide.estimators.smoothing import stl_parts, stl_smooth
from epitide.estimators.stitching import stitch
from epitide.inference.store import CONVERGED, NOT_CONVERGED
from epitide.models.renewal.settings import Renewal
from epitide.parts.delays import weights_of
from epitide.studies.renewal.sequential import HINDSIGHT_DAYS
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs

_EM_ITERATIONS, _EM_WINDOW = 1000, 4


def smoothing(inputs: Inputs, start: date, window: int, last_day: int) -> Findings:
    """The trend and weekday factors of each window that ends by `last_day`, and with hindsight."""
    cases = inputs.data("switzerland")["cases"]
    cases = cases[cases.date >= pd.Timestamp(start)]
    spans = [("window", cases[end - window : end]) for end in range(window, last_day + 1)]
    tables = []
    for name, span in (*spans, ("hindsight", cases[: max(HINDSIGHT_DAYS, last_day)])):
        counts = span["count"].to_numpy(float)
        tables.append(
            span[["date", "count"]].assign(
                smoothing=name,
                cutoff=span.date.max(),
                smoothed=stl_smooth(counts, periodic=True),
                weekday_factor=np.exp(stl_parts(counts, periodic=True).weekday.to_numpy()),
            )
        )
    return Findings({"window_smoothing": pd.concat(tables)})


def estimates(inputs: Inputs, table: str) -> Findings:
    """Without rows, if the config fits no such windows."""
    rows = inputs.batches()
    return Findings({table: rows if len(rows) else pd.DataFrame(columns=["cutoff", "date"])})


def sequential(inputs: Inputs) -> Findings:
    """Predictions stand beside the counts that came, as smoothed and as centred weekly means."""
    rows, cases = inputs.batches(), inputs.data("switzerland")["cases"]
    later = cases.assign(later=cases["count"].rolling(7, center=True).mean())[["date", "later"]]
    smoothed = inputs.table("window_smoothing").query("smoothing == 'hindsight' or date == cutoff")
    table = rows[rows.quantity == "count"].merge(later)
    table = table.merge(smoothed[["smoothing", "date", "smoothed"]], how="left")
    predictions = table.assign(
        ahead=(table.date - table.cutoff).dt.days,
        covered=scores.covers(table.lower, table.upper, table.later),
    )
    return Findings({"sequential": rows, "predictions": predictions})


def stitched(inputs: Inputs, window: int) -> Findings:
    rows, tables = inputs.table("window_estimates").query("date <= cutoff"), []
    for quantity in ("r", "infections"):
        own = rows[rows.quantity == quantity].set_index("date").groupby("cutoff")
        table = stitch((each[["median", "lower", "upper"]] for _, each in own), window // 2)
        tables.append(table.reset_index().assign(quantity=quantity))
    status = CONVERGED if (rows.status == CONVERGED).all() else NOT_CONVERGED
    return Findings({"stitched": pd.concat(tables).assign(fit="stitched", status=status)})


def deconvolution(inputs: Inputs, model: Renewal) -> Findings:
    """Richardson-Lucy on the first window from three starts, and the R that each result gives.

    The last day is left out, since none of its infections can have been detected.
    """
    rows = inputs.table("window_estimates")
    rows = rows[(rows.cutoff == rows.cutoff.min()) & (rows.date <= rows.cutoff)]
    counts, delay = rows["median"][rows.quantity == "smoothed"].to_numpy(), weights_of(model.delay)
    sampled = rows[rows.quantity == "infections"].tail(len(counts) + len(delay) - 1)
    starts = {
        "constant": shifted_back(counts, delay),
        "linear": shifted_back(counts, delay, slope=counts[-1] - counts[-2]),
        "sampler": sampled["median"].to_numpy(),
    }
    tables = []
    for name, start in starts.items():
        infections = richardson_lucy(counts, delay, _EM_ITERATIONS, misfit=1, start=start)
        r = cori(infections, weights_of(model.generation_time), _EM_WINDOW)["mean"].to_numpy()
        columns = {"start": name, "initial": start, "infections": infections, "r": r}
        tables.append(sampled[["date", "fit", "status"]].assign(**columns)[:-1])
    return Findings({"deconvolution": pd.concat(tables)})
