"""Flaxman et al.'s countries, Bavaria, forecasts, scenarios, nowcasts and the talk's outlook."""

from datetime import date
from typing import Literal

from epitide.errors import InputError, nearest
from epitide.grid.replicates import Replicates, batches
from epitide.grid.study import Batch, Changes, Context, Fit, Plan, StudySettings
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.view import View
from epitide.settings import Count, Some, Strict, merged, validated


class Analysis(Strict):
    model: Changes  # streams and measures; the priors are `models.hierarchical`
    view: View = View()
    sampler: Changes = {}


class Triangle(Strict):
    model: Changes = {}
    cutoffs: Some[date]


class Discrete(Strict):
    days: Count = 28
    sweeps: Count = 20_000


class Settings(StudySettings):
    europe_sampler: Changes = {}
    europe_date: date  # of the attack rates
    bavaria: Analysis
    cutoffs: Some[date]
    horizon: Count = 14
    scenarios: dict[str, dict[str, float]]  # the measures that change on the day after the data
    scenario_days: Count = 28
    pooled: Analysis
    outlook: Analysis
    simulation: Replicates
    discrete: Discrete = Discrete()
    triangles: dict[Literal["bavaria_onsets", "germany_hospitalisations", "hus2011"], Triangle]


def plan(settings: Settings, context: Context) -> Plan:
    def hierarchical(key: str, data_set: str) -> Fit:
        analysis = getattr(settings, key)
        values = merged(context.models.section("hierarchical"), analysis.model)
        model = validated(Hierarchical, values, f"config, interventions.{key}.model")
        sampler = context.sampler(settings.sampler, analysis.sampler)
        return Fit(data_set=data_set, model=model, sampler=sampler, view=analysis.view)

    bavaria = hierarchical("bavaria", "bavaria")
    for name, changes in settings.scenarios.items():
        for measure in changes.keys() - set(settings.bavaria.model["measures"]):
            hint = nearest(measure, settings.bavaria.model["measures"])
            raise InputError(
                f"config, interventions.scenarios.{name}: unknown measure '{measure}'. {hint}"
            )

    sampler = context.sampler(settings.sampler, settings.europe_sampler)
    europe = Fit(data_set="europe", model=context.models.flaxman, sampler=sampler)
    fits = {
        "europe": europe,
        "europe-symmetric": europe.updated(model={"effects": "symmetric"}),
        "bavaria": bavaria,
        **{
            f"forecast-{cutoff}": bavaria.updated(view={"end": cutoff})
            for cutoff in settings.cutoffs
        },
        "pooled": hierarchical("pooled", "europe_npi"),
        "outlook": hierarchical("outlook", "simulated_streams"),
    }
    for name, triangle in settings.triangles.items():
        model = context.changed(context.models.nowcast, f"triangles.{name}.model", triangle.model)
        for cutoff in triangle.cutoffs:
            fits[f"nowcast-{name}-{cutoff}"] = Fit(
                data_set=name,
                model=model,
                sampler=context.sampler(settings.sampler),
                view=View(end=cutoff),
            )

    planned = batches("simulation", settings.simulation, context, {})
    task = settings.discrete.model_dump() | {
        "sampler": context.sampler(settings.sampler).model_dump()
    }
    planned["discrete"] = Batch(module="discrete", task=task, family="hierarchical")
    return Plan(fits, planned, ("europe", "bavaria", "simulated_streams", *settings.triangles))
