"""The CPU time of a log density and of its gradient, in Epitide and in each peer.

All are checked and timed at the same draws from the posterior. A peer that can be written in
several ways is timed in each, and is represented by the one with the fastest gradient.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import product

import numpy as np
import pandas as pd

from benchmarks import cases, log
from benchmarks.agreement import Errors, Reference
from benchmarks.cases import Case
from benchmarks.errors import UnavailableError
from benchmarks.implementation import Implementation, Native
from benchmarks.peers import coordinates, scan
from benchmarks.peers.inputs import Inputs, inputs
from benchmarks.peers.jax.client import SOLVERS, Worker
from benchmarks.peers.stan.program import ADAPTIVE_SOLVERS, Program
from benchmarks.timing import least_seconds
from epitide.arrays import Array
from epitide.inference.cached.density import CachedDensity

_POINTS = 8
_TIGHT = 1e-12  # the tolerance of a reference solve
_MULTISTEP_TOLERANCE = 1e-4
_TOLERANCES = np.logspace(-9, -1, 17)


@dataclass(frozen=True)
class Entry:
    variant: str
    density: Implementation
    points: Array
    errors: Errors  # against Epitide


@dataclass(frozen=True)
class Course:
    """What all entries for one model share."""

    case: Case
    inputs: Inputs
    positions: Array
    reference: Reference
    resources: ExitStack

    @property
    def family(self) -> str:
        return self.case.plan.model.family

    def checked(self, variant: str, density: Implementation) -> Entry:
        points = self.reference.points
        errors = self.reference.require(f"{self.case.name} by {variant}", *density.evaluate(points))
        return Entry(variant, density, points, errors)


def measure(repeats: int) -> pd.DataFrame:
    return pd.concat([_compare(cases.load(name), repeats) for name in _ENTRANTS])


def _compare(case: Case, repeats: int) -> pd.DataFrame:
    log.info("Timing the log density of %s", case.name)
    draws = case.fit(chains=1, warmup=60, draws=_POINTS, thin=1).sample_stats.position
    positions, entries = draws.to_numpy()[0], {}
    with ExitStack() as resources:
        course = Course(case, inputs(case), positions, _reference(case, positions), resources)
        for name, enter in _ENTRANTS[case.name].items():
            try:
                entries |= {(name, entry.variant): entry for entry in enter(course)}
            except UnavailableError as fault:
                log.warning("%s is left out for %s: %s", name, case.name, fault)
        tasks = {
            (key, gradient): entry.density.task(entry.points, gradient=gradient)
            for (key, entry), gradient in product(entries.items(), (False, True))
        }
        seconds = least_seconds(tasks, repeats)
    table = pd.DataFrame(
        {
            "model": case.name,
            "implementation": key[0],
            "forward_seconds": seconds[key, False],
            "gradient_seconds": seconds[key, True],
            "variant": entry.variant,
            "density_error": entry.errors.density,
            "gradient_error": entry.errors.gradient,
            "data": case.origin,
        }
        for key, entry in entries.items()
    )
    return table.loc[table.groupby("implementation", sort=False).gradient_seconds.idxmin()]


def _ours(case: Case) -> Native:
    return Native.of(case.density, CachedDensity(case.model, gradient=False))


def _reference(case: Case, positions: Array) -> Reference:
    return Reference.of(_ours(case), positions, partial(coordinates.from_positions, case))


def _epitide(course: Course) -> Iterator[Entry]:
    yield Entry("numba", _ours(course.case), course.positions, Errors(0, 0))


def _multistep(method: str, course: Course) -> Iterator[Entry]:
    """At the tolerance of the quick grid's cells. Its errors are mostly those of Heun's method."""
    solver = {"method": method, "tolerance": _MULTISTEP_TOLERANCE}
    case = replace(course.case, plan=course.case.plan.updated(model={"solver": solver}))
    own = _reference(case, course.positions)
    errors = course.reference.errors(own.values, own.gradients)
    yield Entry(f"CVODES at {_MULTISTEP_TOLERANCE:.0e}", _ours(case), course.positions, errors)


def _pytensor_scan(course: Course) -> Iterator[Entry]:
    model = scan.build(course.inputs)
    yield course.checked(
        "scan on numba", Native.of(CachedDensity(model), CachedDensity(model, gradient=False))
    )


def _stan_fixed(course: Course) -> Iterator[Entry]:
    yield course.checked("stanc --O1", Program(course.family, course.inputs).density())


def _stan_adaptive(course: Course) -> Iterator[Entry]:
    """Each solver's tolerance is loosened for as long as it stays as accurate as Heun's method."""
    plan = course.case.plan.updated(model={"solver": {"method": "ckrk", "tolerance": _TIGHT}})
    truth = _reference(replace(course.case, plan=plan), course.positions)
    heun, points = truth.errors(course.reference.values, course.reference.gradients), truth.points

    def solving(solver: str, tolerance: float) -> Native:
        choice = {"solver": ADAPTIVE_SOLVERS[solver], "tolerance": tolerance}
        return Program(course.family, course.inputs | choice).density()

    log.info("Against a tight solve, Heun's method has %s", heun)
    for solver in ADAPTIVE_SOLVERS:
        errors = truth.require(f"Stan's {solver}", *solving(solver, _TIGHT).evaluate(points))
        tolerance = _TIGHT
        for looser in _TOLERANCES:
            if not truth.errors(*solving(solver, looser).evaluate(points)).within(heun):
                break
            tolerance = looser
        yield Entry(f"{solver} at {tolerance:.0e}", solving(solver, tolerance), points, errors)


def _jax(course: Course) -> Iterator[Entry]:
    for solver in SOLVERS:
        worker = closing(Worker(course.family, course.inputs, solver))
        yield course.checked(solver, course.resources.enter_context(worker))


_ENTRANTS: dict[str, dict[str, Callable[[Course], Iterator[Entry]]]] = {
    "geneva": {
        "epitide": _epitide,
        "adams": partial(_multistep, "adams"),
        "bdf": partial(_multistep, "bdf"),
        "pytensor_scan": _pytensor_scan,
        "stan_fixed": _stan_fixed,
        "stan_adaptive": _stan_adaptive,
        "jax": _jax,
    },
    "greece": {"epitide": _epitide, "stan_fixed": _stan_fixed, "jax": _jax},
    "europe": {"epitide": _epitide, "stan_fixed": _stan_fixed},
}
