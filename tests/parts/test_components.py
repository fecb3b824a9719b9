"""Compositions that no preset gives: each component's two forms, closed forms, and bad input."""

import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pymc as pm
import pytest
import xarray as xr
from designs import as_posterior, case, forms_agree
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize

import epitide
from epitide import InputError, parts
from epitide.parts.priors import Beta, HalfNormal, LogNormal, Normal, Shared

DATES = pd.date_range("2024-03-04", periods=63)
GENERATION, DELAY = parts.gamma_delay(5, 2), parts.gamma_delay(6, 3)
RNG = np.random.default_rng(0)
TABLE = pd.DataFrame(RNG.poisson([80, 30], (63, 2)), DATES, ["north", "south"])
CASES, MEASURES = TABLE.north, {"masks": "2024-03-20", "closure": ("2024-04-01", "2024-04-14")}
STEADY, MASKS = [parts.R0(1.0)], [parts.R0(1.0), parts.Interventions(MEASURES)]
TRIANGLE = TABLE.set_axis(["0", "1"], axis="columns")
PROCESSES = {
    "deterministic": parts.DeterministicRenewal(GENERATION, population=1e6),
    "noisy": parts.NoisyRenewal(GENERATION, cv=HalfNormal(sd=0.1)),
    "weekly": parts.WeeklyRenewal(GENERATION, 1e6, volatility=LogNormal(median=0.05, sd=0.2)),
    "knots": parts.KnotRenewal(parts.Delay(GENERATION, (0.3, 0.2)), spacing=7, imported=2),
}


class Strike(parts.Effect):
    days = pd.Series(DATES.isin(DATES[20:27]), DATES)

    def build(self, frame):
        return 1 - frame.parameter("lost", Beta(a=2, b=2)) * frame.data(frame.lookup(self.days))

    def simulate(self, run):
        return 1 - run.parameter("lost", Beta(a=2, b=2)) * run.lookup(self.days)[..., None]


def simple(*effects, transmission=STEADY, values=CASES, **options):
    signal = parts.Counts("cases", values, effects=effects, **options)
    seeds = parts.Seeds(1e6, days=len(GENERATION))
    return parts.RenewalModel(transmission, parts.DeterministicRenewal(GENERATION, seeds), [signal])


def everything(process, values):
    onset, speed = parts.Delay(DELAY, (0.5, 0.3)), Shared("speed", LogNormal(median=0.05, sd=0.3))
    tests = pd.DataFrame({"tests": np.sin(np.arange(63) / 9)}, DATES)
    daily = [
        parts.Ascertainment(Beta(a=6, b=6), ["2024-04-01"], tests),
        parts.Weekday(periods=35),
        parts.Holidays("DE"),
        parts.ReportedShare(pd.Series([1, 0.8, 0.4], DATES[-3:])),
        Strike(),
    ]
    return parts.RenewalModel(
        [
            parts.RandomWalk(HalfNormal(sd=0.03), first_sd=0.05),
            parts.Autoregression(first_sd=0.05),
            parts.Interventions(MEASURES, Normal(mean=0, sd=0.1), HalfNormal(sd=0.05)),
            parts.Covariates(tests, Normal(mean=0, sd=0.05)),
            parts.Season(Normal(mean=0, sd=0.03)),
        ],
        process,
        [
            parts.Counts("cases", values, delay=[onset, DELAY], effects=daily),
            parts.Counts(
                "admissions",
                values.resample("W").sum(),
                delay=onset,
                effects=[parts.Drift(speed=speed), parts.Known(0.5), parts.Weekday(geometric=True)],
                noise=parts.ChangingNoise(periods=28, step=7),
            ),
            parts.Occupancy(
                "beds", values, stay=DELAY, effects=[parts.Drift(speed=speed, spacing=10)]
            ),
            parts.Wastewater("sewage", values[::3] / 7, effects=[parts.LinearDrift(0.1)]),
        ],
    )


@pytest.mark.parametrize("values", [CASES, TABLE], ids=["series", "regions"])
@pytest.mark.parametrize("process", PROCESSES)
def test_both_forms_of_any_composition_agree_and_it_forecasts(process, values):
    model = everything(PROCESSES[process], values)
    posterior = forms_agree(model)
    ahead = model.scenarios(posterior, 10, {"same": {}, "lifted": {"masks": 0}, "half": 0.5})
    assert ahead.indexes["date"].equals(pd.date_range("2024-05-06", periods=10))
    assert set(ahead) == {"r", "infections", "cases", "admissions", "beds", "sewage"}
    assert all(np.isfinite(each).all() and each.min() >= 0 for each in ahead.values())
    first = ahead.r.isel(date=0)
    effect = posterior.get("regional_effect", posterior.effect).sel(measure="masks")
    np.testing.assert_allclose(first.sel(scenario="half") / first[0], 0.5)
    np.testing.assert_allclose(first.sel(scenario="lifted") / first[0], np.exp(effect))


