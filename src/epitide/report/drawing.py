"""Drawing a figure so that it says when its data are simulated or its fits did not converge."""

from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from epitide.report import theme
from epitide.report.outline import SOURCES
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
    painter: Callable[[Tables], Figure], tables: Tables, paths: Sequence[Path], simulated: bool
) -> None:
    watched = _Watched(tables)
    with theme.themed():
        figure = painter(watched)
        warnings = ["simulated data"] * simulated + _unconverged(
            vars(figure).get("drawn", [*watched.read.values()])
        )
        theme.save(figure, paths, "; ".join(warnings), {SOURCES: " ".join(watched.read)})


def _unconverged(tables: list[pd.DataFrame]) -> list[str]:
    labelled = (table for table in tables if {"fit", "status"} <= set(table))
    # A fit that failed outright has nothing drawn.
    doubtful = (table.fit[~table.status.isin(["converged", "failed"])] for table in labelled)
    names = sorted({str(fit) for fits in doubtful for fit in fits})
    if len(names) > _MOST_NAMED:
        return [f"not converged: {len(names)} fits (see the diagnostics)"]
    return [f"not converged: {', '.join(names)}"] if names else []
