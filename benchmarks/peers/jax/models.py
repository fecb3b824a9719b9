"""The log densities of `stan/seir.stan` and `stan/seeiir.stan` in JAX, without constant terms."""

from collections.abc import Callable
from types import SimpleNamespace as Inputs

import jax.numpy as jnp
import numpy as np
from jax import Array, nn
from jax.scipy.special import gammaln

from benchmarks.peers.jax.solvers import Solver

type LogDensity = Callable[[Array], Array]


def seir(data: Inputs, solve: Solver) -> LogDensity:
    to_force = data.contact_rate / data.steps * data.to_nodes
    onset_rate, recovery_rate = data.onset_rate / data.steps, data.recovery_rate / data.steps

    def slope(state: Array, force: Array) -> Array:
        s, e, i = state
        infected, onsets = force * s * i, onset_rate * e
        return jnp.stack([-infected, infected - onsets, onsets - recovery_rate * i])

    def log_density(x: Array) -> Array:
        log_r0, log_coefficient, log_extra, logit_ascertainment, log_spread = _split(
            x, 1, data.splines - 1, 1, data.periods, 1
        )
        force = to_force @ jnp.append(jnp.exp(log_r0) / data.r0_per_rho, jnp.exp(log_coefficient))
        seed = 1 + jnp.exp(log_extra[0])
        path = solve(slope, jnp.stack([data.people - seed, 0, seed]), force[:-1], force[1:])
        removed = data.people - path[data.steps - 1 :: data.steps].sum(axis=1)
        expected = nn.sigmoid(logit_ascertainment)[data.period - 1] * jnp.diff(removed, prepend=0)
        share = data.survey_weight @ removed / data.people
        chance = data.sensitivity * share + (1 - data.specificity) * (1 - share)
        negatives = data.tests - data.positives
        return (
            _gamma(log_r0, *data.r0_prior)
            + _gamma(log_coefficient, *data.coefficient_prior)
            + _gamma(log_extra, *data.extra_infectious_prior)
            + _beta(logit_ascertainment, *data.ascertainment_prior)
            + _gamma(log_spread, 1, 1 / data.overdispersion_mean)
            + _quasi_poisson(data.cases, expected, log_spread)
            + jnp.sum(data.positives * jnp.log(chance) + negatives * jnp.log1p(-chance))
        )

    return log_density


def seeiir(data: Inputs, solve: Solver) -> LogDensity:
    groups, lower = data.groups, np.tril_indices(data.groups)
    rates = np.repeat([data.onset_rate, data.recovery_rate], 2)[:, None]

    def log_density(x: Array) -> Array:
        first_day, walks, log_volatility, noise, logit_share, log_spread = _split(
            x, groups, groups * data.weeks, groups, len(lower[0]), 1, 1
        )
        log_beta = walks.reshape(groups, data.weeks).T
        beta = jnp.exp(jnp.vstack([first_day, log_beta]))[data.row_of_day - 1]
        factor = data.contact_factor * jnp.ones((groups, groups)).at[lower].add(
            data.contact_sd * noise
        )
        mixing = factor @ factor.T / np.outer(data.people, data.people)

        def slope(state: Array, beta: Array) -> Array:
            """Of S, E1, E2, I1, I2 and all who have left E2."""
            infected = beta * state[0] * (mixing * (state[3] + state[4])).sum(axis=1)
            flows = jnp.vstack([infected, rates * state[1:5]])
            return jnp.vstack([-infected, flows[:-1] - flows[1:], flows[2]])

        exposed = nn.sigmoid(logit_share) * data.people
        start = jnp.vstack([data.people - exposed, exposed, jnp.zeros((4, groups))])
        infections = jnp.diff(solve(slope, start, beta, beta)[:, 5], axis=0, prepend=0)
        volatility = jnp.exp(log_volatility)
        return (
            _normal(first_day, *data.first_day_prior)
            + _normal(log_beta[0], *data.first_week_prior)
            + _normal(log_beta[1:], log_beta[:-1], volatility)
            + _normal(volatility, 0, data.volatility_sd)
            + log_volatility.sum()
            + _normal(noise, 0, 1)
            + _beta(logit_share, *data.initial_share_prior)
            + _gamma(log_spread, 1, 1 / data.overdispersion_mean)
            + _quasi_poisson(data.deaths.T, data.ifr * (data.delay @ infections), log_spread)
        )

    return log_density


def _split(x: Array, *sizes: int) -> list[Array]:
    return jnp.split(x, np.cumsum(sizes)[:-1])


def _normal(value: Array, mean: Array | float, sd: Array | float) -> Array:
    return -jnp.sum(((value - mean) / sd) ** 2 / 2 + jnp.log(sd))


def _gamma(log_value: Array, shape: float, rate: float) -> Array:
    """With the logarithm's Jacobian."""
    return jnp.sum(shape * log_value - rate * jnp.exp(log_value))


def _beta(logit_value: Array, a: float, b: float) -> Array:
    """With the logit's Jacobian."""
    return jnp.sum(a * nn.log_sigmoid(logit_value) + b * nn.log_sigmoid(-logit_value))


def _quasi_poisson(counts: Array, mean: Array, log_spread: Array) -> Array:
    size = mean * jnp.exp(-log_spread)
    rising = gammaln(counts + size) - gammaln(size)
    return jnp.sum(rising + counts * log_spread - (counts + size) * nn.softplus(log_spread))
