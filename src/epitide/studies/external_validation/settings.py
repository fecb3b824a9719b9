"""England against REACT-2, and Geneva against a serosurvey that its fit has not seen."""

from datetime import date

from epitide.errors import InputError
from epitide.grid.study import Changes, Context, Fit, Plan, StudySettings
from epitide.models.view import View


class Settings(StudySettings):
    model: Changes = {}  # of England
    several_walks: Changes = {}  # further changes to England's sampler
    end: date
    survey_date: date


def plan(settings: Settings, context: Context) -> Plan:
    if settings.survey_date > settings.end:
        raise InputError(
            "config, external_validation.survey_date: it lies after `end`. Move one of them."
        )
    england = Fit(
        data_set="england",
        model=context.changed(context.models.seeiir, "model", settings.model),
        sampler=context.sampler(settings.sampler, settings.several_walks),
        view=View(end=settings.end),
    )
    geneva = Fit(
        data_set="geneva",
        model=context.models.seir,
        sampler=context.sampler(settings.sampler),
        view=View(pooled=True, hidden_surveys=(2,)),
    )
    fits = {
        "england": england,
        "england-ifr_react2": england.updated(view={"ifr": "ifr_react2"}),
        "geneva-one_ratio": geneva.updated(view={"period_starts": ()}),
        "geneva-two_ratios": geneva,
    }
    return Plan(fits, data_sets=("england", "geneva"))
