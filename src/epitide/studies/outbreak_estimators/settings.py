"""Britton's estimators need no fit, only the European deaths."""

from epitide.grid.study import Context, Plan
from epitide.studies.outbreak_estimators.settings import OutbreakEstimators

Settings = OutbreakEstimators


def plan(settings: Settings, context: Context) -> Plan:
    return Plan(data_sets=("europe",))
