"""What a reader of R must be told: faults that were found, and where the model does not fit."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from epitide.checks import misfit
from epitide.models.monitor import mixture
from epitide.models.monitor.data import PREFIXES
from epitide.monitoring.explanations import CLUSTER, REAL, SHIFT

COLUMNS = ["stream", "kind", "first_date", "last_date", "treatment", "chance"]

_EACH_DAY, _MOST_STRETCHES = 14, 12  # named in a sentence
_ERRATIC = 0.6  # a count's extra coefficient of variation


@dataclass(frozen=True)
class _Kind:
    label: str
    finding: str
    treatment: str
    advice: str = ""
    rival: str = ""  # as one explanation of several, with its `days`, `factor` or `people`


_KINDS = {
    "high": _Kind(
        "backlog",
        "the counts of {} are far above those around them, as with a backlog",
        "discounted",
        "If they are real, use --no-screen.",
        "the counts of {days} hold a backlog",
    ),
    "low": _Kind(
        "dip",
        "the counts of {} are lower than a change in transmission can explain, as on holidays",
        "discounted",
        "Name holidays with --holidays, or late reports with --truncation.",
        "the counts of {days} are incomplete, as on holidays or with late reports",
    ),
    "incomplete": _Kind(
        "incomplete",
        "the last counts, of {}, look incomplete",
        "discounted",
        "Give the lag of reports with --truncation, or earlier versions with --as-of-column.",
        "the counts of {days} are incomplete",
    ),
    "late": _Kind(
        "missed reports",
        "the zeros of {} look like days without a report, as when reports turn weekly",
        "joined to the next count, as a catch-up",
    ),
    "unreported": _Kind(
        "not yet reported",
        "the zeros of {} look like days without a report",
        "taken as missing",
        "If they are real, use --no-screen.",
        "the zeros of {days} are days without a report",
    ),
    SHIFT: _Kind(
        "change in reporting",
        "the counts shift on {} more abruptly than transmission can, as when testing or the case "
        "definition changes",
        "fitted with a change in the share that is counted",
        "If the shift is real, --delay is too wide, or use --no-screen.",
        "a change in testing or reporting has multiplied the counts by {factor:.2g} since {days}",
    ),
    CLUSTER: _Kind(
        "cluster",
        "the counts rise as if many people had been infected at once, around {}",
        "fitted as a cluster, whose cases infect others but do not raise R",
        rival="a real cluster infected about {people:,.0f} people around {days}",
    ),
    REAL: _Kind("", "", "", rival="transmission really changed"),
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


def found_in(fit: xr.DataTree, faults: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """A row for each explanation of each stretch of days. `faults` are the screening's."""
    rows = []
    for stream, prefix in PREFIXES.items():
        if "posterior_predictive" not in fit or f"{prefix}count" not in fit.posterior_predictive:
            continue
        last = fit.constant_data.indexes[f"{prefix}report_date"]
        first = last - pd.to_timedelta(fit.constant_data[f"{prefix}covers"].to_numpy() - 1, "D")
        if (screened := faults.get(stream)) is not None:
            within = screened.groupby("event").last_date.transform("max") >= first[0]
            for row in screened[within].to_dict("records"):
                treatment = _KINDS[row["kind"]].treatment * row["treated"]
                rows.append(row | {"stream": stream, "treatment": treatment})
        odd = []
        observed = fit.observed_data[f"{prefix}count"].to_numpy()[:, 0]
        predicted = mixture.likeliest(fit, "posterior_predictive")[f"{prefix}count"].to_numpy()
        for start, end in misfit.stretches(observed, predicted.reshape(-1, len(last))):
            kind = "misfit" if np.isfinite(observed[end:]).any() else "misfit_last"
            odd.append((kind, first[start], last[end - 1]))
        noise = fit.posterior.get(f"{prefix}noise")
        if (
            noise is not None
            and np.quantile(noise.to_numpy().T[-1] if noise.ndim > 2 else noise, 0.1) > _ERRATIC
        ):
            period = fit.constant_data.get(f"{prefix}period_of", np.zeros(1))
            odd.append(("erratic", first[np.argmax(np.asarray(period))], last[-1]))
        rows += [dict(zip(COLUMNS, (stream, *each, "", 1.0), strict=True)) for each in odd]
    return pd.DataFrame(rows, columns=[*COLUMNS, "size", "event", "shared"])


