"""The parameters of the study of outbreak estimators."""

from epitide.studies.outbreak_estimators.settings import Settings as OutbreakEstimators

__all__ = ["OutbreakEstimators"]
