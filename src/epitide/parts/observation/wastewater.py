"""Concentrations of a pathogen in wastewater."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from epitide.arrays import Array
from epitide.parts.composition.component import Effect
from epitide.parts.composition.forms import Frame, Run, Tensor
from epitide.parts.observation.ascertainment import Ascertainment
from epitide.parts.observation.observations import Observations
from epitide.parts.observation.signal import Signal
from epitide.parts.priors import HalfNormal, LogNormal, Uncertain


@dataclass(frozen=True, eq=False, kw_only=True)
class Wastewater(Signal):
    """Samples that are log-normal around the shedding of the delayed infections.

    It takes `values`, `delay` and `effects` as `Counts` does, and the model observes `log_<name>`.
    The default effect is the concentration that one infection gives, under a wide prior.
    """

    effects: Sequence[Effect] = (Ascertainment(LogNormal(median=1, sd=5), name="shedding"),)
    sd: Uncertain = HalfNormal(sd=1)  # of the logarithms
    whole = adds_up = False

    def observe(self, frame: Frame, mean: Tensor, seen: Observations) -> None:
        import pymc as pm

        sampled, sd = np.flatnonzero(np.isfinite(seen.values)), frame.positive("sd", self.sd)
        logs = frame.data(np.log(seen.values.ravel()[sampled]))
        name, dim = (
            frame.named("").claim(f"log_{self.name}"),
            frame.dim(f"{self.name}_sample", sampled),
        )
        pm.Normal(name, frame.take(mean, sampled).log(), sd, observed=logs, dims=dim)

    def law(self, run: Run, mean: Array, covers: Array) -> Any:
        return stats.lognorm(run.positive("sd", self.sd), scale=mean + 1e-300)

    def log_density(self, law: Any, values: Array) -> Array:
        return law.logpdf(values) + np.log(values)  # that of the logarithms
