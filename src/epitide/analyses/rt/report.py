"""From each region's outcome to the tables and the page of `epitide rt`."""

from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.results import Results
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.headline import chance
from epitide.analyses.rt.options import Options
from epitide.analyses.rt.outcome import Outcome
from epitide.inference.store import CONVERGED
from epitide.reader import Counts
from epitide.report.contents import Contents, Place
from epitide.tables import Tables
from epitide.wording import listed

_ESTIMATE = ["date", "median", "lower", "upper", "support"]
_DRAWN = (
    "counts",
    "forecast",
    "secondary_counts",
    "secondary_forecast",
    "infections",
    "rt",
    "warnings",
)


def results(
    read: Counts,
    options: Options,
    outcomes: dict[str, Outcome],
    left_out: dict[str, str],
    notes: list[str],
    settings: dict[str, Any],
) -> Results:
    names = ["rt", "infections", "forecast", "secondary_forecast", "warnings", "forecast_hubverse"]
    present = {name for each in outcomes.values() for name in each.tables}
    tables = {name: _joined(name, outcomes, read.grouped) for name in names if name in present}
    overview = pd.DataFrame([{"group": name} | each.overview for name, each in outcomes.items()])
    tables["overview"] = overview.drop(columns=["rates"] + ["group"] * (not read.grouped))
    summary = [
        f"{name}: " * read.grouped + " ".join([each.finding, *each.warnings])
        for name, each in outcomes.items()
    ]
    summary += read.warnings
    unsound = [name for name, each in outcomes.items() if each.fit.attrs["status"] != CONVERGED]
    if unsound and len(outcomes) > 1:
        summary.append(
            f"{len(unsound)} of {len(outcomes)} fits did NOT converge: {listed(unsound)}. Run "
            "again with a --settings file that says `sampler: {draws: 1000}`."
        )
    lacking = [name for name in left_out if options.hub and name in (options.only or [name])]
    withheld = [*unsound, *lacking]
    withheld = withheld if "forecast_hubverse" in tables else []
    if withheld:
        summary.append(
            f"forecast_hubverse.csv lacks {listed(withheld)}, for want of a fit that converged."
        )
    contents = Contents(
        f"R in {Path(read.name).name}" if read.name != "DataFrame" else "R over time",
        "How many people does each case infect, day by day, and what counts follow?",
        settings,
        _caveats(options, outcomes),
        settings=settings_file.text(settings),
        cores=options.cores,
        warnings=read.warnings,
    )
    for number, (name, outcome) in enumerate(outcomes.items(), 1):
        figure, title = f"rt_{number}" if len(outcomes) > 1 else "rt", name * read.grouped
        own = {key: outcome.tables[key] for key in _DRAWN if key in outcome.tables}
        contents.draw(
            figure,
            partial(_figure, title=title, secondary=options.secondary_column or ""),
            "Counts with their forecast, infections by day of infection, and R. Shaded days "
            "rest partly or wholly on the prior. Wide intervals are cut off at the top.",
            "Panels over time: counts and a forecast, infections, and R.",
            own,
        )
        row = outcome.overview | {"chance": chance(outcome.overview["chance_of_growth"])}
        contents.places.append(Place(title, figure, outcome.finding, outcome.warnings, row))
    if len(outcomes) > 1:
        contents.explore(
            "rt",
            partial(_chart, tables["rt"]),
            "R by region",
            "The chosen region's R with its 95% band, over the others' medians unless they are "
            "very many. Days under the grey ticks rest partly or wholly on the prior.",
            "rt",
        )
    contents.left_out = left_out
    fits = {name: each.fit for name, each in outcomes.items()}
    return Results(tables, fits, notes, summary, contents, withheld)


def _joined(name: str, outcomes: dict[str, Outcome], grouped: bool) -> pd.DataFrame:
    """One table for all groups, which gains a `status` if a fit did not converge.

    The hubs fix their layout's columns, so such a fit is left out of that.
    """
    statuses = {group: each.fit.attrs["status"] for group, each in outcomes.items()}
    unsound, tables = set(statuses.values()) != {CONVERGED}, []
    for group, outcome in outcomes.items():
        if (table := outcome.tables.get(name)) is None:
            continue
        if name == "forecast_hubverse":
            tables.append(table if statuses[group] == CONVERGED else table[:0])
            continue
        table = table if name == "warnings" else table.filter(_ESTIMATE)
        table = table.assign(group=group) if grouped else table
        tables.append(table.assign(status=statuses[group]) if unsound else table)
    return pd.concat([each for each in tables if len(each)] or tables[:1], ignore_index=True)


def _caveats(options: Options, outcomes: dict[str, Outcome]) -> list[str]:
    fits = [each.fit for each in outcomes.values()]
    immune = "feedback" in fits[0].constant_data and options.model.get("immunity", True)
    known = [
        name for name in ("generation_time", "delay") if f"{name}_mean" not in fits[0].posterior
    ]
    caveats = [
        *["The generation time is taken as known, and R depends on it."]
        * ("generation_time" in known),
        *["The delay is taken as known, and the dates of R depend on it."]
        * ("delay" in known and options.delay is not None),
        "Infections are those that are eventually counted. A gradual change in testing looks "
        "like a change in R.",
        "R in the last days is mostly a guess from its recent course. A change in transmission "
        "shows only after the delay.",
        "The forecast knows nothing of coming measures"
        + ("." if options.population or immune else ", or of immunity building up."),
    ]
    if options.imported_column:
        caveats.append("R and infections are local. The forecast includes imported cases.")
    if every := max(fit.attrs.get("kept_every", 0) for fit in fits):
        caveats.append(f"To save room, fit.nc keeps as few as one in {every} of the draws.")
    return caveats


def _figure(tables: Tables, title: str, secondary: str) -> Any:
    from epitide.analyses.rt.figure import panels

    return panels(tables, title, secondary)


def _chart(rt: pd.DataFrame) -> dict[str, Any]:
    from epitide.report.explorers import r_by_region

    return r_by_region(rt.assign(region=rt.group, status=rt.get("status", CONVERGED)))
