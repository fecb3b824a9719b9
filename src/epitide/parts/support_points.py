"""Starting values for PyMC's own samplers, as support points.

The usual way is `initval`, but PyMC refuses to copy a model that has one, and so to compute its
log likelihood or to intervene in it.
"""

from typing import Any

import pytensor.tensor as pt
from pymc.distributions.distribution import _support_point

from epitide.arrays import Array
from epitide.kernels.op import Tensor


class _Started:
    start: Array


@_support_point.register(_Started)
def _at_start(op: _Started, rv: Tensor, *_: Any) -> Tensor:
    return pt.as_tensor(op.start)


def start_at(rv: Tensor, value: Array) -> None:
    """Give a new random variable the same distribution, but this support point."""
    kind: Any = type(rv.owner.op)
    started = object.__new__(type(kind)(kind.__name__, (_Started, kind), {"start": value}))
    vars(started).update(vars(rv.owner.op))
    rv.owner.op = started
