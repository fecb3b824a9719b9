"""Greece and Austria under one random walk or several, and their forecasts."""

from datetime import date
from itertools import product
from typing import Literal

from epitide.models.seeiir.settings import Walks

from epitide.grid.study import Changes, Context, Fit, Plan, StudySettings
from epitide.models.view import View
from epitide.settings import Count, Some

# Where the authors' program departs from their slides.
VARIANTS = {
    "squared_recovery": {"squared_recovery": True},
    "by_infector": {"by_infector": True},
    "program": {"squared_recovery": True, "by_infector": True},
}


class Settings(StudySettings):
    model: Changes = {}
    several_walks: Changes = {}  # further changes to the sampler, for all but `sbm`
    austria: tuple[Walks, ...]
    variants: tuple[Literal["squared_recovery", "by_infector", "program"], ...] = ()
    cutoffs: Some[date]
    horizon: Count = 14


def plan(settings: Settings, context: Context) -> Plan:
    model = context.changed(context.models.seeiir, "model", settings.model)

    def fit(country: str, walks: str, view: View | None = None, **changes: bool) -> Fit:
        sampler = context.sampler(
            settings.sampler, {} if walks == "sbm" else settings.several_walks
        )
        spec = model.updated(changes, walks=walks)
        return Fit(data_set=country, model=spec, sampler=sampler, view=view or View())

    fits = {f"greece-{walks}": fit("greece", walks) for walks in ("sbm", "mbm", "exchangeable")}
    fits |= {f"austria-{walks}": fit("austria", walks) for walks in settings.austria}
    for walks, variant in product(("sbm", "mbm"), settings.variants):
        fits[f"greece-{walks}-{variant}"] = fit("greece", walks, None, **VARIANTS[variant])
    for walks, cutoff in product(("mbm", "exchangeable"), settings.cutoffs):
        fits[f"forecast-{walks}-{cutoff}"] = fit(
            "greece", walks, View(end=cutoff, horizon=settings.horizon)
        )
    return Plan(fits, data_sets=("greece", "austria") if settings.austria else ("greece",))
