"""What an analysis returns, and how it is written without harming what was there."""

import os
import re
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Annotated, Any

import pandas as pd
import xarray as xr
from pydantic import Field

from epitide.analyses import workers
from epitide.errors import InputError
from epitide.files import write_text
from epitide.inference.store import DIAGNOSTICS, FORMAT_VERSION, save_fit
from epitide.machine import usable_cores
from epitide.report.contents import Contents, Painter, Place
from epitide.report.outline import Page, TableEntry
from epitide.tables import Tables, write_tables

type _Drawing = tuple[Painter, Tables, Path, bool]  # and whether the data are simulated
type Horizon = Annotated[int, Field(ge=1, le=365)]  # days

OWN_SETTINGS = "# Written by Epitide, which replaces this file at the next run into its folder.\n"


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

        All are made aside first, so a failure leaves earlier results as they were.
        """
        folder = Path(folder).expanduser()
        require_writable(folder)
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".unfinished-") as aside:
            self._write(Path(aside))
            if self._contents.settings:
                write_text(Path(aside, _name_for_settings(folder)), self._contents.settings)
            names = sorted(
                path.relative_to(aside).as_posix()
                for path in Path(aside).rglob("*")
                if path.is_file()
            )
            for name in names:
                if (folder / name).resolve() in self._contents.inputs:
                    raise InputError(
                        f"{folder / name} is an input, and stays as it is. Choose another "
                        "folder with --out."
                    )
            for name in names:
                (folder / name).parent.mkdir(exist_ok=True)
                Path(aside, name).replace(folder / name)
        _forget_earlier(folder, names, self._contents.inputs)
        return folder / "report.html"

    def _write(self, folder: Path) -> None:
        from epitide.report.page import Provenance, render
        from epitide.report.section import Section

        contents, pictures = self._contents, {}
        write_tables(folder, self.tables)
        tasks = [self._drawing(name, folder) for name in contents.figures]
        many = workers.workers_for(len(contents.figure_tables), contents.cores or usable_cores())
        drawn = workers.each(_draw, tasks, many)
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
        return [*simulated, *self._contents.warnings, *unsound]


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


def _name_for_settings(folder: Path) -> str:
    """A file that the user wrote is never replaced."""
    paths = (folder / f"settings{f'_{number}' * (number > 1)}.yaml" for number in count(1))
    marker = OWN_SETTINGS.encode().strip()
    return next(
        path.name
        for path in paths
        if not path.exists() or (path.is_file() and path.read_bytes().startswith(marker))
    )


def require_writable(folder: Path) -> None:
    """Fail now rather than after the sampling."""
    for place in (folder, folder / "figures"):
        existing = next(each for each in (place, *place.absolute().parents) if each.exists())
        if not existing.is_dir() or not os.access(existing, os.W_OK):
            raise InputError(
                f"{existing} is not a folder that can be written to. Choose another with --out."
            )


def _forget_earlier(folder: Path, names: list[str], inputs: Sequence[Path | str]) -> None:
    """Delete what an earlier run wrote and this one did not, since it would look current."""
    record = folder / ".written"
    earlier = record.read_text(encoding="utf-8").splitlines() if record.exists() else []
    for name in set(earlier) - set(names):
        ours = re.fullmatch(r"(figures/)?\w+\.(csv|png)", name)
        if ours and (folder / name).resolve() not in inputs:
            (folder / name).unlink(missing_ok=True)
    write_text(record, "\n".join(names))


def _as_one(fits: dict[str, xr.DataTree]) -> xr.DataTree:
    """A single fit as it is; several as the children `fit_1`, ..., each with its `name`."""
    if len(fits) == 1:
        return next(iter(fits.values()))
    children = {f"fit_{number}": fit.copy() for number, fit in enumerate(fits.values(), 1)}
    for name, child in zip(fits, children.values(), strict=True):
        child.attrs["name"] = name
    return xr.DataTree(xr.Dataset(attrs={"format_version": FORMAT_VERSION}), children)
