import numpy as np
import pytensor
import pytensor.tensor as pt
import pytest
from designs import slope
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from epitide.kernels.compartments import solve
from epitide.kernels.system import System

ONE, THREE, STAGED = System(1, 1, 4), System(3, 1, 4), System(3, 2, 1)
ADAPTIVE = ["rk45", "ckrk", "adams", "bdf"]


def problem(system, seed=0):
    rng = np.random.default_rng(seed)
    transmission = rng.normal(0, 0.3, (8, system.terms, system.groups))
    transmission[:, 0] += 4
    initial = np.zeros((system.compartments, system.groups))
    initial[0], initial[-2] = 1e5, rng.uniform(5, 50, system.groups)
    mixing = rng.uniform(0.5, 1.5, (system.groups,) * 2) / 1e5 / system.groups
    return [transmission, mixing, initial], rng.uniform(2, 3, 2 * system.stages) * system.stages


def by_scipy(system, transmission, mixing, initial, rates):
    def change(u, flat, polynomial):
        state = flat.reshape(initial.shape)
        beta = np.polynomial.polynomial.polyval(u, polynomial)
        infectious = state[1 + system.stages : -1].sum(axis=0)
        force = mixing @ (beta * infectious) if system.by_infector else beta * (mixing @ infectious)
        flows = np.vstack([0 * force, force * state[0], rates[:, None] * state[1:-1], 0 * force])
        return -np.diff(flows, axis=0).ravel()

    states = [initial.ravel()]
    for polynomial in transmission:
        found = solve_ivp(
            change, (0, 1), states[-1], "DOP853", args=(polynomial,), rtol=1e-12, atol=1e-10
        )
        states.append(found.y[:, -1])
    return np.reshape(states, (-1, *initial.shape))


def ours(system, rates, method="trapezoidal", steps=20, tolerance=0.0):
    """The trajectory, and the gradients of `summary`."""
    inputs = [pt.tensor3(), pt.matrix(), pt.matrix()]
    states = solve(system, *inputs, rates, method=method, steps=steps, tolerance=tolerance)
    return pytensor.function(
        inputs, [states, *pt.grad(summary(states), inputs)], mode="FAST_COMPILE"
    )


def summary(states):
    return np.log(1 + states[1:, -1]).sum() + np.log(1 + states[4, 1]).sum()


def error(found, truth):
    return np.max(np.abs(found - truth) / (1 + np.abs(truth)))


@pytest.mark.parametrize("system", [ONE, THREE, STAGED, System(3, 2, 1, by_infector=True)], ids=str)
def test_heun_converges_to_scipy_at_second_order(system):
    values, rates = problem(system)
    truth = by_scipy(system, *values, rates)
    errors = [error(ours(system, rates, steps=steps)(*values)[0], truth) for steps in (40, 80, 160)]
    assert np.log2(errors[:-1]) - np.log2(errors[1:]) == pytest.approx([2, 2], abs=0.15)


@given(seed=st.integers(0, 1000), system=st.sampled_from([ONE, THREE, STAGED]))
def test_people_are_conserved(seed, system):
    values, rates = problem(system, seed)
    states = ours(system, rates)(*values)[0]
    np.testing.assert_allclose(states.sum(axis=1) / values[2].sum(axis=0), 1, rtol=1e-12)


@pytest.mark.parametrize("system", [ONE, THREE, STAGED, System(3, 2, 1, by_infector=True)], ids=str)
def test_the_discrete_adjoint_matches_finite_differences(system):
    values, rates = problem(system)
    function, rng = ours(system, rates), np.random.default_rng(1)
    for index, gradient in enumerate(function(*values)[1:]):
        direction = values[index] * rng.standard_normal(gradient.shape)

        def moved(value, index=index):
            return summary(function(*values[:index], value, *values[index + 1 :])[0])

        assert np.sum(gradient * direction) == pytest.approx(
            slope(moved, values[index], direction), rel=1e-6
        )


@pytest.mark.parametrize(
    ("method", "system"), [*((each, ONE) for each in ADAPTIVE), ("bdf", THREE)], ids=str
)
def test_an_adaptive_solvers_error_falls_with_its_tolerance(method, system):
    values, rates = problem(system)
    truth, directions = by_scipy(system, *values, rates), [np.abs(each) for each in values]

    def exact(size):
        return summary(
            by_scipy(
                system, *(v + size * d for v, d in zip(values, directions, strict=True)), rates
            )
        )

    true_slope, errors = slope(exact, 0.0, 1.0), []
    for tolerance in (1e-4, 1e-6, 1e-8):
        states, *gradients = ours(system, rates, method, 1000, tolerance)(*values)
        found = sum(np.sum(g * d) for g, d in zip(gradients, directions, strict=True))
        errors.append([error(states, truth), abs(found / true_slope - 1)])
        assert max(errors[-1]) < 300 * tolerance
    assert (np.array(errors[2]) < np.array(errors[0]) / 100).all()
    assert errors[2][0] < errors[1][0] < errors[0][0]


@pytest.mark.parametrize("method", ["adams", "bdf"])
def test_a_multistep_solver_goes_on_through_smooth_transmission(method):
    (transmission, *rest), rates = problem(ONE)
    for interval in range(1, len(transmission)):
        transmission[interval, 0] = transmission[interval - 1].sum(axis=0)
    states = ours(ONE, rates, method, 1000, 1e-8)(transmission, *rest)[0]
    assert error(states, by_scipy(ONE, transmission, *rest, rates)) < 1e-5


def test_bdf_has_a_gradient_where_explicit_solvers_run_out_of_steps():
    values, rates = problem(ONE)[0], np.array([2000.0, 2.5])
    assert np.isnan(ours(ONE, rates, "ckrk", 200, 1e-7)(*values)[0]).all()
    found, truth = (
        ours(ONE, rates, "bdf", 200, 1e-7)(*values),
        ours(ONE, rates, steps=9000)(*values),
    )
    for ours_, theirs in zip(found, truth, strict=True):
        np.testing.assert_allclose(ours_, theirs, rtol=1e-3, atol=1e-5 * np.abs(theirs).max())


def test_no_solver_is_an_alias_of_another():
    values, rates = problem(ONE)
    ends = {
        ours(ONE, rates, each, 100, 1e-4)(*values)[0][-1, -1, 0]
        for each in [*ADAPTIVE, "trapezoidal"]
    }
    assert len(ends) == 5


@pytest.mark.parametrize("method", ADAPTIVE)
@pytest.mark.parametrize(("scale", "steps"), [(1, 2), (1e200, 100), (np.nan, 100)])
def test_a_solve_that_blows_up_or_runs_out_of_steps_gives_nan(method, scale, steps):
    (transmission, *rest), rates = problem(ONE)
    results = ours(ONE, rates, method, steps, 1e-9)(scale * transmission, *rest)
    assert all(np.isnan(each).all() for each in results)
