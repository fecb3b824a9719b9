"""Where a condition holds several times in a row."""

import numpy as np

from epitide.arrays import Array


def runs(flags: Array) -> list[tuple[int, int]]:
    """The start of each run of true values, and the place after its end."""
    edges = np.flatnonzero(np.diff(flags.astype(int), prepend=0, append=0))
    return list(zip(edges[::2].tolist(), edges[1::2].tolist(), strict=True))