@given(st.floats(0.6, 2.5))
def test_a_constant_r_gives_the_growth_of_the_euler_lotka_equation(r):
    infections = simple(transmission=[parts.R0()]).simulate(r0=r).infections.to_numpy()
    rate = optimize.brentq(
        lambda g: r * GENERATION @ np.exp(-g * np.arange(len(GENERATION))) - 1, -1, 1
    )
    assert np.log(infections[-1] / infections[-2]) == pytest.approx(rate, abs=2e-3)


def test_a_steady_epidemic_fills_as_many_beds_as_littles_law_says():
    stay = parts.gamma_delay(9, 4)
    nights = stay @ np.arange(len(stay))
    beds = parts.Occupancy(
        "beds", CASES, stay=stay, effects=[parts.Known(0.1 * nights)], noise=parts.Poisson()
    )
    steady = simple()
    model = parts.RenewalModel(steady.transmission, steady.infections, [beds])
    found = model.simulate().beds.dropna("date")
    assert list(found.date.to_numpy()) == list(DATES[6::7])
    np.testing.assert_allclose(found, 1e6 * 0.1 * nights, rtol=0.01)


def test_weekly_counts_are_totals_and_absent_days_are_unknown():
    weekly = simple(values=CASES.resample("W").sum(), noise=parts.Poisson())
    np.testing.assert_allclose(weekly.simulate().cases.dropna("date"), np.full(9, 7e6), rtol=0.01)
    assert simple(values=CASES.drop(DATES[5:9])).simulate().cases.count() == 59


def test_a_forecast_has_the_coming_holidays_of_a_country():
    model = simple(parts.Holidays("DE"), noise=parts.Poisson())
    truth = model.replicate(RNG, {"cases_holiday_missed": np.full(3, 0.5), "cases_catch_up": 0})[1]
    ahead = model.continued(as_posterior(model, truth, 1), 20, 1).cases[0, 0].to_series() / 1e6
    assert ahead[ahead < 0.9].round(1).to_dict() == {
        pd.Timestamp("2024-05-09"): 0.5,  # Ascension Day
        pd.Timestamp("2024-05-20"): 0.5,  # Whit Monday
    }


def test_pymc_draws_the_prior_that_the_numpy_form_draws():
    from scipy import stats

    model = simple(transmission=[parts.RandomWalk(), parts.PooledR0(Normal(mean=1, sd=0.3), 0.2)])
    theirs = pm.draw(model.build()["r"], 400, random_seed=1, mode="FAST_COMPILE")[:, -1]
    ours = [model.replicate(RNG)[1]["r"][-1] for _ in range(400)]
    assert stats.ks_2samp(theirs, ours).pvalue > 0.005


def test_a_model_with_a_users_effect_is_fitted_by_the_cached_compiler():
    model = parts.RenewalModel(
        [parts.RandomWalk(), parts.Interventions({"masks": "2024-04-08"})],
        parts.KnotRenewal(GENERATION),
        [parts.Counts("cases", (CASES * 5).mask(Strike.days, CASES * 2), effects=[Strike()])],
    )
    fit = epitide.fit_model(model, chains=2, warmup=180, draws=250)
    assert fit.attrs["compiler"] == "cached"
    assert float(fit.posterior.cases_lost.median()) == pytest.approx(0.6, abs=0.06)
    assert float(model.forecast(fit, 7).cases.median()) == pytest.approx(400, rel=0.2)


def test_a_preset_takes_another_signal():
    cases = {"cases": CASES.rename("count").rename_axis("date").reset_index()}
    monitor = epitide.compose_model("monitor", cases, delay=DELAY)
    both = replace(monitor, signals=[*monitor.signals, parts.Wastewater("sewage", CASES[::3] / 7)])
    assert "sewage_shedding" in forms_agree(both)


def test_a_forecast_refuses_the_fit_of_another_model():
    def model(measures=MEASURES, spacing=7, values=TABLE, terms=2):
        walk = parts.RandomWalk(HalfNormal(sd=0.01), spacing, 0.01)
        return simple(transmission=[walk, parts.Interventions(measures)][:terms], values=values)

    posterior = forms_agree(model())
    assert model().forecast(xr.DataTree(posterior), 3).sizes["date"] == 3
    for other, cause in [
        (model(values=TABLE[["south", "north"]]), "along 'region'"),
        (model(dict(reversed(MEASURES.items()))), "along 'measure'"),
        (model(spacing=5), "along 'knot'"),
        (model(terms=1), "only the fit has 'effect'"),
        (model(values=TABLE[1:]), "along 'date'"),
    ]:
        with pytest.raises(InputError, match=cause):
            other.forecast(posterior, 3)


