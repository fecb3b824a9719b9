"""R from recent incidence, in the classic outbreaks."""

import pandas as pd

from epitide.datasets.classic import OUTBREAKS, outbreak
from epitide.estimators.cori import cori
from epitide.workflow.claims.findings import Findings
from epitide.workflow.claims.inputs import Inputs


def analyse(inputs: Inputs, window: int) -> Findings:
    parts = []
    for name, title in OUTBREAKS.items():
        series, serial_interval = outbreak(name)
        cases = series["cases"].to_numpy()
        estimates = cori(cases, serial_interval, window)
        part = estimates[["day", "median", "lower", "upper"]]
        parts.append(part.assign(day=part["day"] + 1, cases=cases, outbreak=title))
    return Findings({"current_r": pd.concat(parts)})
