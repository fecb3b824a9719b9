import numpy as np
import pymc as pm
import pytensor.tensor as pt

from epitide.inference.cached.density import CachedDensity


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
