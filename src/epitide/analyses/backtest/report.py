"""From scored forecasts to the tables and the page of `epitide backtest`."""

from functools import partial
from typing import Any

import pandas as pd

from epitide.analyses.backtest import figures
from epitide.analyses.backtest.layout import NO_CHANGE, OURS
from epitide.analyses.backtest.scoring import (
    FEWEST_ORIGINS,
    against,
    block_interval,
    compared,
    named_fits,
)
from epitide.analyses.results import Results
from epitide.inference.store import CONVERGED
from epitide.report.contents import Contents
from epitide.tables import Tables
from epitide.wording import counted

_PLACES = 6  # that are drawn
_BY = {"by_horizon": "horizon", "by_place": "location", "by_date": "origin"}


def results(
    scores: pd.DataFrame, extra: Tables, contents: Contents, notes: list[str], seed: int
) -> Results:
    """`extra` has our `forecasts`, and what was `observed`."""
    interval = partial(block_interval, reach=(scores.target_end_date - scores.origin).max())
    tables = {"scores": scores, "summary": compared(scores, NO_CHANGE, (), seed, interval)}
    tables |= {name: compared(scores, NO_CHANGE, [by]) for name, by in _BY.items()}
    tables["against"] = against(scores, OURS, seed, interval)
    ours = scores[scores.model == OURS]
    places = ours.groupby("location")["observed"].sum().nlargest(_PLACES).index
    drawn = ours[ours.location.isin(places)]
    contents.tables |= tables | extra | {"drawn": named_fits(drawn)}
    ratios = "Ratios are of mean scores on the forecasts that both made; below 1 is better."
    contents.show("summary", tables["summary"], f"Each model, over no change. {ratios}")
    duels = tables["against"].filter(regex="^(against|forecasts)$|_(ratio|lower|upper)$")
    contents.show("against", duels, f"{OURS}, over each other model.")
    contents.show("by_horizon", tables["by_horizon"], "Each model by horizon, over no change.")
    contents.draw(
        "forecasts",
        figures.forecasts,
        "Forecasts over what happened, in the places with most counts. The colours only tell "
        "neighbouring origins apart, and wide intervals are cut off at the top.",
        "Bands of forecasts from each origin, over the observed counts.",
    )
    contents.draw(
        "skill",
        figures.skill,
        "Scores over those of no change, with any 95% intervals from resampling origins; then by "
        "horizon and by origin; and how often the intervals held the outcome.",
        "Panels of relative scores and of coverage for each model.",
    )
    contents.explore(
        "forecasts",
        partial(_chart, scores, extra["observed"]),
        "forecasts by place and date",
        "Medians with 50% and 95% bands, over what happened. The colours only tell neighbouring "
        "origins apart.",
        "scores",
    )
    summary = [_sentence(row) for row in tables["against"].itertuples()]
    summary.append("WIS is the weighted interval score, and below 1 is better.")
    if tables["against"].wis_lower.isna().all():
        summary[-1] += (
            f" With {counted(ours.origin.nunique(), 'origin')}, that may be chance. An interval "
            f"needs {FEWEST_ORIGINS} origins that span four horizons."
        )
    summary.append(
        f"{OURS}'s 50% and 95% intervals held {ours.coverage_50.mean():.0%} and "
        f"{ours.coverage_95.mean():.0%} of {counted(len(ours), 'outcome')}."
    )
    if unsound := int(tables["summary"].unconverged.sum()):
        summary.append(f"{counted(unsound, 'forecast')} came from fits that have NOT converged.")
    summary += contents.warnings
    return Results(tables | {"forecasts": extra["forecasts"]}, {}, notes, summary, contents)


def _sentence(row: Any) -> str:
    def ratio(score: str) -> str:
        lower, upper = (getattr(row, f"{score}_{end}") for end in ("lower", "upper"))
        interval = "" if pd.isna(lower) else f" ({lower:.2f} to {upper:.2f})"
        value = getattr(row, f"{score}_ratio")
        return "undefined, as theirs is 0" if pd.isna(value) else f"{value:.2f}{interval}"

    return (
        f"{OURS} over {row.against}, on {counted(row.forecasts, 'forecast')}: "
        f"WIS {ratio('wis')}, log WIS {ratio('log_wis')}."
    )


def _chart(scores: pd.DataFrame, observed: pd.DataFrame) -> dict[str, Any]:
    from epitide.report.explorers import forecasts_by_place

    ours_first = scores.sort_values("model", key=lambda models: models != OURS, kind="stable")
    return forecasts_by_place(ours_first.fillna({"status": CONVERGED}), observed)
