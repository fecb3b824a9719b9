"""Three age groups: the authors' simulation, then Geneva."""

from epitide.grid.study import Changes, Context, Fit, Plan, StudySettings


class Settings(StudySettings):
    model: Changes = {}
    simulation: Changes = {}  # further changes, to match how the authors simulated


def plan(settings: Settings, context: Context) -> Plan:
    model = context.changed(context.models.seir, "model", settings.model)
    simulation, sampler = (
        context.changed(model, "simulation", settings.simulation),
        context.sampler(settings.sampler),
    )
    fits = {
        "simulated": Fit(data_set="simulated_stratified", model=simulation, sampler=sampler),
        "geneva": Fit(data_set="geneva", model=model, sampler=sampler),
    }
    return Plan(fits, data_sets=("simulated_stratified",))
