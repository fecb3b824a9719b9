"""Britton's (2024) lecture: R0 from final size and early growth, and the generation time's role."""

import numpy as np
import pandas as pd

from epitide.claims.findings import Findings
from epitide.claims.inputs import Inputs
from epitide.data.classic import OUTBREAKS, outbreak
from epitide.estimators.cori import cori
from epitide.studies.outbreak_estimators import early_growth, final_size, prevention, tracing
from epitide.studies.outbreak_estimators.settings import Settings


def analyse(inputs: Inputs) -> Findings:
    settings = inputs.settings
    streams = np.random.default_rng(inputs.seed).spawn(3)
    return (
        final_size.analyse(settings, streams[0])
        | early_growth.analyse(settings, inputs.data["europe"]["daily"])
        | tracing.analyse(settings, streams[1])
        | _current_r(settings)
        | prevention.analyse(settings, streams[2])
    )


def _current_r(settings: Settings) -> Findings:
    parts = []
    for name, title in OUTBREAKS.items():
        series, serial_interval = outbreak(name)
        cases = series["cases"].to_numpy()
        estimates = cori(cases, serial_interval, settings.cori_window)
        part = estimates[["day", "median", "lower", "upper"]]
        parts.append(part.assign(day=part["day"] + 1, cases=cases, outbreak=title))
    return Findings({"current_r": pd.concat(parts)})
