"""Finding a model family's code by its name, so that a job imports only the family it needs."""

from importlib import import_module
from typing import Any


def part(layer: str, spec: Any) -> Any:
    """The family's module in a layer: "data.views", "models" or "simulation"."""
    return import_module(f"epitide.{layer}.{spec.family}")


def modules(family: str, *, simulation: bool = False) -> list[str]:
    """What fitting a family imports on demand, which a hash of its code must cover."""
    layers = ("data.views", "models", "simulation")[: 2 + simulation]
    exact = (
        ["epitide.inference.exact", "epitide.estimators.smoothing"] if family == "renewal" else []
    )
    return [f"epitide.{layer}.{family}" for layer in layers] + exact
