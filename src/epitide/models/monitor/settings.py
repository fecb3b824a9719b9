"""The specification."""

from typing import Literal

from epitide.models.families import Family
from epitide.monitoring.settings import Monitoring


class Monitor(Family, Monitoring):
    """Log R has momentum, heavy tails and a pull to its baseline; counts have reporting faults."""

    family: Literal["monitor"] = "monitor"
    counted = ("count",)
