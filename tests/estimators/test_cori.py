from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from epitide.datasets.classic import OUTBREAKS, outbreak
from epitide.errors import InputError
from epitide.estimators.cori import cori

EPIESTIM = Path(__file__).parents[1] / "data/epiestim.csv"


@pytest.mark.parametrize("name", OUTBREAKS)
def test_cori_matches_epiestim(name):
    cases, serial_interval = outbreak(name)
    ours = cori(cases["cases"], serial_interval).set_index("day")
    theirs = pd.read_csv(EPIESTIM, index_col="outbreak").loc[name].set_index("day")
    np.testing.assert_allclose(ours[theirs.columns], theirs.reindex(ours.index), rtol=0, atol=1e-6)


def test_a_gap_blanks_the_windows_that_hold_it_or_its_infectees():
    incidence = np.full(30, 100.0)
    incidence[15] = np.nan
    estimates = cori(incidence, [0, 0.5, 0.5, 0], window=3).set_index("day")
    assert list(estimates.index[estimates["rate"].isna()]) == [0, 1, 2, *range(15, 20)]


def test_no_cases_leave_the_prior():
    last = cori(np.zeros(20), [0, 1], prior_mean=2, prior_sd=3).iloc[-1]
    assert (last["mean"], last["sd"]) == pytest.approx((2, 3))


@pytest.mark.parametrize(
    ("incidence", "generation_time", "cause"),
    [
        ([1, -2, 3], [0, 1], "Count 2 of the series is -2"),
        ([], [0, 1], "at least 1"),
        ([1, 2, 3], [0.5, 0.5], "day 0"),
        ([1, 2, 3], [0, 2, 3], "sum to 1"),
    ],
)
def test_bad_input_is_refused_with_its_cause(incidence, generation_time, cause):
    with pytest.raises(InputError, match=cause):
        cori(incidence, generation_time)
