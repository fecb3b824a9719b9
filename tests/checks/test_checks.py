from itertools import product

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from designs import case
from scipy import stats

from epitide.checks import calibration, criteria, replicates, scores, uniformity
from epitide.checks.sensitivity import sensitivity
from epitide.inference.settings import Sampler
from epitide.models.fitting import FamilySimulator
from epitide.report.outline import Claim
from epitide.studies.interventions.discrete import compare, low_count_example
from epitide.workflow.claims.findings import Estimate
from epitide.workflow.claims.verdicts import verdict

OBSERVATIONS = 4  # of a normal mean with a standard normal prior and unit noise


def conjugate_rows(rng, count, fault=""):
    """Replicates whose draws are the exact posterior's, or have a fault."""
    rows = []
    for number in range(count):
        truth = rng.standard_normal()
        y, sd = rng.normal(truth, 1, OBSERVATIONS), (1 + OBSERVATIONS) ** -0.5
        mean = y.sum() * sd**2
        mean, sd = {"shifted": (mean + sd / 2, sd), "narrow": (mean, sd / 2), "prior": (0, 1)}.get(
            fault, (mean, sd)
        )
        values = np.append(rng.normal(mean, sd, 99), truth)
        for name, each in {
            "mean": values,
            "log_likelihood": -((y[:, None] - values) ** 2).sum(axis=0),
        }.items():
            rows.append((number, "converged", name, uniformity.rank(each[-1], each[:-1], rng)))
    return pd.DataFrame(rows, columns=["replicate", "status", "quantity", "rank"])


def test_exact_draws_are_flagged_at_the_nominal_rate():
    rng = np.random.default_rng(0)
    means = [
        conjugate_rows(rng, 50).query("quantity == 'mean'")["rank"].to_numpy() for _ in range(300)
    ]
    rate = np.mean([uniformity.p_value(ranks) < 0.1 for ranks in means])
    assert rate == pytest.approx(0.1, abs=3 * np.sqrt(0.09 / 300))


@pytest.mark.parametrize(
    ("fault", "caught"), [("shifted", "mean"), ("narrow", "mean"), ("prior", "log_likelihood")]
)
def test_faulty_draws_are_flagged(fault, caught):
    table = calibration.uniformity_table(conjugate_rows(np.random.default_rng(0), 200, fault))
    assert table.set_index("quantity").flagged[caught]


def test_the_p_value_is_that_of_an_enumeration():
    every = np.array(list(product(range(0, 100, 5), repeat=2)))
    extremeness = np.array([uniformity._extremeness(ranks) for ranks in every])
    for ranks in ([0, 0], [10, 35], [45, 95]):
        expected = np.mean(extremeness <= uniformity._extremeness(np.array(ranks)) * (1 + 1e-9))
        assert uniformity.p_value(np.array(ranks)) == pytest.approx(expected)


def test_more_replicates_detect_smaller_faults():
    few, many = uniformity.detectable(20, 0.001), uniformity.detectable(200, 0.001)
    assert many[0] == pytest.approx(few[0] / np.sqrt(10), rel=0.25)
    assert 1 < many[1] < few[1]


def test_ties_are_broken_at_random():
    rng = np.random.default_rng(0)
    assert len({uniformity.rank(0, np.zeros(500), rng) for _ in range(1000)}) == 100


@pytest.mark.parametrize(("size", "flagged"), [(1e-9, False), (1e-3, True)])
def test_an_epidemic_that_has_died_out_is_not_ranked_by_round_off(size, flagged):
    class TooHigh:
        def simulate(self, rng):
            return None, {"incidence": np.array([-size])}, 1

        def fit(self, data, seed, name):
            draws = size * np.random.default_rng(seed).random((2, 100, 1))
            posterior = xr.Dataset({"incidence": (("chain", "draw", "date"), draws)})
            root = xr.Dataset(attrs={"status": "converged"})
            return xr.DataTree.from_dict({"/": root, "posterior": posterior})

        def log_likelihood(self, fit, truth):
            return np.zeros(201)

    rows = replicates.replicates(TooHigh(), 1, range(40))
    assert calibration.overview(rows).verdict.item() == ("flagged" if flagged else "passed")


def test_a_failed_replicate_is_counted_and_the_others_survive():
    class Failing(FamilySimulator):
        def fit(self, data, seed, name):
            if name == "replicate 1":
                raise RuntimeError("no start")
            return super().fit(data, seed, name)

    sampler = Sampler(chains=2, warmup=30, draws=20, target_accept=0.6, retry=False)
    rows = replicates.replicates(
        Failing(*case("seir_spline"), sampler), 1, range(3), totals=(1000, 20_000)
    )
    (summary,) = calibration.overview(rows).to_dict("records")
    assert (summary["replicates"], summary["failed"], summary["verdict"]) == (3, 1, "inconclusive")
    assert set(calibration.coverage_table(rows).replicates) == {2}