def test_a_changed_model_is_the_model_that_would_be_made_afresh():
    later = parts.Counts("cases", 100 * CASES[20:])
    model = parts.RenewalModel(STEADY, PROCESSES["deterministic"], simple().signals)
    afresh = parts.RenewalModel(STEADY, PROCESSES["deterministic"], [later])
    xr.testing.assert_identical(replace(model, signals=[later]).simulate(), afresh.simulate())


def test_flaxmans_preset_lifts_a_lockdown_whole_and_takes_other_components():
    data, spec = case("flaxman")
    model = spec.preset.compose(data)
    posterior = forms_agree(model)
    lifted = model.forecast(posterior, 1, measures=dict.fromkeys(data.indexes["measure"], 0))
    np.testing.assert_allclose(lifted.r.isel(date=0), posterior.r0)
    turned = forms_agree(replace(model, transmission=model.transmission[::-1]))
    np.testing.assert_allclose(
        turned.deaths_without_measures, posterior.deaths_without_measures, rtol=0.2
    )
    seeds = replace(model.infections, seeds=parts.SeedsAround())
    assert abs(forms_agree(replace(model, infections=seeds)).seed).max() < 1


@dataclass
class Halved(parts.Effect):
    share: float = 0.5

    def build(self, frame):
        return frame.data(self.share)

    def simulate(self, run):
        return self.share


@pytest.mark.parametrize(
    "options",
    [
        {"delay": [DELAY, parts.Drift(), DELAY]},
        {"effects": [Halved(), parts.Holidays("DE", missed=0.5, catch_up=0)]},
        {"effects": [parts.Weekday(periods=np.int64(28)), parts.Known(0.5, ahead=1)]},
        {"noise": parts.NegativeBinomial(Normal(mean=0, sd=0.2))},
    ],
)
def test_unusual_arguments_have_both_forms(options):
    transmission = [
        parts.RandomWalk(Normal(mean=0, sd=0.02), first_sd=0.02),
        parts.SparseInterventions(MEASURES, 0.1),
    ]
    signal = parts.Counts("cases", CASES, **options)
    model = parts.RenewalModel(transmission, PROCESSES["deterministic"], [signal])
    assert np.isfinite(model.forecast(forms_agree(model), 7).cases).all()
    assert all(model.simulate(seed).cases.count() == 63 for seed in range(5))


def test_dates_shares_and_delays_are_read_as_they_are_meant():
    def shares(*effects, **options):
        model = simple(*effects, noise=parts.Poisson(), **options)
        return (model.simulate().cases.to_series().dropna() / 1e6).round(1)

    zoned = (each for each in DATES[[10]].tz_localize("Asia/Tokyo"))
    assert shares(parts.Holidays(zoned, 0.5, 0)).idxmin() == DATES[10]
    recent = parts.ReportedShare(pd.Series([0.8, 0.4], DATES[-2:]))
    assert list(shares(recent)) == [1] * 61 + [0.8, 0.4]
    assert onwards(simple(parts.Known(0.5, ahead=0))).cases.max() == 0
    late = parts.Counts("cases", CASES, delay=pd.Series([0.75, 0.25], [3, 1]))
    assert list(late.weights) == [0, 0.25, 0, 0.75]
    weeks = pd.concat([TABLE.north[6::7], TABLE.south[5::7]], axis="columns", sort=True)
    assert parts.Counts("cases", weeks).covers == 7
    assert parts.Nowcast(TRIANGLE, parts.TiltedDelay()).triangle.sum() == TABLE.sum(axis=None)


def test_simulating_needs_no_compiler():
    program = """if True:
        import sys, pandas as pd
        from epitide import parts
        cases = parts.Counts("cases", pd.Series(5, pd.date_range("2024-01-01", periods=30)))
        process = parts.NoisyRenewal(parts.gamma_delay(5, 2))
        parts.RenewalModel([parts.RandomWalk()], process, [cases]).simulate()
        print({"pymc", "pytensor", "numba"} & set(sys.modules))
    """
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "set()\n"


class TooShort(Strike):
    def build(self, frame):
        return frame.data(np.ones((5, 1)))

    def simulate(self, run):
        return np.ones((5, 1, 1))


class TooNarrow(Strike):
    def build(self, frame):
        return frame.linear(np.ones((frame.day.size, 3)), frame.data(np.ones(2)))


ONE = Shared("one", HalfNormal(sd=0.1))
UNLIKE = [parts.RandomWalk(ONE), parts.Interventions(MEASURES, ONE)]


