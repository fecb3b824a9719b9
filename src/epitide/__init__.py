"""Infer how an epidemic's transmission changes over time.

docs/python.md lists these names, and docs/tutorials/ shows them in use.
"""

from typing import TYPE_CHECKING

from epitide import parts as parts
from epitide.caches import provide_caches
from epitide.discovery import on_demand

if TYPE_CHECKING:
    from epitide.analyses.backtest.run import backtest as backtest
    from epitide.analyses.counts import read_counts as read_counts
    from epitide.analyses.delay import estimate_delay as estimate_delay
    from epitide.analyses.fit.analysis import fit_analysis as fit_analysis
    from epitide.analyses.pymc_models import build_model as build_model
    from epitide.analyses.pymc_models import calibrate as calibrate
    from epitide.analyses.pymc_models import compose_model as compose_model
    from epitide.analyses.pymc_models import fit_model as fit_model
    from epitide.analyses.results import Results as Results
    from epitide.analyses.rt.estimate import estimate_rt as estimate_rt
    from epitide.errors import InputError as InputError
    from epitide.inference.store import load_fit as load_fit
    from epitide.inference.store import save_fit as save_fit

provide_caches()

# Each is imported on first use, so that the command line starts at once.
__getattr__, __all__ = on_demand(__name__)


def __dir__() -> list[str]:
    return __all__
