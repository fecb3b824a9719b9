"""What a reader of R must be told: faults that were found, and where the model does not fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import misfit
from epitide.models.monitor.data import PREFIXES

COLUMNS = ["stream", "kind", "first_date", "last_date", "treatment"]

_EACH_DAY, _MOST_STRETCHES = 14, 12  # named in a sentence
_ERRATIC = 0.6  # a count's extra coefficient of variation


@dataclass(frozen=True)
class _Kind:
    label: str
    finding: str
    treatment: str
    advice: str = ""


_KINDS = {
    "high": _Kind(
        "backlog",
        "the counts of {} are far above those around them, as with a backlog",
        "discounted",
        "If they are real, use --no-screen.",
    ),
    "low": _Kind(
        "dip",
        "the counts of {} are lower than a change in transmission can explain, as on holidays",
        "discounted",
        "Name holidays with --holidays, or late reports with --truncation.",
    ),
    "incomplete": _Kind(
        "incomplete",
        "the last counts, of {}, look incomplete",
        "discounted",
        "Give the lag of reports with --truncation, or earlier versions with --as-of-column.",
    ),
    "late": _Kind(
        "missed reports",
        "the zeros of {} look like days without a report, as when reports turn weekly",
        "joined to the next count, as a catch-up",
    ),
    "unreported": _Kind(
        "not yet reported", "the zeros of {} look like days without a report", "taken as missing"
    ),
    "shift": _Kind(
        "abrupt shift",
        "the counts shift on {} more abruptly than transmission can, as when testing or the case "
        "definition changes, so R around then is unreliable",
        "",
        "--window can start the fit after it. If the shift is real, --delay is too wide.",
    ),
    "misfit_last": _Kind(
        "last days do not fit",
        "the last counts, of {}, do not fit the model, so the latest R and the forecast are in "
        "doubt",
        "",
        "Likely causes are incomplete reports (--truncation, --as-of-column), holidays "
        "(--holidays), a backlog, or a sudden real change.",
    ),
    "misfit": _Kind(
        "misfit",
        "the counts of {} do not fit the model",
        "",
        "Likely causes are holidays (--holidays), a backlog, travellers (--imported-column), a "
        "--delay that is too wide, or bursts within days, which --method walk follows. --window "
        "leaves out early counts.",
    ),
    "erratic": _Kind(
        "erratic",
        "the counts from {} are so erratic that they say little of R",
        "",
        "Likely causes are irregular reports (--missing accumulate) or separate clusters.",
    ),
}


def found_in(fit: xr.DataTree, faults: dict[str, pd.DataFrame], screened: bool) -> pd.DataFrame:
    """A row for each stretch of days. `faults` are the screening's, by stream."""
    rows = []
    for stream, prefix in PREFIXES.items():
        if "posterior_predictive" not in fit or f"{prefix}count" not in fit.posterior_predictive:
            continue
        last = fit.constant_data.indexes[f"{prefix}report_date"]
        first = last - pd.to_timedelta(fit.constant_data[f"{prefix}covers"].to_numpy() - 1, "D")
        for row in faults[stream].itertuples() if stream in faults else ():
            treatment = _KINDS[str(row.kind)].treatment * screened
            if row.last_date >= first[0]:
                rows.append((stream, row.kind, row.first_date, row.last_date, treatment))
        observed = fit.observed_data[f"{prefix}count"].to_numpy()[:, 0]
        predicted = fit.posterior_predictive[f"{prefix}count"].to_numpy().reshape(-1, len(last))
        for start, end in misfit.stretches(observed, predicted):
            kind = "misfit" if np.isfinite(observed[end:]).any() else "misfit_last"
            rows.append((stream, kind, first[start], last[end - 1], ""))
        noise = fit.posterior.get(f"{prefix}noise")
        if (
            noise is not None
            and np.quantile(noise.to_numpy().T[-1] if noise.ndim > 2 else noise, 0.1) > _ERRATIC
        ):
            period = fit.constant_data.get(f"{prefix}period_of", np.zeros(1))
            rows.append((stream, "erratic", first[np.argmax(np.asarray(period))], last[-1], ""))
    return pd.DataFrame(rows, columns=COLUMNS)


def sentences(cautions: pd.DataFrame, secondary: str | None) -> list[str]:
    """One for each kind, naming its days."""
    said = []
    for (stream, name), rows in cautions.groupby(["stream", "kind"], sort=False):
        kind, treatment = _KINDS[str(name)], rows.treatment.iloc[0]
        where = f"in {secondary}, " * (stream == "secondary")
        done = f"They were {treatment}." if treatment else "They were kept." * bool(kind.treatment)
        advice = (
            kind.advice if treatment or not kind.treatment else "Drop --no-screen to treat them."
        )
        parts = f"Warning: {where}{kind.finding.format(_days(rows))}.", done, advice
        said.append(" ".join(filter(None, parts)))
    return said


def labels(cautions: pd.DataFrame) -> list[str]:
    return [_KINDS[kind].label for kind in cautions.kind.unique()]


def _days(rows: pd.DataFrame) -> str:
    pairs = zip(rows.first_date, rows.last_date, strict=True)
    days = pd.Series(sorted({day for each in pairs for day in pd.date_range(*each)}))
    joined = days.groupby((days.diff().dt.days != 1).cumsum())
    stretches = list(zip(joined.first(), joined.last(), strict=True))
    if len(days) <= _EACH_DAY:
        names = [f"{day:%Y-%m-%d}" for day in days]
    else:
        names = [
            f"{first:%Y-%m-%d}" + f" to {last:%Y-%m-%d}" * (last > first)
            for first, last in stretches[-_MOST_STRETCHES:]
        ]
        if (earlier := len(stretches) - _MOST_STRETCHES) > 0:
            names.append(f"{earlier} earlier stretches (see warnings.csv)")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
