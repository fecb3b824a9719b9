"""What an analysis returns, and how it is written without harming what was there."""

import tempfile
from collections.abc import Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import xarray as xr
from pydantic import Field

from epitide.analyses import workers
from epitide.analyses.folder import Folder
from epitide.files import write_text
from epitide.inference.store import DIAGNOSTICS, FORMAT_VERSION, save_fit
from epitide.machine import usable_cores
from epitide.report.contents import Contents, Painter, Place
from epitide.report.outline import Page, TableEntry
from epitide.tables import Tables, write_tables

type _Drawing = tuple[Painter, Tables, Path, bool]  # and whether the data are simulated
type Horizon = Annotated[int, Field(ge=1, le=365)]  # days

OWN_SETTINGS = "# Written by Epitide. The next run into this folder replaces it, unless changed.\n"


@dataclass(frozen=True)
class Results:
    """What `estimate_rt`, `backtest` and `fit_analysis` return.

    In a notebook it shows its findings, any warnings and its first figure.

    Attributes:
        tables (dict): DataFrames by name, as `save` writes them to `<name>.csv`.
        fits (dict): ArviZ `DataTree` objects by group or variant, with diagnostics in `attrs`.
        notes (list): What was assumed, a sentence each.
        summary (list): The findings and warnings, in words.
        withheld (list): The places that the forecast in the hubs' layout lacks, such as those
            whose fit did not converge. The commands then exit with status 3.
    """

    tables: Tables = field(repr=False)
    fits: dict[str, xr.DataTree] = field(repr=False)
    notes: list[str]
    summary: list[str]
    _contents: Contents = field(repr=False)
    withheld: list[str] = field(default_factory=list)

    def save(self, folder: Path | str) -> Path:
        """Write each table, any `fit.nc`, `figures/` and `report.html`, whose path is returned.

        They replace an earlier run's files, all or none. A file that Epitide did not write, one
        that has been changed since, and an input are never replaced: that is an `InputError`, after
        which the results can be saved elsewhere.
        """
        contents = self._contents
        target = Folder(folder, contents.inputs)
        target.require_room(file_names(self.tables, contents.figures, fits=bool(self.fits)))
        with target.replacing() as aside:
            self._write(aside)
            if contents.settings and (name := _name_for_settings(target, contents.settings)):
                write_text(aside / name, contents.settings)
        return target.path / "report.html"

    def _write(self, folder: Path) -> None:
        from epitide.report.page import Provenance, render
        from epitide.report.section import Section

        contents, pictures = self._contents, {}
        write_tables(folder, self.tables)
        tasks = [self._drawing(name, folder) for name in contents.figures]
        many = workers.workers_for(len(contents.figure_tables), contents.cores or usable_cores())
        with closing(workers.each(_draw, tasks, many)) as drawn:
            if self.fits:
                save_fit(_as_one(self.fits), folder / "fit.nc")
            for name, picture in zip(contents.figures, drawn, strict=True):
                if isinstance(picture, Exception):
                    raise picture
                pictures[name] = picture
        page = Page(
            title="Results",
            question=contents.question,
            figures={name: entry for name, (_, entry) in contents.figures.items()},
            explorers={name: entry for name, (_, entry) in contents.explorers.items()},
            tables=dict.fromkeys(self.tables, TableEntry(caption="")) | contents.shown,
            caveats=(*self.notes, *contents.caveats),
        )
        checksums = {name: fit.attrs["data_checksum"] for name, fit in self.fits.items()}
        words: dict[str, Any] = {"places": contents.places, "left_out": contents.left_out}
        words = words if contents.places else {"findings": self.summary}
        links = {f"tables/{name}.csv": f"{name}.csv" for name in self.tables}
        links |= {f"figures/{name}.png": f"figures/{name}.png" for name in pictures}
        charts = {name: chart() for name, (chart, _) in contents.explorers.items()}
        section = Section(
            "results", page, contents.tables, pictures, self._diagnostics(), links, charts, **words
        )
        provenance = Provenance(contents.config | {"data_checksums": checksums})
        write_text(
            folder / "report.html",
            render(contents.title, "Made by Epitide", self._warnings(), [section], provenance),
        )

    def _repr_html_(self) -> str:
        from epitide.report.page import template

        contents = self._contents
        name, (_, entry) = next(iter(contents.figures.items()))
        with tempfile.TemporaryDirectory() as aside:
            picture = _draw(self._drawing(name, Path(aside)))
        many = len(contents.places) > 1
        return template("notebook.html").render(
            title=contents.title,
            warnings=self._warnings(),
            overview=_at_a_glance(contents.places) if many else None,
            place=contents.places[0].name if many else "",
            summary=self.summary,
            picture=picture,
            entry=entry,
            tables=self.tables,
            fits=len(self.fits),
            notes=self.notes,
        )

    def _drawing(self, name: str, folder: Path) -> _Drawing:
        contents = self._contents
        painter, _ = contents.figures[name]
        tables = contents.figure_tables.get(name, contents.tables)
        return painter, tables, folder.absolute() / f"figures/{name}.png", contents.simulated

    def _diagnostics(self) -> pd.DataFrame:
        rows = [{"fit": name, **fit.attrs} for name, fit in self.fits.items()]
        return pd.DataFrame(rows, columns=["fit", *DIAGNOSTICS])

    def _warnings(self) -> list[str]:
        unsound = [
            f"{name}: {fit.attrs['status']} ({fit.attrs['faults']}). Do not rely on its numbers. "
            "More `draws` under `sampler` in the settings may help."
            for name, fit in self.fits.items()
            if fit.attrs["faults"]
        ]
        simulated = ["These are simulated data."] * self._contents.simulated
        return [*self._contents.warnings, *unsound, *simulated]


