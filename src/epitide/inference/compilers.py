"""Choosing a model's compiler: ours where it is safe, and otherwise nutpie's own."""

import nutpie
import pymc as pm

from epitide.errors import InputError
from epitide.inference.density import Density
from epitide.inference.draws import log
from epitide.inference.laplace import unchanged
from epitide.inference.stock import StockDensity
from epitide.inference.structure import Structure, structure
from epitide.parts.parameters import is_a_family

_faults: dict[str, str] = {}  # by structure: why our compiler failed, or "" if it was seen to work


def compiled(model: pm.Model, compiler: str = "cached") -> Density:
    """Ours checks no bounds and keeps its machine code, so it takes only Epitide's own families."""
    _require_continuous(model)
    form = structure(model)
    if compiler == "cached" and is_a_family(model) and form.lasting and not _faults.get(form.key):
        try:
            return _cached(model, form)
        except InputError:
            raise
        except Exception as error:  # an internal that has changed can fail in any way
            _faults[form.key] = f"{type(error).__name__}: {str(error).strip()[:200]}"
            log.warning(
                "The cached compiler does not work with these versions of nutpie, PyTensor and "
                "numba (%s). Using nutpie's own, which is slower.",
                _faults[form.key],
            )
    return StockDensity(model, form)


def _cached(model: pm.Model, form: Structure) -> Density:
    from epitide.inference.cached.density import CachedDensity

    if form.key not in _faults:
        _try_sampling(CachedDensity(model, form))  # its own, lest the fit count its evaluations
        _faults[form.key] = ""
    return CachedDensity(model, form)


def _try_sampling(density: Density) -> None:
    """Hand nutpie the model once, so that a class that it no longer accepts fails here."""
    handed = density.for_nutpie(unchanged(density.start))
    options = {"blocking": False, "progress_bar": False, "return_raw_trace": True}
    nutpie.sample(handed, chains=1, tune=10, draws=1, maxdepth=1, **options).cancel()


def _require_continuous(model: pm.Model) -> None:
    if not model.free_RVs:
        raise InputError("The model has no free variable, so there is nothing to fit. Add one.")
    if whole := [rv.name for rv in model.free_RVs if not rv.dtype.startswith("float")]:
        raise InputError(
            f"The model's variable '{whole[0]}' is discrete, and NUTS samples only continuous "
            "ones. Sum it out. If it stands for missing counts, use parts.observe_counts."
        )
