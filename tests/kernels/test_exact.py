from itertools import product

import numpy as np
import pandas as pd
import pytest
from designs import assembled
from scipy import stats

from epitide.inference.diagnostics import ess_bulk
from epitide.inference.settings import Sampler
from epitide.models.fitting import fit
from epitide.models.renewal import exact
from epitide.models.renewal.settings import Renewal
from epitide.parts.delays import by_weekday, weights_of

COUNTS, MOST = [2, 1, 3, 2], 13


def cases(counts):
    return {
        "cases": pd.DataFrame(
            {"date": pd.date_range("2020-01-06", periods=len(counts)), "count": counts}
        )
    }


def enumerated(spec):
    """Posterior means of infections and log R, by summing over all counts and a grid of log R.

    The generation time is one day and the delay none or one, so the model is a chain over days
    whose state is log R, the infections, and how many of them are detected the next day.
    """
    grid, n = np.linspace(-2.5, 2.5, 41), np.arange(MOST + 1)
    step = stats.norm.pdf(grid[:, None] - grid, scale=spec.step_sd)
    mean = np.exp(grid)[:, None, None] * n[:, None] + 1e-300  # (log R, yesterday, today)
    size = spec.infection_size
    spread = stats.nbinom.pmf(n, size, size / (size + mean)) if size else stats.poisson.pmf(n, mean)
    split = np.zeros((MOST + 1,) * 3)  # (infections, detected today, detected tomorrow)
    shares = [*(spec.detected * np.array(spec.delay)), 1 - spec.detected]
    for total, today, tomorrow in product(n, repeat=3):
        if today + tomorrow <= total:
            split[total, today, tomorrow] = stats.multinomial.pmf(
                [today, tomorrow, total - today - tomorrow], total, shares
            )

    def evidence(marked=None, by=None):
        state = np.einsum(
            "l,i,lij,jab->ljb",
            stats.norm.pdf(grid, scale=spec.first_sd),
            stats.poisson.pmf(n, spec.seed_mean),
            spread,
            split,
        )
        for day, count in enumerate([None, *COUNTS]):
            if count is not None:
                today = np.zeros_like(split)
                today[:, : count + 1] = split[:, count::-1]  # by yesterday's share of the count
                state = np.einsum("lk,kic,lij,jcb->ljb", step, state, spread, today, optimize=True)
            state = state * by if day == marked else state
        return state.sum()

    return [
        [evidence(day, by) / evidence() for day in range(5)]
        for by in (n[:, None], grid[:, None, None])
    ]


@pytest.mark.parametrize(
    "options", [{}, {"infection_size": 4, "detected": 0.8}], ids=["poisson", "negative_binomial"]
)
def test_the_exact_sampler_matches_the_enumerated_posterior(options, monkeypatch):
    monkeypatch.setattr(exact, "_SLOW_RATIO", 0)  # so that the joint move is under test too
    spec = Renewal(
        generation_time=(0, 1), delay=(0.4, 0.6), first_sd=0.4, step_sd=0.3, seed_mean=2, **options
    )
    data = assembled(cases(COUNTS), spec)
    assert len(exact.pose(data, spec).slow)
    posterior = fit(data, spec, Sampler(warmup=50, draws=4000, retry=False), seed=1).posterior
    for draws, truth in zip(
        (posterior.infections[..., 1:], np.log(posterior.r)), enumerated(spec), strict=True
    ):
        errors = draws.std(("chain", "draw")).to_numpy() / np.sqrt(ess_bulk(draws.to_numpy()))
        assert (np.abs(draws.mean(("chain", "draw")).to_numpy() - truth) < 4 * errors).all()
        assert errors.max() < 0.02


def test_dispersed_starts_join_the_exact_fit_unless_they_end_elsewhere(monkeypatch):
    spec, sampler = Renewal(seed_mean=50), Sampler(warmup=50, draws=200, dispersed_starts=2)
    data = assembled(cases(np.arange(50, 78)), spec)
    assert fit(data, spec, sampler, seed=1).attrs["dispersed_starts"] == "2 joined"

    def elsewhere(data, spec, problem, guess, sampler, *others):
        draws, counts = chain(data, spec, problem, guess, sampler, *others)
        return draws | {"log_r": draws["log_r"] + (sampler.chains == 1)}, counts

    chain = exact._chain
    monkeypatch.setattr(exact, "_chain", elsewhere)
    attributes = fit(data, spec, sampler, seed=1).attrs
    assert (attributes["dispersed_starts"], attributes["status"]) == ("2 rival", "not converged")


def test_the_discretised_distributions_match_appendix_b():
    w = [31, 114, 179, 190, 163, 122, 83, 53, 32, 18, 10, 5]
    m = [
        1,
        7,
        20,
        38,
        57,
        73,
        83,
        88,
        89,
        85,
        78,
        69,
        60,
        51,
        43,
        35,
        28,
        23,
        18,
        14,
        11,
        8,
        6,
        5,
        4,
        3,
        2,
        1,
    ]
    np.testing.assert_allclose(1000 * weights_of(Renewal().generation_time)[1:], w, atol=0.75)
    np.testing.assert_allclose(1000 * weights_of(Renewal().delay)[1:], m, atol=0.75)


def test_weekday_shares_give_steady_infections_that_weekday_pattern():
    shares = np.array([3, 2, 2, 2, 2, 1, 1]) / 13
    delay = by_weekday(weights_of(Renewal().delay), tuple(shares))
    detections = np.bincount(((np.arange(7)[:, None] + np.arange(29)) % 7).ravel(), delay.ravel())
    np.testing.assert_allclose(detections / 7, shares)


def test_weekday_shifts_move_weekend_detections_to_monday():
    delay = by_weekday(weights_of(Renewal().delay), shifts=(*[(1,)] * 5, (0, 0, 1), (0, 1)))
    weekday = (np.arange(7)[:, None] + np.arange(delay.shape[1])) % 7
    assert delay[weekday >= 5].sum() == 0
    np.testing.assert_allclose(delay.sum(axis=1), 1)


def test_a_chain_that_accepts_almost_nothing_is_not_converged():
    wild = np.tile(
        [20_000, 20], 15
    )  # far too rough for the model, at counts too high to forgive it
    fitted = fit(
        assembled(cases(wild), Renewal()), Renewal(), Sampler(warmup=10, draws=20, retry=False), 1
    )
    assert fitted.attrs["status"] == "not converged"
    assert "accepted" in fitted.attrs["faults"]