def _at_a_glance(places: Sequence[Place]) -> pd.DataFrame:
    rows = pd.DataFrame(each.row | {"group": each.name} for each in places)
    rows = rows.sort_values(["chance_of_growth", "median"], ascending=False)
    r = [f"{row.median:.2f} ({row.lower:.2f} to {row.upper:.2f})" for row in rows.itertuples()]
    shown = rows.assign(R=r, chance_of_growth=rows.chance)
    return shown[["group", "R", "date", "chance_of_growth", "warnings", "status"]]


def _draw(task: _Drawing) -> Any:
    from epitide.report.drawing import draw
    from epitide.report.section import Picture

    painter, tables, path, simulated = task
    draw(painter, tables, [path], simulated)
    return Picture.of(path.read_bytes())


def file_names(tables: Iterable[str], figures: Iterable[str], *, fits: bool = True) -> list[str]:
    """What `save` writes, but for the settings, which take any free name."""
    return [
        *(f"{name}.csv" for name in tables),
        *(f"figures/{name}.png" for name in figures),
        *["fit.nc"] * fits,
        "report.html",
    ]


def _name_for_settings(folder: Folder, text: str) -> str | None:
    """The first that is free, or None if a file that has to stay already says the same."""
    for name in (f"settings{f'_{number}' * (number > 1)}.yaml" for number in count(1)):
        if not folder.obstacle(name):
            break
        with suppress(OSError):
            if (folder.path / name).read_bytes() == text.encode():
                return None
    return name


def _as_one(fits: dict[str, xr.DataTree]) -> xr.DataTree:
    """A single fit as it is; several as the children `fit_1`, ..., each with its `name`."""
    if len(fits) == 1:
        return next(iter(fits.values()))
    children = {f"fit_{number}": fit.copy() for number, fit in enumerate(fits.values(), 1)}
    for name, child in zip(fits, children.values(), strict=True):
        child.attrs["name"] = name
    return xr.DataTree(xr.Dataset(attrs={"format_version": FORMAT_VERSION}), children)
