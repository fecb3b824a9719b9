import numpy as np
import pandas as pd
import pytest

from epitide.datasets.prepare.ages import first_age, membership, weighted_mean
from epitide.datasets.prepare.bernadette import pool_contacts
from epitide.datasets.prepare.england import react2_infections
from epitide.errors import InputError

BANDS = ["0-9", "10-19", "20-39", "40-64", "65+"]


@pytest.mark.parametrize(
    ("label", "age"),
    [("20 - 39", 20), ("05_09", 5), ("90 and over", 90), ("age75", 75), ("<5", 0), (">84", 85)],
)
def test_first_age_reads_each_publishers_labels(label, age):
    assert first_age(label) == age


def test_a_label_without_an_age_is_refused():
    with pytest.raises(InputError, match="'unknown' is no age band"):
        first_age("unknown")


def test_pooling_sums_the_bands_of_each_group():
    pooled = np.array([1, 2, 4, 8, 16]) @ membership(BANDS, ["0-19", "20-64", "65+"])
    assert pooled.tolist() == [3, 12, 16]


def test_bands_below_the_first_group_are_left_out():
    assert membership(BANDS, ["20+"]).ravel().tolist() == [0, 0, 1, 1, 1]


def test_a_group_that_would_split_a_band_is_refused():
    with pytest.raises(InputError, match=r"starts at 50.*0, 10, 20, 40, 65"):
        membership(BANDS, ["0-49", "50+"])


def test_a_weighted_mean_leans_towards_the_larger_band():
    mean = weighted_mean(np.array([1.0, 5.0]), np.array([300, 100]), np.ones((2, 1)))
    assert mean == pytest.approx([2.0])


def test_pooled_contacts_are_reciprocal():
    contacts = np.random.default_rng(1).gamma(2, size=(5, 5))
    population = np.array([200, 500, 100])
    pooled = pool_contacts(contacts, membership(BANDS, ["0-19", "20-64", "65+"]), population)
    meetings = population[:, None] * pooled
    np.testing.assert_allclose(meetings, meetings.T)


def test_pooled_contacts_follow_bernadettes_rule_in_a_worked_example():
    contacts = np.array([[4.0, 1.0, 2.0], [3.0, 6.0, 4.0], [5.0, 9.0, 8.0]])
    members = membership(["0-9", "10-19", "20+"], ["0-19", "20+"])
    pooled = pool_contacts(contacts, members, population=np.array([100, 50]))
    meetings = (100 * 3 + 50 * 7) / 2
    np.testing.assert_allclose(pooled, [[5 + 2, meetings / 100], [meetings / 50, 8]])


def test_sharing_out_react2_keeps_its_total_and_averaging_does_not():
    people = pd.Series([100, 100, 300, 100, 100], index=BANDS)
    published = {"10-39": [80, 40, 120], "40+": [20, 10, 30]}
    table = react2_infections(people, {"groups": ["0-19", "20+"], "react2_infections": published})
    infections = table.groupby("method")["infections"].agg(list)
    assert infections["population_share"] == [20, 80]
    assert infections["authors_weighted_mean"] == [40, 56]
