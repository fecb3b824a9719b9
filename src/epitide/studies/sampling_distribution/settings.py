"""Geneva, all ages together, under each count distribution."""

from epitide.grid.study import Changes, Context, Fit, Plan, StudySettings
from epitide.models.view import View

DISTRIBUTIONS = ("poisson", "quasi_poisson", "negative_binomial")


class Settings(StudySettings):
    model: Changes = {}


def plan(settings: Settings, context: Context) -> Plan:
    model = context.changed(context.models.seir, "model", settings.model)
    fit = Fit(
        data_set="geneva",
        model=model,
        sampler=context.sampler(settings.sampler),
        view=View(pooled=True),
    )
    return Plan({name: fit.updated(model={"counts": name}) for name in DISTRIBUTIONS})
