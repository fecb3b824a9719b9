"""What each table, claim and figure of the `calibration` study reads."""

from typing import Any

from epitide.studies.calibration.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "ecdf_differences": ["ecdf", "uniformity"],
    "coverage": ["coverage"],
    "fixed_truth": ["fixed_truth"],
}
_CLAIMS = {  # and the model that each is about
    "seir_calibrated": "seir",
    "seeiir_calibrated": "mbm",
    "extended_calibrated": "hierarchical_extended",
    "adaptive_nowcast_calibrated": "nowcast_adaptive",
    "control_flagged": "negative_control",
}


def summaries(grid: Grid) -> list[Summary]:
    models = {name: grid.settings.models[name] for name, firsts in grid.batches.items() if firsts}
    fixed = [name for name in models if models[name].fixed_truth]
    ranked = [name for name in models if name not in fixed]

    def reading(names: list[str], **given: str) -> dict[str, Any]:
        counts = {name: models[name].replicates for name in names}
        return {
            "batches": [f"{name}-*" for name in names],
            "given": {"replicates": counts, **given},
        }

    return [
        Summary(
            "uniformity",
            "tables.uniformity",
            ["overview", "uniformity", "ecdf", "coverage", "bias"],
            **reading(ranked),
        ),
        Summary(
            "recovery",
            "tables.recovery",
            ["fixed_truth", "fixed_ascertainment"],
            claims=["ascertainment_unbiased"],
            **reading(fixed),
        ),
        Summary("ranks", "tables.ranks", ["ranks"], **reading(ranked + fixed)),
        Summary(
            "sensitivity",
            "tables.prior_sensitivity",
            ["sensitivity", "sensitivity_counts", "sensitive"],
            fits=["*"],
        ),
        *(
            Summary(claim, "tables.calibrated", claims=[claim], **reading([model], claim=claim))
            for claim, model in _CLAIMS.items()
            if model in ranked
        ),
    ]
