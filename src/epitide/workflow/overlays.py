"""Writing a comparison to a folder: its table, and figures of the two runs over each other."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from epitide.analyses.folder import RECORD, Folder
from epitide.checks.summaries import curves, is_a_coordinate, parameters
from epitide.errors import InputError
from epitide.inference.store import load_fit
from epitide.report import overlay
from epitide.report.drawing import draw, showing
from epitide.tables import Tables, write_table
from epitide.workflow.claims.agreement import Outcome
from epitide.workflow.claims.alignment import (
    INTERVAL,
    THEIRS,
    aligned,
    gaps_in_sds,
    labels_of,
    numbers_of,
)
from epitide.workflow.comparison import Comparison, study_at, summaries_behind
from epitide.workflow.settings import ALL

TABLE = "comparison.csv"

_MOST_ELEMENTS = 60  # of a variable whose intervals are drawn, unless it is a curve


@dataclass(frozen=True)
class _Drawing:
    name: str
    paint: Callable[[], Figure]
    statuses: pd.DataFrame  # of the fits that it shows, by `fit` and `run`
    simulated: bool = False


def write_comparison(comparison: Comparison, out: Path) -> list[str]:
    """Returns the names of the figures, each of which is there as PNG and PDF."""
    sides, names = (comparison.rerun, comparison.reference), []
    if (out / RECORD).exists() and not (out / TABLE).exists():
        raise InputError(f"{out} holds the results of another command. Choose another with --out.")
    folder = Folder(out, [side.path for side in sides])
    folder.require_room([TABLE])
    with folder.replacing() as aside:
        write_table(aside / TABLE, comparison.table.drop(columns="absent"))
        for study, (mine, theirs) in comparison.pairs.items():
            if mine is None or theirs is None:
                continue
            own = [
                each.label for each in sides if each.other_data(each.files(study, "fit").values())
            ]
            other_data = {"": f"not the paper's in {' and '.join(own)}"} if own else None
            for each in _Study(comparison, study, mine, theirs).drawings():
                prefix = f"{study}-" * (comparison.rerun.kind == "run")
                names.append(name := re.sub(r"[^\w-]", "_", prefix + each.name))
                paths = [aside / f"{name}.{suffix}" for suffix in ("png", "pdf")]
                simulated = each.simulated or any(side.simulated for side in sides)
                draw(partial(_painted, each), {}, paths, simulated, other_data)
    return names


def _painted(drawing: _Drawing, tables: Tables) -> Figure:
    rows = drawing.statuses.reindex(columns=["fit", "run", "status"]).dropna().astype(str)
    return showing(drawing.paint(), rows.assign(fit=rows.fit + " in " + rows.run))


@dataclass(frozen=True)
class _Study:
    comparison: Comparison
    name: str
    mine: Outcome
    theirs: Outcome

    @property
    def _runs(self) -> list[str]:
        return [self.comparison.rerun.label, self.comparison.reference.label]

    def drawings(self) -> Iterator[_Drawing]:
        """The fits themselves are drawn only where no table shows them."""
        tables = [drawing for name in self.mine.tables for drawing in self._of_table(name)]
        yield from tables
        if (
            self.comparison.rerun.kind != "table"
            and not self.mine.tables.keys() & self.theirs.tables
        ):
            yield from self._of_fits()
        claims = self._joined(self.mine.claims, self.theirs.claims).dropna(subset="estimate")
        if len(claims := claims[claims.duplicated("claim", keep=False)]):
            numbers = dict.fromkeys(["estimate", "lower", "upper", "error"], float)
            paint = partial(overlay.claims, claims.astype(numbers))
            yield _Drawing("claims", paint, pd.DataFrame(), self._simulated())
        posteriors = self.mine.posteriors.merge(
            self.theirs.posteriors, on=["fit", "quantity"], suffixes=("", THEIRS)
        )
        if len(posteriors):
            paint = partial(overlay.posteriors, posteriors, self._runs)
            yield _Drawing("posteriors", paint, pd.DataFrame(), self._simulated())

    def _of_table(self, name: str) -> Iterator[_Drawing]:
        """Of a study's tables, those that differ and have intervals or few rows."""
        mine, theirs, alone = (
            self.mine.tables[name],
            self.theirs.tables.get(name),
            self.comparison.rerun.is_file,
        )
        if theirs is None or mine.empty or theirs.empty or (mine.equals(theirs) and not alone):
            return
        if alone or {*INTERVAL} <= {*mine} or len(mine) <= overlay.MOST_ROWS:
            yield from self._of_rows(name, mine, theirs, self._simulated(name))

    def _of_fits(self) -> Iterator[_Drawing]:
        rerun, reference = self.comparison.rerun, self.comparison.reference
        others = reference.files(self.comparison.their_study(self.name), "fit")
        for name, path in rerun.files(self.name, "fit").items() if rerun.kind != "claim" else ():
            other = reference.path if reference.is_file else others.get(name)
            if other and (rerun.is_file or not path.samefile(other)):
                (mine, simulated), (theirs, also) = _tables_of(path, name), _tables_of(other, name)
                for key in [key for key in mine if key in theirs]:
                    yield from self._of_rows(
                        f"{name}-{key}", mine[key], theirs[key], simulated or also
                    )

    def _of_rows(
        self, name: str, mine: pd.DataFrame, theirs: pd.DataFrame, simulated: bool
    ) -> Iterator[_Drawing]:
        labels = labels_of(mine, theirs)
        both, columns = aligned(mine, theirs, labels), numbers_of(mine, theirs, labels)
        if {*INTERVAL} <= {*columns}:
            table = self._joined(mine, theirs)
            gaps = (
                both[labels].assign(gap=gaps_in_sds(both).fillna(0)).drop_duplicates(labels or None)
            )
            if labels:
                table = (
                    table.astype(dict.fromkeys(labels, object))
                    .merge(gaps, how="left")
                    .infer_objects()
                )
            table = table.assign(gap=table.get("gap", 0.0)).dropna(subset="median")
            time = next((each for each in overlay.TIMES if each in labels), None)
            if time and table[time].nunique() > 3:
                others = [each for each in labels if each != time]
                paint = partial(overlay.curves, table, others, time, name)
            else:
                paint = partial(overlay.intervals, table, labels, name)
        else:
            halves = (
                both[labels].assign(
                    **{
                        each: both[each + side]
                        for each in [*columns, "status"]
                        if each + THEIRS in both
                    },
                    place=range(len(both)),
                )
                for side in ("", THEIRS)
            )
            table = self._joined(*halves)
            differing = [each for each in columns if not both[each].equals(both[each + THEIRS])]
            paint = partial(overlay.numbers, table, labels, differing or columns)
        if len(table) and columns:
            yield _Drawing(name, paint, table, simulated)

    def _joined(self, mine: pd.DataFrame, theirs: pd.DataFrame) -> pd.DataFrame:
        parts = [each.assign(run=run) for run, each in zip(self._runs, (mine, theirs), strict=True)]
        table = pd.concat([each for each in parts if len(each)] or parts, ignore_index=True)
        return table.assign(run=pd.Categorical(table.run, self._runs))

    def _simulated(self, table: str | None = None) -> bool:
        """Whether the study simulates a table's data, or all of its data, even in a real run."""
        if self.name not in ALL:
            return False
        study = study_at(self.name, self.comparison.rerun.scale)
        marked = {
            each: entry.simulated
            for name, entry in study.page.figures.items()
            for each in study.reads(name)
        }
        if table is None or all(marked.values()):
            return all(marked.values())
        return any(
            marked.get(each) for made in summaries_behind(study, table) for each in made.tables
        )


