"""The report of a user's analysis, while it is being put together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.report.outline import ExplorerEntry, FigureEntry, TableEntry
from epitide.tables import Tables

type Painter = Callable[[Tables], Any]


@dataclass(frozen=True)
class Place:
    """One region of a report: a row of its overview, and the words above its figure."""

    name: str
    figure: str
    finding: str
    warnings: Sequence[str]
    row: dict[str, Any]


@dataclass
class Contents:
    """A report in the making: its text, its tables, and how to draw each figure from them."""

    title: str
    question: str
    config: dict[str, Any]
    caveats: list[str] = field(default_factory=list)
    simulated: bool = False
    inputs: Sequence[Path | str] = ()  # no result may replace one of these files
    tables: Tables = field(default_factory=dict)
    shown: dict[str, TableEntry] = field(default_factory=dict)
    figures: dict[str, tuple[Painter, FigureEntry]] = field(default_factory=dict)
    figure_tables: dict[str, Tables] = field(default_factory=dict)  # for those that have their own
    explorers: dict[str, tuple[Callable[[], dict[str, Any]], ExplorerEntry]] = field(
        default_factory=dict
    )
    places: list[Place] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)  # regions, and why
    warnings: list[str] = field(default_factory=list)  # for the top of the page
    settings: str = ""  # the text of a file that repeats the run
    cores: int | None = None  # for drawing

    def __post_init__(self) -> None:
        self.inputs = [Path(each).expanduser().resolve() for each in self.inputs]

    def show(self, name: str, table: pd.DataFrame, caption: str) -> None:
        self.tables[name], self.shown[name] = table, TableEntry(caption=caption, show=True)

    def draw(
        self, name: str, painter: Painter, caption: str, alt: str, own: Tables | None = None
    ) -> None:
        self.figure_tables |= {name: own} if own else {}
        self.figures[name] = painter, FigureEntry(caption=caption, alt=alt)

    def explore(
        self, name: str, chart: Callable[[], dict[str, Any]], title: str, caption: str, table: str
    ) -> None:
        entry = ExplorerEntry(title=title, caption=caption, tables=(table,))
        self.explorers[name] = chart, entry
