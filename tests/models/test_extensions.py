"""The extended hierarchical model, the chain ladder, and effects that cannot be told apart."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from designs import EXTENDED, TWO_COUNTRIES, as_posterior, assembled, tables
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import epitide
from epitide.checks.surprise import prior_distances
from epitide.models.measures import joint_reductions
from epitide.models.nowcast.tables import chain_ladder
from epitide.parts import priors
from epitide.parts.parameters import new_model, parameter


@given(st.dates(pd.Timestamp("2020-04-01").date(), pd.Timestamp("2020-05-30").date()))
def test_weeks_end_on_the_last_day_and_hold_sums_or_the_latest_count_of_beds(end):
    given_tables = tables("europe_npi")
    counts = given_tables["counts"].query("region == 'Austria'")
    counts = counts[(counts.stream != "icu_occupancy") | (counts.date.dt.day_of_week < 5)]
    counts = counts[(counts.stream != "deaths") | (counts.date != "2020-03-25")]
    spec = EXTENDED.updated(weekly=True)
    data = assembled(given_tables | {"counts": counts}, spec, end=end, regions=["Austria"])
    daily = counts.pivot(index="date", columns="stream", values="count")[: pd.Timestamp(end)]
    weeks = daily.resample(f"W-{end:%a}".upper())
    for name in ("cases", "deaths"):
        np.testing.assert_array_equal(data[name][:, 0], weeks[name].sum(min_count=7))
    np.testing.assert_array_equal(data.icu[:, 0], weeks.icu_occupancy.last())
    days = data.date[data.icu_day[:, 0]].to_series()[data.icu[:, 0].notnull().to_numpy()]
    np.testing.assert_array_equal(daily.icu_occupancy[days], data.icu.dropna("week")[:, 0])


def test_a_projection_goes_on_from_the_fit_and_keeps_patients_in_their_beds():
    rng, design = np.random.default_rng(3), assembled("europe_npi", EXTENDED, **TWO_COUNTRIES)
    stated = {"icu_xi": np.full(2, 0.01), "lasting": 1.0}
    data, truth = EXTENDED.preset.simulate(design, rng, stated)
    still = truth | dict.fromkeys(["volatility", "care_drift"], 1e-9)
    posterior = as_posterior(EXTENDED.preset.compose(data), still, 2000)
    usual, lifted = (
        EXTENDED.preset.project(posterior, data, 10, 1, {"closing_schools": on}) for on in (1, 0)
    )
    assert usual.indexes["date"][0] == data.indexes["date"][-1] + pd.Timedelta(days=1)
    np.testing.assert_allclose(usual.infections[0, 0, 0], truth["infections"][-1], rtol=0.25)
    ratio = (lifted.r / usual.r)[0, 0, 0]
    np.testing.assert_allclose(ratio, np.exp(truth["regional_effect"][:, 0]))
    tomorrow = usual.icu[0, :, 0]
    assert (tomorrow.var("draw") < 0.5 * tomorrow.mean("draw")).all()  # far steadier than Poisson


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"covariates": ["closing_schools"]}, "a measure and a covariate"),
        ({"covariates": ["share_alfa"]}, "Did you mean 'share_alpha'"),
    ],
)
def test_a_faulty_extended_model_is_refused(change, message):
    settings = EXTENDED.model_dump(exclude={"family"}) | change
    with pytest.raises(epitide.InputError, match=message):
        epitide.build_model("hierarchical_extended", tables("europe_npi"), **settings)


def test_a_chain_ladder_completes_a_steady_triangle():
    totals, delay = 1000 * np.arange(10, 30), np.array([0.4, 0.3, 0.2, 0.1])
    cells = np.where(np.arange(20)[:, None] + np.arange(4) < 20, np.outer(totals, delay), np.nan)
    dates = pd.date_range("2020-03-01", periods=20)
    draws = chain_ladder(xr.DataArray(cells, {"date": dates, "delay": range(4)}), 0)[0]
    np.testing.assert_allclose(draws.median("draw"), totals, rtol=0.005)
    assert not draws[:, :-3].std("draw").any() and (np.diff(draws[:, -4:].std("draw")) > 0).all()


def effects_given(designs):
    """The posterior of effects of 0.2 each, when just these combinations were measured."""
    precision = np.eye(5) / 0.2**2 + np.transpose(designs) @ designs / 0.02**2
    covariance = np.linalg.inv(precision)
    draws = np.random.default_rng(0).multivariate_normal(np.full(5, 0.2), covariance, (2, 2000))
    posterior = xr.Dataset(
        {"effect": (("chain", "draw", "measure"), draws)}, {"measure": list("abcde")}
    )
    return joint_reductions(xr.DataTree.from_dict({"posterior": posterior})).set_index("measure")


def test_only_measures_that_cannot_be_told_apart_get_a_joint_effect():
    assert effects_given(np.eye(5)).empty
    joint = effects_given(np.array([[1, 1, 1, 0, 0], [0, 0, 0, 1, -1]]))
    assert list(joint.index) == ["a + b + c", "d in place of e"]
    np.testing.assert_allclose(joint["median"], [1 - np.exp(-0.6), 0], atol=0.005)
    assert (joint.upper - joint.lower < 0.09).all()


def test_a_distance_from_the_prior_is_a_normal_score():
    stated = {
        "xi": (priors.HalfNormal(sd=0.1), 0.6, 6),
        "tiny": (priors.HalfNormal(sd=0.1), 1e-9, 0),
        "effect": (priors.Normal(mean=1, sd=0.2), 0.5, -2.5),
        "seed": (priors.LogNormal(median=20, sd=1.5), 20 * np.exp(15), 10),
        "share": (priors.Beta(a=1, b=1), 0.975, stats.norm.ppf(0.975)),
    }
    with new_model(xr.Dataset(), {}) as model:
        for name, (prior, _, _) in stated.items():
            parameter(name, prior)
    posterior = xr.Dataset(
        {name: (("chain", "draw"), [[each[1]]]) for name, each in stated.items()}
    )
    found = prior_distances(model, posterior).prior_sds
    np.testing.assert_allclose(found, [each[2] for each in stated.values()], atol=1e-6)
