"""The grid of time processes, solvers and tuning on the authors' simulated epidemic."""

import re
from collections.abc import Iterable
from datetime import date, timedelta
from itertools import product
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from epitide.errors import InputError, nearest
from epitide.inference.settings import Criteria
from epitide.models.seir.settings import Process
from epitide.models.view import View
from epitide.parts.settings import Method
from epitide.settings import Count, Positive, Some, Strict, chosen
from epitide.workflow.grid.cells import Batch, Fit
from epitide.workflow.grid.study import Changes, Study, StudySettings

DATA_SET, WEEKS = "simulated_unstratified", 45
PUBLISHED = ("brownian", "spline", "gp")
# The readings. The names of fits begin with the first three, which are of the authors' model.
AUTHORS, SWAPPED, SURVEYED, OURS = "authors", "swapped", "surveyed", "ours"
COMPARED = {AUTHORS: "week_end_rho", SURVEYED: "week_end_rho", OURS: "rho"}  # with the truth
SELECTED = {"brownian": "trapezoidal", "spline": "ckrk", "gp": "ckrk"}  # for the paper's Figure 2
_WARMUP = 300
_TUNED = re.compile(r"(?P<process>\w+)(-k(?P<knots>\d+)|-m(?P<basis>\d+)-c(?P<boundary>[\d.]+))?")

type Week = Annotated[int, Field(gt=0, lt=WEEKS)]


class KnotSet(Strict):
    first_knot: Week
    spacing: Count


class Block(Strict):
    """Every combination of these. An axis that a process or solver lacks is ignored for it."""

    processes: tuple[Process, ...]
    solvers: tuple[Method, ...] = ("trapezoidal",)
    tolerances: tuple[Positive, ...] = (1e-4,)
    warmups: tuple[Count, ...] = (_WARMUP,)
    knots: tuple[int, ...] = (1,)
    bases: tuple[Count, ...] = ()  # by default the usual one
    boundaries: tuple[Positive, ...] = ()

    @property
    def adaptive_solvers(self) -> list[str]:
        return [solver for solver in self.solvers if solver != "trapezoidal"]

    def varies_with(self, axis: str) -> bool:
        process = {"knots": "spline", "bases": "gp", "boundaries": "gp"}.get(axis)
        if axis == "tolerances":
            return bool(self.adaptive_solvers)
        return process is None or process in self.processes


class Repeated(Block):
    seeds: Count  # beside the stored fit's


class Authors(Strict):
    """The model of the authors' program. Its blocks have no tolerance or warm-up of their own."""

    model: Changes = {}
    gp: Changes = {}
    sampler: Changes = {}
    grids: tuple[Block, ...] = ()
    swapped: tuple[Block, ...] = ()  # with the other kind of solver's start
    surveyed: tuple[Block, ...] = ()  # with the first ascertainment up to the first survey's end


class Cell(NamedTuple):
    process: str  # with its tuning
    warmup: str
    solver: str
    tolerance: str


class Forecasts(Strict):
    processes: Some[Process] = ("brownian", "spline", "gp")
    cutoffs: Some[Annotated[Week, Field(ge=8)]]
    weeks: Count = 4
    sampler: Changes = {}


class Settings(StudySettings):
    AXES = (*Block.model_fields, "forecasts.processes", "forecasts.cutoffs")

    model: Changes = {}
    knot_sets: dict[int, KnotSet]
    grids: Some[Block]
    further: tuple[Block, ...] = ()  # cells that claims need, which `add` leaves alone
    repeated: tuple[Repeated, ...] = ()  # those of its cells that are fitted under further seeds
    authors: Authors = Authors()
    strict_criteria: Criteria = Criteria(rhat=1.01, ess_bulk=400, ess_tail=400, divergences=0.001)
    forecasts: Forecasts
    reference_tolerance: Positive = 1e-10
    usual_basis: tuple[Count, Positive] = (15, 1.5)  # the GP that claims and the main grid use

    @property
    def blocks(self) -> tuple[Block, ...]:
        return self.grids + self.further

    def joined(self, axis: str, values: list[Any]) -> dict[str, Any]:
        """A value joins the blocks that name its axis, or else all on which it has an effect."""
        if axis not in Block.model_fields:
            return super().joined(axis, values)
        affected = [block for block in self.grids if block.varies_with(axis)]
        if not affected:
            raise ValueError("no cell of `grids` has this axis. Add its process or solver first.")
        joining = [block for block in affected if axis in block.model_fields_set] or affected
        usual = {"bases": self.usual_basis[:1], "boundaries": self.usual_basis[1:]}.get(axis, ())
        return {
            "grids": [
                block.model_dump(exclude_unset=True)
                | ({axis: [*(getattr(block, axis) or usual), *values]} if block in joining else {})
                for block in self.grids
            ]
        }


def short_warmup(warmups: Iterable[int]) -> int:
    """The one at which speeds are compared: the paper's, or else the grid's shortest."""
    return min(warmups, key=lambda each: (each != _WARMUP, each), default=_WARMUP)


