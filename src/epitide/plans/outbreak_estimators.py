"""Britton's estimators need no fit, only the European deaths."""

from epitide.config.outbreak_estimators import OutbreakEstimators
from epitide.plans.plan import Context, Plan

Settings = OutbreakEstimators


def plan(settings: Settings, context: Context) -> Plan:
    return Plan(data_sets=("europe",))
