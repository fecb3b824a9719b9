"""What each measure does to R and the generation time, and to estimates that use the old one."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from epitide.estimators.prevention import STEP, infectivity, stale_r
from epitide.estimators.settings import Scenario
from epitide.estimators.simulators.infectivity import simulate_transmissions
from epitide.studies.outbreak_estimators import Row
from epitide.studies.outbreak_estimators.settings import Prevention
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_BATCHES = 20  # of simulated cases, for Monte Carlo errors
_SLIDE_REDUCTIONS = {  # of R and of the mean generation time; shown, never fitted to
    "isolation, all symptomatic": (0.31, 0.19),
    "isolation": (0.36, 0.15),
    "combined": (0.62, 0.22),
}
_NOT_GROWING = "The combined measures bring R below 1, so the epidemic is not growing."
_ISOLATION_READINGS = {
    "all_symptomatic": "isolation, all symptomatic",
    "some_asymptomatic": "isolation",
}


def analyse(inputs: Inputs, settings: Prevention) -> Findings:
    rng = np.random.default_rng(inputs.seed).spawn(3)[2]  # each part has a stream of its own
    scenarios = _scenarios(settings)
    curves = {name: infectivity(scenario) for name, scenario in scenarios.items()}
    before = curves["baseline"]
    effects = pd.DataFrame(
        {
            "scenario": name,
            "r": curve.r,
            "mean_generation_time": curve.mean_generation_time,
            "stale_r": float(stale_r(curve.r, curve, before)),
            **_simulated_effects(scenarios[name], settings.prevention_cases, rng),
        }
        for name, curve in curves.items()
    ).set_index("scenario")
    profiles = pd.concat(
        pd.DataFrame({"scenario": name, "days": curve.days, "rate": curve.infections / STEP})
        .iloc[::4]
        .loc[: np.searchsorted(np.cumsum(before.generation_time), 0.998)]
        for name, curve in curves.items()
    )
    true_r = np.linspace(0.4, 2.4, 41)
    stale = pd.DataFrame({"r": true_r, "stale_r": stale_r(true_r, curves["combined"], before)})

    pair = effects.loc[["distancing", "baseline"]]
    after, baseline = means = pair["simulated_mean"]
    error = np.hypot(*(pair["simulated_mean_error"] / means))
    on_slides = pd.DataFrame(_beside_the_slides(scenarios))
    shortened = on_slides.set_index("scenario").generation_reduction
    combined = effects.loc["combined"]
    return Findings(
        {
            "prevention": effects.reset_index(),
            "prevention_on_slides": on_slides,
            "infectivity": profiles,
            "isolation": pd.DataFrame(_isolation_sweep(settings.baseline)),
            "stale_generation_time": stale,
        },
        {
            **{
                f"isolation_shortens_generation/{reading}": Estimate(1 - shortened[scenario])
                for reading, scenario in _ISOLATION_READINGS.items()
            },
            "distancing_keeps_generation": Estimate(
                after / baseline, error=error * after / baseline
            ),
            "stale_generation_time_bias": Estimate(
                combined["stale_r"] / combined["r"],
                note="" if combined["r"] > 1 else _NOT_GROWING,
            ),
        },
    )


def _scenarios(settings: Prevention) -> dict[str, Scenario]:
    fields = {
        "baseline": set(),
        "distancing": {"contacts"},
        "masks": {"transmission"},
        "isolation": {"contacts_once_detected"},
        "screening": {"screening_rate"},
        "tracing": {"traced"},
        "combined": {"contacts_once_detected", "screening_rate", "traced"},
    }
    return {
        name: settings.baseline.model_copy(update=settings.measures.model_dump(include=changed))
        for name, changed in fields.items()
    }


def _simulated_effects(scenario: Scenario, cases: int, rng: np.random.Generator) -> Row:
    size = cases // _BATCHES
    batches = (simulate_transmissions(scenario, size, rng) for _ in range(_BATCHES))
    runs = pd.DataFrame(
        {"simulated_r": len(times) / size, "simulated_mean": times.mean()} for times in batches
    )
    return {**runs.mean(), **runs.sem().add_suffix("_error")}


def _beside_the_slides(scenarios: dict[str, Scenario]) -> Iterator[Row]:
    for name, (slides_r, slides_mean) in _SLIDE_REDUCTIONS.items():
        measure, _, all_symptomatic = name.partition(", ")
        update = {"asymptomatic": 0.0} if all_symptomatic else {}
        before, after = (
            infectivity(scenarios[each].model_copy(update=update)) for each in ("baseline", measure)
        )
        yield {
            "scenario": name,
            "r_reduction": 1 - after.r / before.r,
            "r_reduction_on_slides": slides_r,
            "generation_reduction": 1 - after.mean_generation_time / before.mean_generation_time,
            "generation_reduction_on_slides": slides_mean,
        }


def _isolation_sweep(baseline: Scenario) -> Iterator[Row]:
    for asymptomatic, kept in product(sorted({0.0, baseline.asymptomatic}), np.linspace(0, 1, 21)):
        update = {"asymptomatic": asymptomatic, "contacts_once_detected": kept}
        curve = infectivity(baseline.model_copy(update=update))
        yield {**update, "r": curve.r, "mean_generation_time": curve.mean_generation_time}