class Grid(Study[Settings]):
    data_sets = (DATA_SET,)

    def prepare(self) -> None:
        self._model = self.model("seir", "model", self.settings.model)
        self._sampler = self.sampler(self.settings.sampler, {"retry": False})
        self._forecasting = self.sampler(self.settings.forecasts.sampler)
        for block in self.settings.blocks:  # so that a faulty value stops the workflow here
            for process in self.tuned(block):
                self._process(process)
            for tolerance in block.tolerances:
                self.changed(self._model.solver, "grids", {"tolerance": tolerance})
            for warmup in block.warmups:
                self.changed(self._sampler, "grids", {"warmup": warmup})
        authors = self.settings.authors
        self._careful = self.sampler(authors.sampler, key="authors.sampler")
        self.changed(self._model, "authors", authors.model, authors.gp)
        for _, process, _ in self.programmed().values():
            self._process(process)

    @property
    def criteria(self) -> Criteria:
        return self._sampler.criteria

    def tuned(self, block: Block) -> list[str]:
        """A block's processes, the spline with each knot set and the GP with each basis."""
        bases = block.bases or self.settings.usual_basis[:1]
        boundaries = block.boundaries or self.settings.usual_basis[1:]
        tunings = {
            "spline": [f"-k{knots}" for knots in block.knots],
            "gp": [f"-m{basis}-c{boundary:g}" for basis in bases for boundary in boundaries],
        }
        return [name + tuning for name in block.processes for tuning in tunings.get(name, [""])]

    def is_usual(self, process: str) -> bool:
        """Whether it has the first knot set or the default basis, if its process has either."""
        usual = Block(processes=("spline", "gp"), knots=(min(self.settings.knot_sets),))
        return "-" not in process or process in self.tuned(usual)

    def cell(
        self, process: str, warmup: str, solver: str = "trapezoidal", tolerance: str | None = None
    ) -> Fit:
        changes = {"method": solver} | ({"tolerance": tolerance} if tolerance else {})
        model = self._process(process).updated(solver=changes)
        return Fit(model=model, sampler=self._sampler.updated(warmup=warmup), may_fail=True)

    def programmed(self) -> dict[str, tuple[str, str, str]]:
        """The variant, process and solver of each fit of the authors' model, by its name."""
        authors = self.settings.authors
        blocks = {AUTHORS: authors.grids, SWAPPED: authors.swapped, SURVEYED: authors.surveyed}
        return {
            "-".join(cell): cell
            for variant, some in blocks.items()
            for block in some
            for cell in product([variant], self.tuned(block), block.solvers)
        }

    def authors(self, variant: str, process: str, solver: str) -> Fit:
        """Their trapezoidal rule alone starts at the end of week 1, unless the start is swapped."""
        model = self._process(process).updated(self.settings.authors.model)
        if model.process == "gp":
            tuning = model.gp.model_dump(include={"basis", "boundary"})
            model = model.updated(self.settings.authors.gp)
            model = model.updated({model.process: tuning})
        week = int((solver == "trapezoidal") != (variant == SWAPPED))
        model = model.updated(start_week=week, solver={"method": solver})
        view = View()
        if variant == SURVEYED:
            surveyed = self.context.data_sets[DATA_SET].values["survey_weeks"][0][1]
            view = View(period_starts=(self._monday(surveyed + 1),))
        return Fit(model=model, sampler=self._careful, view=view, may_fail=True)

    def repeated(self) -> dict[str, int]:
        """The further seeds of the grid's cells that are repeated, by the names of their fits."""
        known, blocks = self.cells(), self.settings.repeated
        return {name: each.seeds for each in blocks for name in self.cells(each) if name in known}

    def seeds(self, cell: str) -> Batch:
        seeds, fit = chosen(cell, self.repeated()), self.cell(*self.cells()[cell])
        task = {"name": cell, "fit": fit.in_effect().model_dump(mode="json"), "seeds": seeds}
        return Batch(module=f"{__package__}.seeds", task=task, code=tuple(fit.model.code()))

    def cells(self, *blocks: Block) -> dict[str, Cell]:
        """Those of some blocks, or of the whole grid, by the names of their fits."""
        found = {}
        for block in blocks or self.settings.blocks:
            for process, solver, warmup in product(self.tuned(block), block.solvers, block.warmups):
                for tolerance in [""] if solver == "trapezoidal" else map(str, block.tolerances):
                    name = "-".join(filter(None, [process, solver, tolerance, f"w{warmup}"]))
                    found[name] = Cell(process, str(warmup), solver, tolerance)
        return found

    def forecast(self, process: str, week: str) -> Fit:
        end, days = self._monday(int(week)), 7 * self.settings.forecasts.weeks
        model = self._model.updated(process=process)
        return Fit(model=model, sampler=self._forecasting, view=View(end=end, horizon=days))

    def _monday(self, week: int) -> date:
        first = date.fromisoformat(self.context.data_sets[DATA_SET].values["first_monday"])
        return first + timedelta(weeks=week - 1)

    def _process(self, name: str) -> Any:
        """The model for a name such as brownian, spline-k1 or gp-m15-c1.5."""
        parts, sets = _TUNED.fullmatch(name), self.settings.knot_sets
        if not parts or parts["process"] != (
            "spline" if parts["knots"] else "gp" if parts["basis"] else name
        ):
            raise InputError(f"'{name}' is no process. Write it like spline-k1 or gp-m15-c1.5.")
        changes: Changes = {"process": parts["process"]}
        if knots := parts["knots"]:
            if int(knots) not in sets:
                hint = nearest(knots, map(str, sets))
                raise InputError(f"config, {self.name}.grids: no knot set {knots}. {hint}")
            changes["spline"] = sets[int(knots)].model_dump()
        if parts["basis"]:
            changes["gp"] = {"basis": parts["basis"], "boundary": parts["boundary"]}
        return self._model.updated(changes)