def table(cautions: pd.DataFrame) -> pd.DataFrame:
    """What remains of an event's `chance` is that of a real change."""
    return cautions[cautions.kind != REAL][COLUMNS].round({"chance": 2}).reset_index(drop=True)


def sentences(cautions: pd.DataFrame, secondary: str | None) -> list[str]:
    """One for each event that is in doubt, and one for each kind of the rest, naming its days."""
    said, doubtful = [], cautions.chance < 1 - 1e-6
    for (stream, _), rows in cautions[doubtful].groupby(["stream", "event"], sort=False):
        said.append(_of_rivals(rows, f"in {secondary}, " * (stream == "secondary")))
    for (stream, name), rows in cautions[~doubtful].groupby(["stream", "kind"], sort=False):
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
    """Of a `table`."""
    chances = cautions.groupby("kind", sort=False).chance.max()
    return ["perhaps " * bool(p < 1) + _KINDS[str(kind)].label for kind, p in chances.items()]


def _of_rivals(rows: pd.DataFrame, where: str) -> str:
    """Each explanation with its chance, and the flag by which a user who knows can settle it."""
    rivals, flags = [], {}
    for row in rows.sort_values("chance", ascending=False).to_dict("records"):
        dates = [f"{day:%Y-%m-%d}" for day in dict.fromkeys((row["first_date"], row["last_date"]))]
        kind, size = _KINDS[row["kind"]], row["size"]
        factor = np.exp(size) if row["kind"] == SHIFT else 1
        words = kind.rival.format(days=" to ".join(dates), factor=factor, people=size)
        if row["kind"] == REAL and not size and CLUSTER not in set(rows.kind):
            words = "the counts are real, and show chance or a change in transmission"
        rivals.append(f"{words} ({row['chance']:.0%})")
        if row["kind"] in (REAL, CLUSTER):
            flags["real"] = "--no-screen if the counts are real"
        elif row["kind"] == SHIFT:
            flags[SHIFT] = f"--reporting-change {dates[0]} if reporting changed"
        else:
            flags[kind.label] = f"--unreliable {':'.join(dates)} if those counts are wrong"
        if row["kind"] in ("incomplete", "low"):
            flags["lag"] = "--truncation if reports always lag"
    everywhere = ", as in the other regions" * bool(rows.shared.any())
    advice = f" To settle it, give {_either(list(flags.values()), ',')}."
    return (
        f"Warning: {where}the counts cannot tell what happened{everywhere}. Either "
        f"{_either(rivals, ';')}. The intervals allow for each, by its chance."
        + advice
        * (not where and len(flags) > 1)
    )


def _either(choices: list[str], mark: str) -> str:
    return f"{mark} or ".join(filter(None, (f"{mark} ".join(choices[:-1]), choices[-1])))


def _days(rows: pd.DataFrame) -> str:
    pairs = zip(rows.first_date, rows.last_date, strict=True)
    days = pd.Series(sorted({day for each in pairs for day in pd.date_range(*each)}))
    joined = days.groupby((days.diff().dt.days != 1).cumsum())
    stretches = list(zip(joined.first(), joined.last(), strict=True))
    if len(days) <= _EACH_DAY and any(((last - first).days + 1) % 7 for first, last in stretches):
        names = [f"{day:%Y-%m-%d}" for day in days]
    else:
        names = [
            f"{first:%Y-%m-%d}" + f" to {last:%Y-%m-%d}" * (last > first)
            for first, last in stretches[-_MOST_STRETCHES:]
        ]
        if (earlier := len(stretches) - _MOST_STRETCHES) > 0:
            names.append(f"{earlier} earlier stretches (see warnings.csv)")
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
