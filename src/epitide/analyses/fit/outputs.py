"""The files that an analysis may write, which must be known before its fit."""

from epitide.analyses.fit.settings import Analysis
from epitide.analyses.results import file_names

_COMMON = "forecast parameters predictive predictive_coverage sensitivity prior_distances"
_COMPARTMENTAL, _ITS_FIGURES = "rt infections transmission", "predictive transmission"
_OF_MEASURES = (
    "rt infections relative_infections effects effect_correlation scenarios joint_effects"
)
_TABLES_AND_FIGURES = {
    "seir": (_COMPARTMENTAL, _ITS_FIGURES),
    "seeiir": (f"{_COMPARTMENTAL} contact_shifts beta_cap", _ITS_FIGURES),
    "hierarchical": (_OF_MEASURES, "predictive effects scenarios"),
    "hierarchical_extended": (
        f"{_OF_MEASURES} ratios regional_effects other_factors",
        "predictive effects scenarios",
    ),
    **dict.fromkeys(("nowcast", "nowcast_adaptive"), ("nowcast chain_ladder", "nowcast")),
}


def files_of(settings: Analysis) -> list[str]:
    """Those of a family that is not listed here are checked only as they are saved."""
    own, figures = _TABLES_AND_FIGURES.get(settings.model.family, ("", ""))
    calibrated = bool(settings.calibration_replicates)
    tables = [*_COMMON.split(), *own.split(), *["forecast_hubverse"] * settings.hubverse]
    tables += ["variants"] * bool(settings.variants)
    tables += ["calibration", "calibration_tests"] * calibrated
    return file_names(tables, [*figures.split(), *["calibration"] * calibrated])
