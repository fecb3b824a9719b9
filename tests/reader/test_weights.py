import numpy as np
import pandas as pd
import pytest

from epitide import reader
from epitide.errors import InputError
from epitide.estimators.growth import gamma_growth_rate, growth_rate, reproduction_number
from epitide.parts.delays import gamma_delay, mean_delay, moments
from epitide.reader import parse_mean_sd

GENERATION = {"day_zero": False, "what": "generation time"}
DELAY = {"day_zero": True, "what": "delay"}


def read_delay(given, **how):
    return reader.read_delay(given, **how).weights


@pytest.mark.parametrize(
    "content",
    [
        "day,weight\n1,0.25\n3,0.75\n",
        "Title\nProbability;Day\n0,75;3\n0;0\n0,25;1\n0;4\n",
        "day,si\n1,0.25\n3,0.75\nTotal,1\n",
        "1,0.25\n3,0.75\n",
        "weight\n0.25\n0\n0.75\n",
        "sep=;\nweight\n0,25\n0\n0,75\n",
        "0\n0.25\n0\n0.75\n",
    ],
)
def test_element_k_is_the_probability_of_k_days(save, content):
    assert list(read_delay(str(save(content)), **GENERATION)) == [0, 0.25, 0, 0.75]


def test_a_single_column_of_delays_starts_at_day_zero_and_says_so(save):
    notes = []
    assert list(read_delay(save("0.25\n0.75\n"), notes=notes, **DELAY)) == [0.25, 0.75]
    assert "first weight is day 0" in notes[-1]


def test_weights_that_sum_to_nearly_one_are_normalised():
    notes, given = [], np.array([0, 0.49, 0.49])
    assert list(read_delay(given, notes=notes, **GENERATION)) == [0, 0.5, 0.5]
    assert "0.98" in notes[0] and given[1] == 0.49


@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        ([0.1, 0.9], "day 0"),
        ([0, 1.1, -0.1], "day 2 has the negative"),
        ([0, 40, 60], "sum to 100"),
        ([0, np.inf], "sum to inf"),
        *[(weights, "give a list") for weights in ([], [0, np.nan], [[0, 1]], ["a"], 5)],
        ([4.8, 2.3], r"give the tuple \(4.8, 2.3\)"),
    ],
)
def test_what_is_no_generation_time_is_refused(weights, cause):
    with pytest.raises(InputError, match=f"generation time: .*{cause}"):
        read_delay(weights, **GENERATION)


@pytest.mark.parametrize("row", ["1,0.5", "1.5,0.5", "-1,0.5", "1e9,0.5", "2,", ",0.5", "2,x"])
def test_a_faulty_row_of_weights_is_named(save, row):
    with pytest.raises(InputError, match="row 3"):
        read_delay(save(f"day,weight\n1,0.5\n{row}\n"), **DELAY)


def test_mean_and_sd_give_a_gamma_distribution():
    assert parse_mean_sd(" 4.8, 2.3", "delay") == (4.8, 2.3)
    assert np.array_equal(read_delay("4.8,2.3", **GENERATION), gamma_delay(4.8, 2.3))
    assert list(read_delay("2,0", **DELAY)) == [0, 0, 1]


@pytest.mark.parametrize("given", [None, "None", "0"])
def test_none_is_no_delay(given):
    assert list(read_delay(given, **DELAY)) == [1]


def test_pandas_weights_keep_their_days():
    table = pd.DataFrame({"day": [1, 3], "weight": [0.25, 0.75]})
    for given in (table, table.set_index("day")["weight"]):
        assert list(read_delay(given, **DELAY)) == [0, 0.25, 0, 0.75]


@pytest.mark.parametrize(
    "text",
    [
        "none",
        "",
        "5",
        "4,8,2,3",
        "5,-1",
        "-5,1",
        "0.2,1",
        "nan,1",
        "5,inf",
        "500,9",
        "90,90",
        "5d,2d",
    ],
)
def test_absurd_values_are_refused(text):
    with pytest.raises(InputError, match="generation time"):
        read_delay(text, **GENERATION)


@pytest.mark.parametrize("given", ["5+-0.5,2+-0.3", "5 ± 0.5, 2±0.3", ((5, 0.5), (2, 0.3))])
def test_a_mean_and_an_sd_may_have_standard_errors(given):
    lag = reader.read_delay(given, **GENERATION)
    assert lag.errors == (0.5, 0.3) and len(lag.weights) > len(gamma_delay(5, 2))
    np.testing.assert_allclose(lag.weights[:12], gamma_delay(5, 2)[:12], rtol=2e-3)


@pytest.mark.parametrize(
    ("given", "message"),
    [("5+-,2", "no number"), ("5+-9,2", "from 0 to 5"), ("5+--1,2", "from 0"), ("5+-1,0", "an sd")],
)
def test_an_unusable_standard_error_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        read_delay(given, **GENERATION)


def test_chained_delays_add_their_means_variances_and_errors():
    first, second = (reader.read_delay(each, **DELAY) for each in ("5+-0.3,3+-0.5", "8+-0.4,4"))
    both = first.then(second)
    assert moments(both.weights) == pytest.approx((13, 5), abs=0.1)
    assert both.errors == pytest.approx((0.5, 0.3), abs=0.01)


@pytest.mark.parametrize(("mean", "sd"), [(4, 4.75), (3, 3), (6, 8), (3.6, 3.1), (2.5, 0)])
def test_whole_days_keep_a_generation_times_mean_and_the_r_of_each_growth_rate(mean, sd):
    weights = read_delay((mean, sd), day_zero=False, what="generation time")
    assert weights[0] == 0 and mean_delay(weights) == pytest.approx(mean, rel=0.005)
    for r in (0.7, 0.9, 1.2, 1.7, 2):
        found = reproduction_number(gamma_growth_rate(r, mean, sd), weights)
        assert found == pytest.approx(r, rel=0.012)


@pytest.mark.parametrize("given", [(4.8, 2.3), (3, 1.5), (4, 2), (3, 2), (15, 9)])
def test_an_ordinary_generation_time_is_simply_rounded(given):
    weights = read_delay(given, day_zero=False, what="generation time")
    assert list(weights) == list(gamma_delay(*given))


def test_an_estimated_generation_time_with_same_day_pairs_keeps_its_r():
    weights = 0.8 ** np.arange(40) * np.r_[0.5, np.ones(39)]
    table = pd.DataFrame({"day": range(40), "probability": weights / weights.sum(), "mean_se": 0.2})
    found = read_delay(table, day_zero=False, what="generation time")
    growth = growth_rate(2, weights / weights.sum())
    assert found[0] == 0 and reproduction_number(growth, found) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize("given", ["2,4", "1.5,1.5", "5,15"])
def test_a_generation_time_that_no_daily_model_can_follow_is_refused(given):
    with pytest.raises(InputError, match="would give the wrong R"):
        read_delay(given, day_zero=False, what="generation time")


@pytest.mark.parametrize("given", [(1.2, 1.5), (2, 3), (2.5, 0)])
def test_a_short_or_wide_delay_keeps_its_mean(given):
    weights = read_delay(given, day_zero=True, what="delay")
    assert mean_delay(weights) == pytest.approx(given[0], rel=0.02)
