"""Do the models' intervals hold the truth as often as they say, and what do the priors drive?"""

from collections.abc import Callable

import pandas as pd

from epitide.checks import calibration
from epitide.checks.sensitivity import sensitivity
from epitide.tables import Tables
from epitide.workflow.claims import fixed_truth
from epitide.workflow.claims.findings import Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

type Counts = dict[str, int]  # of replicates, by model


def uniformity(inputs: Inputs, replicates: Counts) -> Findings:
    builders = {
        "overview": calibration.overview,
        "uniformity": calibration.uniformity_table,
        "ecdf": calibration.ecdf_table,
        "coverage": calibration.coverage_table,
        "bias": calibration.recovery_table,
    }
    rows = _rows(inputs, replicates)
    return Findings({name: _by_model(rows, builder) for name, builder in builders.items()})


def calibrated(inputs: Inputs, claim: str, replicates: Counts) -> Findings:
    (rows,) = _rows(inputs, replicates).values()
    return Findings({}, {claim: _smallest_p(rows)})


def recovery(inputs: Inputs, replicates: Counts) -> Findings:
    rows, claims = _rows(inputs, replicates), {}
    table = _by_model(rows, fixed_truth.recovery)
    ratios = table[table.quantity.astype(str).str.startswith("ascert")]
    if "table_s6" in rows:
        claims["ascertainment_unbiased"] = fixed_truth.largest_bias(
            rows["table_s6"], "ascertainment"
        )
    return Findings({"fixed_truth": table, "fixed_ascertainment": ratios}, claims)


def ranks(inputs: Inputs, replicates: Counts) -> Findings:
    return Findings({"ranks": _by_model(_rows(inputs, replicates), lambda rows: rows)})


def prior_sensitivity(inputs: Inputs) -> Findings:
    checked = inputs.each(inputs.names(), sensitivity)
    return Findings(
        {
            "sensitivity_counts": _counted(checked),
            "sensitivity": checked,
            "sensitive": checked[checked.diagnosis != "robust"] if len(checked) else checked,
        }
    )


def _rows(inputs: Inputs, replicates: Counts) -> Tables:
    """A model's last batch may hold more replicates than are asked for."""
    return {
        name: inputs.batches(f"{name}-*").query(f"replicate < {count}")
        for name, count in replicates.items()
    }


def _by_model(models: Tables, builder: Callable[[pd.DataFrame], pd.DataFrame]) -> pd.DataFrame:
    tables = {name: builder(rows) for name, rows in models.items()}
    if not tables:
        return pd.DataFrame(columns=["model", "quantity"])
    return pd.concat(tables, names=["model"]).reset_index("model")


def _counted(checked: pd.DataFrame) -> pd.DataFrame:
    if checked.empty:
        return checked
    counts = pd.crosstab([checked.fit, checked.status], checked.diagnosis)
    return counts.rename(columns=lambda name: name.replace(" ", "_")).reset_index()


def _smallest_p(rows: pd.DataFrame) -> Estimate:
    tests, enough = calibration.uniformity_table(rows), calibration.conclusive(rows)
    note = f"Flagged: {', '.join(tests.quantity[tests.flagged]) or 'nothing'}."
    return Estimate(
        tests.p_value.min(),
        error=float("nan"),
        enough=enough,
        note=note if enough else fixed_truth.TOO_FEW,
    )
