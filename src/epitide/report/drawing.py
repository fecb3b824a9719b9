"""Drawing a figure so that it says when its data are simulated or its fits did not converge."""

from collections.abc import Callable, Sequence
from functools import cache
from io import BytesIO
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.text import Text

from epitide.report import theme
from epitide.report.outline import SOURCES
from epitide.report.retelling import Names, renamed
from epitide.tables import Tables

_MOST_NAMED = 3


class _Watched(dict[str, pd.DataFrame]):
    """Tables that remember which of them were read."""

    def __init__(self, tables: Tables) -> None:
        super().__init__(tables)
        self.read: Tables = {}

    def __getitem__(self, name: str) -> pd.DataFrame:
        return self.read.setdefault(name, super().__getitem__(name))


def showing(figure: Figure, *tables: pd.DataFrame) -> Figure:
    """For a painter that draws only some fits of the tables that it reads: the rows drawn."""
    vars(figure)["drawn"] = list(tables)
    return figure


def draw(
    painter: Callable[[Tables], Figure],
    tables: Tables,
    paths: Sequence[Path],
    simulated: bool,
    other_data: Names | None = None,
) -> None:
    watched = _Watched(tables)
    with theme.themed():
        figure = painter(watched)
        names = other_data or {}
        for text in figure.findobj(Text) if names else ():
            text.set_text(renamed(text.get_text(), names))
        labels = [f"data: {name}" for name in dict.fromkeys(names.values())]
        warnings = (
            ["simulated data"] * simulated
            + labels
            + _unconverged(vars(figure).get("drawn", [*watched.read.values()]))
        )
        theme.save(figure, paths, "; ".join(warnings), {SOURCES: " ".join(watched.read)})


@cache
def rehearse() -> None:
    """Load the fonts and writers that every figure needs, for processes that fork from this one."""
    with theme.themed():
        figure, ((axes,),) = theme.panels(height=0.5)
        axes.set_title("R")
        for kind in ("png", "pdf"):
            figure.savefig(BytesIO(), format=kind)


def _unconverged(tables: list[pd.DataFrame]) -> list[str]:
    labelled = (table for table in tables if {"fit", "status"} <= set(table))
    doubtful: dict[str, set[str]] = {}
    for table in labelled:  # a fit that failed outright has nothing drawn
        for fit, status in table[["fit", "status"]].drop_duplicates().to_numpy():
            if status not in ("converged", "failed"):
                kind = status if status == "prior conflict" else "not converged"
                doubtful.setdefault(kind, set()).add(str(fit))
    return [
        f"{kind}: {len(names)} fits (see the diagnostics)"
        if len(names) > _MOST_NAMED
        else f"{kind}: {', '.join(sorted(names))}"
        for kind, names in doubtful.items()
    ]
