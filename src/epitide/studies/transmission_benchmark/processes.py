"""One fit for each time process, and how they compare (Bouman et al. 2023, Figures 2B to 2F)."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import scores
from epitide.checks.summaries import summarise
from epitide.models.seir import tables as seir_tables
from epitide.studies.transmission_benchmark import accuracy, words
from epitide.studies.transmission_benchmark.settings import (
    AUTHORS,
    COMPARED,
    DATA_SET,
    OURS,
    PUBLISHED,
)
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs, TableOf

type Claims = dict[str, Estimate]


def curves(inputs: Inputs, reading: str) -> Findings:
    """The names of the tables begin with that of the reading, unless it is ours."""
    simulation, variable = inputs.data(DATA_SET), COMPARED[reading]
    names = [name for name in inputs.names() if accuracy.has_draws(inputs.fit(name))]

    def rho(fit: xr.DataTree) -> pd.DataFrame:
        draws = fit.posterior[variable]
        return summarise(draws, truth=seir_tables.true_rho(simulation, draws))

    def with_process(builder: TableOf) -> TableOf:
        return lambda fit: builder(fit).assign(process=accuracy.process_of(fit))

    builders: dict[str, TableOf] = {
        "cases": seir_tables.cases,
        "rho": rho,
        "ascertainment": lambda fit: seir_tables.true_ascertainment(
            seir_tables.ascertainment(fit), simulation
        ),
    }
    prefix = f"{reading}_" * (reading != OURS)
    tables = inputs.tables(names, {prefix + k: with_process(v) for k, v in builders.items()})
    cells = pd.DataFrame([accuracy.measures(inputs, name, variable) for name in names])
    if cells.empty:
        return Findings(tables)
    claims = _recovery(cells)
    if set(PUBLISHED) <= set(cells.process):
        three = cells[cells.process.isin(PUBLISHED)]
        claims |= _of_all_three(three) | against_splines(three)
        claims["processes_fit_alike"] = _fits_alike(inputs, list(three.fit))
        truth = simulation["ascertainment"].ascertainment.to_numpy()
        claims |= _ascertainment(inputs, list(three.fit), truth)
        return Findings(tables, under(reading, claims) | _further_readings(three, reading))
    return Findings(tables, under(reading, claims))


def under(reading: str, claims: Claims) -> Claims:
    """A name that already has a slash begins a reading, as in `claim/narrower_ours`."""
    return {f"{name}{'_' if '/' in name else '/'}{reading}": each for name, each in claims.items()}


def against_splines(cells: pd.DataFrame) -> Claims:
    """Figures 2E and 2F. Several fits of one process count by their mean."""
    walk, spline, gp = (cells[cells.process == name] for name in PUBLISHED)

    def with_values(estimate: Estimate, rival: pd.DataFrame, measure: str) -> Estimate:
        what = "RMSE" if measure == "rmse" else "95% intervals' mean width"
        name = words.process(rival.process.iloc[0])
        caution = (
            f"The {what} is {rival[measure].mean():.3f} for the {name} and "
            f"{spline[measure].mean():.3f} for the spline."
        )
        return replace(estimate, caution=caution)

    questions = {
        "errors_alike": (accuracy.larger_over_smaller, walk, "rmse"),
        "brownian_overstates_uncertainty/narrower": (accuracy.ratio, walk, "width"),
        "widths_alike": (accuracy.larger_over_smaller, gp, "width"),
        "gp_more_accurate_than_spline": (accuracy.ratio, gp, "rmse"),
    }
    return {
        name: with_values(compare(rival, spline, measure), rival, measure)
        for name, (compare, rival, measure) in questions.items()
    }


def _recovery(cells: pd.DataFrame) -> Claims:
    return {
        f"{cell['process']}_recovers_rho": Estimate(
            cell["rmse"],
            error=cell["rmse_error"],
            fits=[cell["fit"]],
            caution=(
                f"The {words.process(cell['process'])}'s 95% intervals hold the truth in "
                f"{cell['coverage']:.0%} of weeks."
            ),
        )
        for cell in cells.to_dict("records")
    }


def _of_all_three(cells: pd.DataFrame) -> Claims:
    worst, is_walk = cells.iloc[cells.bias.abs().argmax()], cells.process == "brownian"
    caution = (
        f"The largest bias is the {words.process(worst.process)}'s, which is too "
        f"{'high' if worst.bias > 0 else 'low'}."
    )
    return {
        "rho_unbiased": Estimate(
            abs(worst.bias), error=worst.bias_error, fits=list(cells.fit), caution=caution
        ),
        "brownian_overstates_uncertainty": accuracy.ratio(
            cells[is_walk], cells[~is_walk].nlargest(1, "width"), "width"
        ),
    }


def _further_readings(cells: pd.DataFrame, reading: str) -> Claims:
    if reading == AUTHORS:
        walk = cells[cells.process == "brownian"]
        spread = walk.assign(rmse=walk.spread, rmse_error=walk.spread_error)
        found = accuracy.ratio(spread, walk, "rmse")
        return {"brownian_overstates_uncertainty/against_its_error": found}
    if reading != OURS:
        return {}
    is_spline = cells.process == "spline"
    found = accuracy.ratio(cells[~is_spline].nsmallest(1, "rmse"), cells[is_spline], "rmse")
    return {"gp_more_accurate_than_spline/spline_most_accurate": found}


def _fits_alike(inputs: Inputs, names: Sequence[str]) -> Estimate:
    """A band counts as one case wider, since it holds both its ends and may have no width."""

    def largest_gap(*draws: Array) -> float:
        band = 1 + np.mean([np.diff(scores.interval(each), axis=0)[0] for each in draws], axis=0)
        medians = [np.median(each, axis=0) for each in draws]
        return max(float(np.max(np.abs(a - b) / band)) for a, b in combinations(medians, 2))

    cases = [inputs.fit(name).posterior_predictive["cases"].to_numpy() for name in names]
    return Estimate.of_statistic(largest_gap, cases, names)


def _ascertainment(inputs: Inputs, names: Sequence[str], truth: Array) -> Claims:
    draws = [inputs.fit(name).posterior["ascertainment"].to_numpy()[..., 0] for name in names]

    def first_wave(*each: Array) -> float:
        return float(np.mean([np.median(ratios[:, 0]) for ratios in each]) / truth[0])

    first = np.concatenate([each[..., 0].ravel() for each in draws])
    median, lower, upper = np.quantile(first, [0.5, 0.025, 0.975])
    caution = (
        f"The first wave's true ascertainment is {truth[0]:.0%}. The three fits together give "
        f"{median:.1%}, with a 95% interval of {lower:.1%} to {upper:.1%}."
    )
    together = np.concatenate(draws, axis=-1)
    return {
        "ascertainment_recovered": Estimate.of_coverage(
            together, np.tile(truth, len(names)), names
        ),
        "first_wave_ascertainment_high": replace(
            Estimate.of_statistic(first_wave, draws, names), caution=caution
        ),
    }
