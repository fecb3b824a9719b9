"""Do the models' intervals hold the truth as often as they say, and what do the priors drive?"""

from collections.abc import Callable

import pandas as pd

from epitide.checks import calibration
from epitide.checks.sensitivity import sensitivity
from epitide.claims import fixed_truth
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs

_CLAIMS = {
    "seir_calibrated": "seir",
    "seeiir_calibrated": "mbm",
    "extended_calibrated": "hierarchical_extended",
    "adaptive_nowcast_calibrated": "nowcast_adaptive",
    "control_flagged": "negative_control",
}


def analyse(inputs: Inputs) -> Findings:
    ranked, fixed = dict[str, pd.DataFrame](), dict[str, pd.DataFrame]()
    for name, entry in inputs.settings.models.items():
        if len(rows := inputs.batches(f"{name}-[0-9]*")):
            (fixed if entry.fixed_truth else ranked)[name] = rows[rows.replicate < entry.replicates]

    def by_model(
        models: dict[str, pd.DataFrame], builder: Callable[[pd.DataFrame], pd.DataFrame]
    ) -> pd.DataFrame:
        tables = {name: builder(rows) for name, rows in models.items()}
        if not tables:
            return pd.DataFrame(columns=["model", "quantity"])
        return pd.concat(tables, names=["model"]).reset_index("model")

    checked = inputs.each(inputs.names(), sensitivity)
    repeated = by_model(fixed, fixed_truth.recovery)
    tables = {
        "overview": by_model(ranked, calibration.overview),
        "ranks": by_model(ranked | fixed, lambda rows: rows),
        "uniformity": by_model(ranked, calibration.uniformity_table),
        "ecdf": by_model(ranked, calibration.ecdf_table),
        "coverage": by_model(ranked, calibration.coverage_table),
        "bias": by_model(ranked, calibration.recovery_table),
        "fixed_truth": repeated,
        "fixed_ascertainment": repeated[repeated.quantity.astype(str).str.startswith("ascert")],
        "sensitivity_counts": _counted(checked),
        "sensitivity": checked,
        "sensitive": checked[checked.diagnosis != "robust"] if len(checked) else checked,
    }
    claims = {
        claim: _smallest_p(ranked[model]) for claim, model in _CLAIMS.items() if model in ranked
    }
    if "table_s6" in fixed:
        claims["ascertainment_unbiased"] = fixed_truth.largest_bias(
            fixed["table_s6"], "ascertainment"
        )
    return Findings(tables, claims)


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
        converged=enough,
        note=note if enough else fixed_truth.TOO_FEW,
    )