def test_dic_and_loo_match_a_conjugate_models_closed_forms():
    rng, n = np.random.default_rng(0), 30
    y = rng.normal(0.7, 1, n)
    mean, variance = y.sum() / (n + 1), 1 / (n + 1)
    pointwise = stats.norm.logpdf(y, rng.normal(mean, np.sqrt(variance), (4, 10_000, 1)))
    plug_in = stats.norm.logpdf(y, mean).sum()
    assert criteria.dic(pointwise, plug_in) == pytest.approx(
        (2 * n * variance - 2 * plug_in, n * variance), abs=0.04
    )
    left_out = stats.norm((y.sum() - y) / n, np.sqrt(1 + 1 / n))
    loo = criteria.loo(pointwise)
    np.testing.assert_allclose(loo.elpd, left_out.logpdf(y), atol=0.01)
    assert loo.pareto_k.max() < 0.5


def test_the_crps_is_that_of_the_draws_own_distribution():
    """Of 0, 1 and 4 at 2: 5/3 - 8/9. The fair estimator, once scoringrules' default, gives 1/3."""
    assert scores.crps(np.array([[4], [0], [1]]), np.array([2])).item() == pytest.approx(7 / 9)


def test_scores_match_closed_forms():
    draws, z = np.random.default_rng(0).normal(5, 0.5, (40_000, 1)), 0.8
    expected = 0.5 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    assert scores.log_crps(np.expm1(draws), np.expm1([5.4])).item() == pytest.approx(
        expected, rel=0.02
    )
    assert scores.interval_score(1, 3, np.array([0, 2, 3.5])).tolist() == [42, 2, 22]


@pytest.mark.parametrize(
    ("prior_sd", "noise_sd", "diagnosis"),
    [(30, 1, "robust"), (1, 100, "prior drives it"), (1, 1, "prior and data conflict")],
)
def test_power_scaling_tells_who_drives_a_posterior(prior_sd, noise_sd, diagnosis):
    variance = 1 / (prior_sd**-2 + noise_sd**-2)
    x = np.random.default_rng(0).normal(5 * variance / noise_sd**2, np.sqrt(variance), (4, 1000))
    groups = {
        "posterior": x,
        "log_prior": stats.norm.logpdf(x, 0, prior_sd),
        "log_likelihood": stats.norm.logpdf(5, x, noise_sd),
    }
    fit = xr.DataTree.from_dict(
        {k: xr.Dataset({"x": (("chain", "draw"), v)}) for k, v in groups.items()}
    )
    assert sensitivity(fit).diagnosis.tolist() == [diagnosis]


@pytest.mark.slow
def test_continuous_infections_are_close_to_discrete_ones_at_low_counts():
    data, spec = low_count_example(14, np.random.default_rng(0))
    table = compare(data, spec, Sampler(target_accept=0.9), 3000, 1)
    assert table.gap_in_sds.abs().max() < 0.5
    np.testing.assert_allclose(table.continuous_sd, table.discrete_sd, rtol=0.35)


PUBLISHED = {"published": 10, "published_lower": 8, "published_upper": 12}


@pytest.mark.parametrize(
    ("rule", "estimate", "expected"),
    [
        ("interval", Estimate(11, 9, 13), "reproduced"),
        ("interval", Estimate(11, 10.5, 13), "differs"),
        ("interval", Estimate(13, 9, 15), "differs"),
        ("inside", Estimate(11, 10.5, 13), "reproduced"),
        ("within 2", Estimate(12.5), "differs"),
        ("within 30%", Estimate(12.5), "reproduced"),
        ("above 1", Estimate(0.9), "differs"),
        ("below 1", Estimate(0.9), "reproduced"),
        ("below 1", Estimate(0.9, error=0.06), "inconclusive"),
        ("below 1", Estimate(0.9, fits=["slow"]), "inconclusive"),
        ("below 1", Estimate(np.nan), "inconclusive"),
        ("below 1", None, "not checked"),
    ],
)
def test_verdicts_follow_the_rules(rule, estimate, expected):
    claim = Claim(statement="", source="", rule=rule, evidence="", **PUBLISHED)
    assert verdict(claim, estimate, {"slow": "timed out"})[0] == expected
