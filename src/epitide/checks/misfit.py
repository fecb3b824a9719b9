"""Stretches of a series of counts that are at odds with a model's predictions of them."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from epitide.arrays import Array
from epitide.checks.runs import runs

# For so many counts in a row: how many sds their sum may be out, anywhere and at the very end.
_LIMITS = {1: (4.0, 3.5), 3: (3.8, 3.0), 7: (3.5, 2.8)}
_RUN, _MOST_ALIKE = (
    28,
    0.6,
)  # counts in a row, and the correlation of each one's error with the next


def stretches(observed: Array, predicted: Array) -> list[tuple[int, int]]:
    """Each one's first place and the place after its last. `predicted` is (draw, count).

    Counts are compared by their cube roots, on which scale predictions are nearly normal. The model
    has seen these counts, so it is given the benefit of the doubt. NaN is not judged.
    """
    seen = np.flatnonzero(np.isfinite(observed))
    roots = np.cbrt(np.vstack([observed[seen], predicted[:, seen]]) + 1)
    so_far = np.pad(np.cumsum(roots / (roots[1:].std(axis=0) + 0.03), axis=1), ((0, 0), (1, 0)))
    odd = np.zeros(len(seen), bool)
    for length, (anywhere, last) in _LIMITS.items():
        sums = so_far[:, length:] - so_far[:, :-length]
        scores = np.abs(sums[0] - sums[1:].mean(axis=0)) / sums[1:].std(axis=0).clip(length**0.5)
        limits = np.where(np.arange(len(scores)) == len(scores) - 1, last, anywhere)
        for start in np.flatnonzero(scores > limits):
            if not odd[start : start + length].any() or length == 1:
                odd[start : start + length] = True
    errors = np.diff(so_far[0] - so_far[1:].mean(axis=0))
    if len(errors) >= _RUN:  # a model that cannot follow the counts makes up for it with noise
        windows = sliding_window_view(errors, _RUN)
        alike = (windows[:, 1:] * windows[:, :-1]).sum(axis=1)
        alike /= (windows**2).sum(axis=1).clip(_RUN / 2)
        while alike.max() > _MOST_ALIKE:
            start = alike.argmax()
            odd[start : start + _RUN] = True
            alike[max(int(start) - _RUN, 0) : start + _RUN] = 0
    return [(seen[start], seen[end - 1] + 1) for start, end in runs(odd)]
