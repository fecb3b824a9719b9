import numba
import numpy as np
import pymc as pm
import pytensor
import pytensor.tensor as pt

from epitide.inference.cached.density import CachedDensity
from epitide.inference.cached.lowering import lowered


def test_views_splits_and_sums_give_what_numpy_does():
    x, counts = pt.tensor3(), pt.lvector()
    low, high = pt.split(x, [1, x.shape[1] - 1], n_splits=2, axis=1)
    graph = [
        x.dimshuffle(2, "x", 0, 1) * 2,
        low * high,
        x.sum(axis=(0, 2)),
        x[:, ::2].transpose(1, 0, 2).sum(axis=1),
        pt.exp(x[0, 0, 0] + x.sum()),
        (counts[0] + counts.sum()) % 7,
    ]
    with pytensor.config.change_flags(numba__cache=False):
        function = lowered(pytensor.function([x, counts], graph, mode="NUMBA").maker.fgraph)
    a, n = np.random.default_rng(0).random((2, 5, 3)), np.array([2**60 + 1, 3])
    expected = [
        a.transpose(2, 0, 1)[:, None] * 2,
        a[:, :1] * a[:, 1:],
        a.sum(axis=(0, 2)),
        a[:, ::2].sum(axis=0),
        np.exp(a[0, 0, 0] + a.sum()),
        (n[0] + n.sum()) % 7,
    ]
    for found, truth in zip(numba.njit(lambda *each: function(*each))(a, n), expected, strict=True):
        np.testing.assert_allclose(found, truth, strict=True)


def test_a_compiled_model_may_multiply_matrices():
    matrix = np.random.default_rng(0).random((4, 3))
    with pm.Model() as model:
        pm.Potential(
            "bowl", -(pt.dot(matrix, pm.Flat("x", shape=3, initval=np.zeros(3))) ** 2).sum() / 2
        )
    x = np.array([1.0, -2.0, 0.5])
    value, gradient = CachedDensity(model)(x)
    np.testing.assert_allclose(value, -((matrix @ x) ** 2).sum() / 2)
    np.testing.assert_allclose(gradient, -matrix.T @ matrix @ x)
