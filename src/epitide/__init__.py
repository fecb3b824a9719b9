"""Infer how an epidemic's transmission changes over time. See docs/own-data.md for these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from epitide.analyses.counts import read_counts as read_counts
    from epitide.analyses.fit.analysis import fit_analysis as fit_analysis
    from epitide.analyses.results import Results as Results
    from epitide.analyses.rt.estimate import estimate_rt as estimate_rt
    from epitide.errors import InputError as InputError
    from epitide.inference.store import load_fit as load_fit

# Each is imported on first use, so that the command line starts at once.
_PUBLIC = {
    "InputError": "epitide.errors",
    "Results": "epitide.own.results",
    "estimate_rt": "epitide.own.rt",
    "fit_analysis": "epitide.own.analysis",
    "load_fit": "epitide.inference.store",
    "read_counts": "epitide.own.counts",
}
__all__ = list(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'epitide' has no attribute '{name}'")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return __all__
