"""The keys of an analysis.yaml, and which of them each model family can use."""

from typing import Any

from epitide.analyses.results import Horizon
from epitide.errors import InputError
from epitide.inference.settings import Sampler
from epitide.models import families
from epitide.models.families import Family, Spec
from epitide.models.streams.settings import OfStreams
from epitide.models.view import View
from epitide.reader import ReadOptions
from epitide.reader.options import Selection
from epitide.settings import Natural, Repeats, Strict, merged, validated

MAIN = "main"

_WITHOUT_A_REPORT = ("flaxman", "monitor", "renewal")


class Analysis(Strict):
    title: str = "Analysis"
    simulated: bool = False  # labels every output so
    data: dict[str, Any]
    read: ReadOptions = ReadOptions()
    model: Spec
    view: View = View()
    horizon: Horizon = 14
    hubverse: bool = False
    scenarios: dict[str, dict[str, float]] = {}
    variants: dict[str, dict[str, Any]] = {}  # changes to the model
    calibration_replicates: Repeats = 0
    sampler: Sampler = Sampler()
    seed: Natural = 1


def specifications(settings: Analysis, place: str) -> dict[str, Family]:
    """The model and its variants, by name."""
    model = settings.model
    reported = [name for name in families.names() if name not in _WITHOUT_A_REPORT]
    if model.family not in reported:
        raise InputError(
            f"{place}, model.family: use {', '.join(reported)}, or `epitide rt` for a renewal "
            "model."
        )
    of_series = any(layout.step for layout in model.preset.layouts.values())
    usable = {
        "view": {"start", "end", *model.view_keys},
        "read": ReadOptions.model_fields if of_series else Selection.model_fields,
    }
    for section, keys in usable.items():
        for key in getattr(settings, section).model_dump(exclude_defaults=True).keys() - keys:
            raise InputError(
                f"{place}, {section}.{key}: {model.family} has no use for it. Remove it."
            )
    if MAIN in settings.variants:
        raise InputError(
            f"{place}, variants: '{MAIN}' is the name of the model itself. Choose another."
        )
    for changes in settings.scenarios.values():
        if not isinstance(model, OfStreams):
            raise InputError(
                f"{place}, scenarios: only the hierarchical models have measures. Remove them."
            )
        model.require_measures(changes)
    variants = {
        name: validated(
            type(model), merged(model.model_dump(), changes), f"{place}, variants.{name}"
        )
        for name, changes in settings.variants.items()
    }
    return {MAIN: model} | variants
