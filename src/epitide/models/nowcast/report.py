"""This family's part of the report of `epitide fit`."""

from typing import Any

import xarray as xr

from epitide.checks.summaries import predictive, summarise
from epitide.models.nowcast import figures, tables
from epitide.report.contents import Contents
from epitide.report.hubverse import Forecast


def describe(contents: Contents, fit: xr.DataTree, settings: Any) -> list[Forecast]:
    contents.question = "How many events have already happened, counting those not yet reported?"
    table = tables.nowcast(fit)
    contents.tables |= {
        "nowcast": table,
        "predictive": predictive(fit, "reports").assign(quantity="reports"),
    }
    incomplete = table.tail(fit.constant_data.sizes["delay"] - 1)
    contents.show("forecast", incomplete, "What each incomplete day's count will come to.")
    ladder = summarise(tables.chain_ladder(fit.observed_data["reports"], settings.seed))
    caption = "The same by a chain ladder, which assumes that the delay never changes."
    contents.show("chain_ladder", ladder.tail(len(incomplete)), caption)
    contents.draw(
        "nowcast",
        lambda made: figures.nowcasts(made["nowcast"].assign(fit=""), len(table)),
        "Events by the day they happened: reported so far, and expected once reports are complete.",
        "A band above incomplete bars.",
    )
    contents.caveats.append(
        "Events with no date, or reported later than longest_delay, are left out. An event "
        "dated after its report counts as having no delay."
    )
    return [Forecast(tables.eventual_counts(fit), "events", "all")]