def _tables_of(path: Path, name: str) -> tuple[Tables, bool]:
    """A fit's curves and other parameters, and whether its data are simulated."""
    fit = load_fit(path)
    posterior = fit["posterior"].to_dataset() if "posterior" in fit else xr.Dataset()
    others = [str(dim) for dim in posterior.dims if dim not in ("chain", "draw")]
    numbered = [dim for dim in others if posterior[dim].dtype.kind == "i"]
    posterior = posterior.assign_coords(
        {dim: [f"{dim} {each}" for each in posterior[dim].to_numpy()] for dim in numbered}
    ).squeeze([dim for dim in others if posterior.sizes[dim] == 1], drop=True)
    names = [name for name in map(str, posterior) if not is_a_coordinate(name)]
    timed = [
        name
        for name in names
        if any(posterior[dim].dtype.kind == "M" for dim in posterior[name].dims)
    ]
    small = [
        name for name in names if name not in timed and posterior[name][0, 0].size <= _MOST_ELEMENTS
    ]
    tables = {"curves": curves(posterior, tuple(timed))} if timed else {}
    tables |= {"parameters": parameters(posterior, small)} if small else {}
    about = {"fit": name, "status": fit.attrs.get("status")}
    simulated = fit.attrs.get("data") == "simulated"
    return {key: table.assign(**about) for key, table in tables.items()}, simulated
