"""Interactive charts that studies and analyses share: R by region, and forecasts by place."""

from typing import Any

import altair as alt
import pandas as pd

from epitide.report import charts
from epitide.report.theme import ALARM, COLOURS, INK

_ESTIMATE = ["median", "lower", "upper"]
_MOST_BEHIND = 40_000  # points of other regions, beyond which a browser would be slow
_DATES = alt.Axis(grid=False, format="%-d %b %Y", tickCount={"expr": "width / 130"})
_DAY = alt.X("day:T", title=None, scale=alt.Scale(type="utc"), axis=_DATES)
_DOUBT = "datum.status != 'converged'"


def r_by_region(table: pd.DataFrame) -> dict[str, Any]:
    """From `region`, `date`, `median`, `lower`, `upper`, `status` and any `support`."""
    index, names = pd.factorize(table.region)
    notes = list(table.filter(["support"]))
    data = charts.series(
        table[["region", "status", "date", *_ESTIMATE, *notes]].assign(index=index),
        ["index", "region", "status"],
    )
    region = charts.menu("Region", list(names))
    source = alt.Chart(alt.NamedData("r"))
    chosen = source.transform_filter(alt.datum.index == region)
    own = _by_day(chosen, [*_ESTIMATE, *notes])
    low = min(max(table["median"].min() / 1.5, 0.05), 0.7)
    high = max(min(table["median"].max() * 1.5, 20), 1.5)
    scale = alt.Scale(type="log", nice=False, domain=[low, high], clamp=True)
    ticks = [each for each in (0.1, 0.2, 0.3, 0.5, 0.7, 1, 1.5, 2, 3, 5, 10) if low <= each <= high]
    median = alt.Y("median:Q", title="R", scale=scale, axis=alt.Axis(values=ticks, format="~g"))
    others = _by_day(source, ["median"]).mark_line(color="#ccc", strokeWidth=1, aria=False)
    layers = [others.encode(_DAY, median, detail="index:N", tooltip=["region:N", "status:N"])]
    layers *= len(table) <= _MOST_BEHIND
    layers += [
        chosen.mark_rule(color=INK, strokeDash=[2, 3]).encode(y=alt.datum(1)),
        _band(own, "", 0.2).encode(_DAY),
        own.mark_line(color=COLOURS[0]).encode(_DAY, median),
        _hovered(own, median, ["region", "date", *_ESTIMATE, *notes, "status"]),
        _warning(chosen),
    ]
    if notes:
        guessed = own.transform_filter(alt.datum.support != "data")
        marks = guessed.mark_tick(color="#777", size=8, thickness=2, aria=False)
        layers.append(marks.encode(_DAY, y=alt.value(4)))
    return charts.finished(alt.layer(*layers).add_params(region), {"r": data})


def forecasts_by_place(
    made: pd.DataFrame, observed: pd.DataFrame, label: str = "Place"
) -> dict[str, Any]:
    """Both have `location` and `target_end_date`. What was `made` is as in a backtest's scores."""
    made, observed = (each.rename(columns={"target_end_date": "date"}) for each in (made, observed))
    places, models = (pd.Index(made[name].unique()) for name in ("location", "model"))
    origins = pd.DatetimeIndex(made.origin.unique()).sort_values()
    period = made.origin.min() - pd.Timedelta(days=42), made.date.max()
    observed = observed[observed.location.isin(places) & observed.date.between(*period)]
    values = [*_ESTIMATE, "lower_50", "upper_50", "observed"]
    numbered = made[["location", "origin", "status", "date", *values]].assign(
        place=places.get_indexer(made.location),
        model=models.get_indexer(made.model),
        turn=origins.get_indexer(made.origin),
    )
    data = {
        "made": charts.series(
            numbered.sort_values("date"), ["place", "model", "turn", "location", "origin", "status"]
        ),
        "seen": charts.series(
            observed[["date", "observed"]].assign(place=places.get_indexer(observed.location)),
            ["place"],
        ),
    }
    place, model = charts.menu(label, list(places)), charts.menu("Model", list(models))
    origin = charts.menu("Forecast date", list(origins.strftime("%Y-%m-%d")), "all")
    rivals = alt.Chart(alt.NamedData("made")).transform_filter(
        (alt.datum.place == place) & ((origin == charts.ALL) | (alt.datum.turn == origin))
    )
    chosen = rivals.transform_filter(alt.datum.model == (model if len(models) > 1 else 0))
    own = _by_day(chosen, values)
    seen = alt.Chart(alt.NamedData("seen")).transform_filter(alt.datum.place == place)
    counts = alt.Y(
        "median:Q",
        title="Counts, on a square-root scale",
        scale=alt.Scale(type="sqrt"),
        axis=alt.Axis(format=",~f", tickCount=6),
    )
    apart = alt.condition(alt.datum.turn % 2 == 0, alt.value(COLOURS[0]), alt.value(COLOURS[1]))
    each: dict[str, Any] = {"color": apart, "detail": "turn:N"}
    one_scale = _by_day(rivals, ["upper"]).mark_tick(opacity=0, aria=False)  # for every model
    layers = [
        one_scale.encode(_DAY, y="upper:Q"),
        _band(own, "", 0.18).encode(_DAY, **each),
        _band(own, "_50", 0.3).encode(_DAY, **each),
        own.mark_line(point={"size": 12}).encode(_DAY, counts, **each),
        _by_day(seen, ["observed"])
        .mark_circle(color=INK, size=18, opacity=1, aria=False)
        .encode(_DAY, y="observed:Q", tooltip=["date:N", "observed:Q"]),
        _hovered(own, counts, ["location", "origin", "date", *_ESTIMATE, "observed", "status"]),
        _warning(chosen),
    ]
    controls = [place, origin] + [model] * (len(models) > 1)
    return charts.finished(alt.layer(*layers).add_params(*controls), data)


def _by_day(chart: alt.Chart, columns: list[str]) -> alt.Chart:
    return chart.transform_flatten(["date", *columns]).transform_calculate(day="toDate(datum.date)")


def _band(chart: alt.Chart, suffix: str, opacity: float) -> alt.Chart:
    area = chart.mark_area(color=COLOURS[0], opacity=opacity, aria=False)
    return area.encode(y=f"lower{suffix}:Q", y2=f"upper{suffix}:Q")


def _hovered(chart: alt.Chart, y: alt.Y, fields: list[str]) -> alt.Chart:
    """Unseen points, large enough for a finger, that tell their values."""
    tooltip = [f"{name}:{'Q' if name in (*_ESTIMATE, 'observed') else 'N'}" for name in fields]
    return chart.mark_circle(size=250, opacity=0, aria=False).encode(_DAY, y, tooltip=tooltip)


def _warning(chart: alt.Chart) -> alt.Chart:
    doubtful = chart.transform_filter(_DOUBT).transform_aggregate(fits="count()")
    return (
        doubtful.transform_filter("datum.fits > 0")
        .transform_calculate(words="'not converged: ' + datum.fits + ' of the fits shown'")
        .mark_text(color=ALARM, align="left", fontSize=12)
        .encode(x=alt.value(6), y=alt.value(18), text="words:N")
    )
