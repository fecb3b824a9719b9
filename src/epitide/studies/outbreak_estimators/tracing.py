"""How contact tracing biases the generation time and R0, by formula and in simulation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from epitide.arrays import Array
from epitide.estimators import generation_bias as bias
from epitide.estimators.early_growth import fit_growth
from epitide.estimators.growth import gamma_growth_rate, growth_rate
from epitide.estimators.settings import Gamma
from epitide.estimators.simulators.branching import Sampler, simulate_branching
from epitide.parts.delays import mean_delay
from epitide.studies.outbreak_estimators import Row
from epitide.studies.outbreak_estimators.settings import Tracing
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_SEEDS = 20  # index cases of a branching process, so that it does not die out
_TOY_WEEKS = 15


def analyse(inputs: Inputs, settings: Tracing) -> Findings:
    rng = np.random.default_rng(inputs.seed).spawn(2)[1]  # each part has a stream of its own
    return _toy_example() | _tracing_biases(settings, rng)


def _toy_example() -> Findings:
    """Everyone infects one person after a week and another after two."""
    weights = np.array([0, 0.5, 0.5])
    backward = bias.backward_weights(weights, float(growth_rate(2, weights)))
    rows = []
    for week in range(1, _TOY_WEEKS + 1):
        tree = simulate_branching(lambda n: np.full(n, 2), lambda n: np.resize([1, 2], n), week)
        traced = tree.backward_intervals(since=week - 1)
        rows.append({"week": week, "infections": len(traced), "traced_mean": traced.mean()})
    means = {"forward_mean": mean_delay(weights), "backward_mean": mean_delay(backward)}
    return Findings({"toy_example": pd.DataFrame(rows).assign(**means)})


def _tracing_biases(settings: Tracing, rng: np.random.Generator) -> Findings:
    r0, true, incubation = settings.tracing_r0, settings.generation_time, settings.incubation
    growth = gamma_growth_rate(r0, true.mean, true.sd)
    rivals = bias.exposure_rate(true, settings.ambiguous_share)
    backward, single = bias.tilted(true, growth), bias.tilted(true, rivals)
    serial_sd = np.sqrt(true.sd**2 + 2 * incubation.sd**2)
    single_r0 = bias.single_infector_r0(growth, true, settings.ambiguous_share)
    formulas = pd.DataFrame(
        [
            ("forward", true.mean, true.sd, r0),
            ("backward_tracing", backward.mean, backward.sd, bias.backward_r0(growth, true)),
            ("serial_interval", true.mean, serial_sd, bias.serial_r0(growth, true, incubation)),
            ("multiple_infector", single.mean, single.sd, single_r0),
        ],
        columns=["intervals", "formula_mean", "formula_sd", "formula_r0"],
    )

    horizon = np.ceil(np.log(settings.branching_cases / _SEEDS) / growth)
    edges = np.linspace(-2, 4, 79) * true.mean
    rows, histograms = [], []
    for _ in range(settings.branching_processes):
        for name, intervals, estimates in _traced_process(settings, horizon, rivals, rng):
            moments = {"mean": intervals.mean(), "sd": intervals.std()}
            rows.append({"intervals": name, **moments, **estimates})
            density = np.histogram(intervals, edges)[0] / (len(intervals) * np.diff(edges))
            bins = {"intervals": name, "days": (edges[1:] + edges[:-1]) / 2, "density": density}
            histograms.append(pd.DataFrame(bins))
    runs = pd.DataFrame(rows).groupby("intervals")
    errors = runs[["r0", "corrected_r0"]].sem().add_suffix("_error")
    table = formulas.join(runs.mean().join(errors), on="intervals")
    densities = pd.concat(histograms).groupby(["intervals", "days"], as_index=False).mean()
    claims = {
        f"{row.intervals}_bias": Estimate(row.r0 / r0, error=row.r0_error / r0)
        for row in table.iloc[1:].itertuples()
    }
    return Findings({"tracing_biases": table, "traced_intervals": densities}, claims)


def _traced_process(
    settings: Tracing, horizon: float, rivals: float, rng: np.random.Generator
) -> Iterator[tuple[str, Array, Row]]:
    """Each kind of interval in one process, with the R0 that it and the observed growth give."""

    def sampler(gamma: Gamma) -> Sampler:
        return lambda n: rng.gamma(gamma.shape, gamma.scale, n)

    def offspring(cases: int) -> Array:
        return rng.poisson(settings.tracing_r0, cases)

    tree = simulate_branching(offspring, sampler(settings.generation_time), horizon, _SEEDS)
    settled = int(horizon / 2)  # by then, growth has forgotten that all seeds began together
    growth = fit_growth(tree.incidence()[settled:]).rate

    def estimates(intervals: Array, corrected: float = np.nan) -> tuple[Array, Row]:
        return intervals, {
            "r0": bias.r0_from_intervals(growth, intervals),
            "corrected_r0": corrected,
        }

    forward = tree.forward_intervals()
    yield "forward", *estimates(forward)
    backward = tree.backward_intervals(since=settled)
    corrected = bias.r0_from_backward_intervals(growth, backward)
    yield "backward_tracing", *estimates(backward, corrected)
    serial = tree.serial_intervals(sampler(settings.incubation))
    corrected = bias.r0_from_serial_intervals(growth, serial, settings.incubation)
    yield "serial_interval", *estimates(serial, corrected)
    single = tree.unambiguous_intervals(lambda n: rng.exponential(1 / rivals, n))
    corrected = bias.r0_from_single_infectors(growth, single, 1 - len(single) / len(forward))
    yield "multiple_infector", *estimates(single, corrected)