def onwards(model, days=7, **options):
    return model.continued(as_posterior(model, model.replicate(RNG)[1], 1), days, 1, **options)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: simple(values=CASES.to_numpy()), "give a Series indexed by date"),
        (lambda: simple(values=CASES.reset_index(drop=True)), "index must be of dates"),
        (lambda: simple(values=CASES / 2), "2024-03-.. has .*whole number"),
        (lambda: simple(values=TABLE - 40), "south: 2024-03-.. has -"),
        (lambda: simple(values=pd.concat([CASES, CASES[:1]])), "2024-03-04 has several rows"),
        (lambda: simple(values=CASES[::3]), "neither daily nor weekly"),
        (lambda: simple(days=7), "overlap"),
        (lambda: simple(delay=(5, 2)), "add up to at most 1"),
        (lambda: simple(parts.Weekday), "give a list of them"),
        (lambda: simple(transmission=parts.R0()), "a list of one or more"),
        (lambda: simple(parts.Weekday(), parts.Weekday()).build(), "both have .*cases_log_weekday"),
        (lambda: simple(TooShort()).build(), r"TooShort.build gives the shape \(5, 1\)"),
        (lambda: simple(parts.Holidays("XX")).build(), "not a country's code"),
        (lambda: simple(parts.Known({"nord": 1}), values=TABLE).build(), "no region 'north'"),
        (lambda: simple(transmission=[parts.R0(pm.Normal.dist())]).build(), "is not a prior"),
        (
            lambda: simple(transmission=[parts.Interventions({"a": "2023-01-01"})]).build(),
            "never changes",
        ),
        (
            lambda: simple(transmission=[parts.Interventions({"a": "1/4/24"})]).build(),
            "is not a date",
        ),
        (lambda: parts.Interventions({"a": "2024-04-01, 2024-04-14"}).names, "is not a date"),
        (lambda: simple(parts.Holidays(["2024-04-011"])).build(), "a list of dates"),
        (lambda: simple().simulate(r00=2), "no parameter 'r00'"),
        (lambda: parts.RandomWalk(spacing=0), "whole number of days"),
        (lambda: parts.KnotRenewal([0.5, 0.5]).weights, "weight of 0 for day 0"),
        (lambda: onwards(simple(), 0), "days: 0 is not valid"),
        (lambda: onwards(simple(), measures={"masks": 0}), "unknown measure 'masks'"),
        (lambda: simple().forecast(xr.Dataset(), 7), "what fit_model returns"),
        (lambda: simple().scenarios(xr.Dataset(), 7, [0.8]), "give them by name"),
        (lambda: simple(noise=parts.Poisson), r"noise: give one such as parts.Poisson\(\)"),
        (lambda: simple(parts.Weekday(periods="2024-04-01")).build(), "a list of dates"),
        (lambda: simple(parts.Weekday(periods=0)).build(), "their length in days"),
        (lambda: simple(values=pd.concat([CASES[:35], CASES[41::7]])), "nor weekly throughout"),
        (lambda: simple(delay=pd.Series([0.5, 0.5], ["a", "b"])), "the weight of 0 days"),
        (lambda: simple(delay=pd.Series([0.5, 0.5], [-1, 2])), "the weight of 0 days"),
        (lambda: simple(parts.Known(CASES[9:])).build(), "begins on 2024-03-13.* 2024-03-04"),
        (lambda: simple(transmission=[parts.Covariates(TABLE[9:])]).simulate(), "table begins"),
        (lambda: simple(TooShort()).simulate(), r"TooShort.simulate gives the shape \(5, 1, 1\)"),
        (lambda: simple(TooNarrow()).build(), r"TooNarrow.build has a matrix shaped \(\d+, 3\)"),
        (lambda: simple(transmission=MASKS).simulate(effect=[1, 2, 3]), r"or the shape \(2,\)"),
        (lambda: simple(transmission=UNLIKE).build(), "Share it only between"),
        (lambda: simple(transmission=UNLIKE).simulate(), "Share it only between"),
        (lambda: parts.Wastewater("sewage", CASES, days=7), "of one day"),
        (lambda: parts.KnotRenewal(GENERATION, seeds=parts.Seeds(5)), "parts.Introductions"),
        (lambda: parts.Nowcast(TABLE, parts.TiltedDelay()), "must be the delays"),
        (lambda: parts.Nowcast(TRIANGLE.drop(DATES[3]), parts.TiltedDelay()), "03-07 has no count"),
        (lambda: epitide.compose_model("nowcast", {}), "no renewal model|triangle"),
    ],
)
def test_bad_input_is_refused_with_its_cause(make, message):
    with pytest.raises(InputError, match=message):
        make()
