"""The SEIR model of `stan/seir.stan` in plain PyMC, with PyTensor's `scan` for Heun's steps.

It is compiled and called as Epitide's models are, so it gains from numba and pays for no Python.
"""

import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from benchmarks.peers.inputs import Inputs
from epitide.kernels.op import Tensor


def build(inputs: Inputs) -> pm.Model:
    def positive(name: str, *shape: int) -> Tensor:
        alpha, beta = inputs[f"{name}_prior"]
        return pm.Gamma(name, alpha, beta, shape=shape, initval=np.ones(shape))

    with pm.Model(check_bounds=False) as model:
        first = positive("r0") / inputs["r0_per_rho"]
        rho = pt.concatenate([first[None], positive("coefficient", inputs["splines"] - 1)])
        removed = _removed(inputs, rho, 1 + positive("extra_infectious"))
        halves = np.full(inputs["periods"], 0.5)
        ascertainment = pm.Beta(
            "ascertainment", *inputs["ascertainment_prior"], shape=halves.shape, initval=halves
        )
        spread = pm.Exponential("overdispersion", scale=inputs["overdispersion_mean"], initval=1.0)

        expected = ascertainment[inputs["period"] - 1] * pt.diff(removed)
        pm.NegativeBinomial("cases", mu=expected, alpha=expected / spread, observed=inputs["cases"])
        share = pt.dot(inputs["survey_weight"] / inputs["people"], removed[1:])
        chance = inputs["sensitivity"] * share + (1 - inputs["specificity"]) * (1 - share)
        pm.Binomial("positives", inputs["tests"], chance, observed=inputs["positives"])
    return model


def _removed(inputs: Inputs, rho: Tensor, seed: Tensor) -> Tensor:
    """R at the start of week 1 and at the end of each week."""
    people, steps = np.float64(inputs["people"]), inputs["steps"]
    onset_rate, recovery_rate = inputs["onset_rate"] / steps, inputs["recovery_rate"] / steps

    def euler(force: Tensor, s: Tensor, e: Tensor, i: Tensor) -> list[Tensor]:
        infected, onsets = force * s * i, onset_rate * e
        return [s - infected, e + infected - onsets, i + onsets - recovery_rate * i]

    def heun(before: Tensor, after: Tensor, *state: Tensor) -> list[Tensor]:
        ahead = euler(after, *euler(before, *state))
        return [(now + later) / 2 for now, later in zip(state, ahead, strict=True)]

    force = pt.dot(inputs["contact_rate"] / steps * inputs["to_nodes"], rho)
    start = [people - seed, pt.zeros_like(seed), seed]
    paths = pytensor.scan(heun, [force[:-1], force[1:]], start, return_updates=False)
    return pt.concatenate([pt.zeros(1), people - sum(path[steps - 1 :: steps] for path in paths)])
