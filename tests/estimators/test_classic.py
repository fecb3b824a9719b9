from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from epitide.datasets.classic import OUTBREAKS, example_path, hus_triangle, outbreak
from epitide.errors import InputError
from epitide.parts.delays import mean_delay

REFERENCE = Path(__file__).parents[3] / "shared/data/classic"
needs_reference = pytest.mark.skipif(not REFERENCE.exists(), reason="no reference copy")


@pytest.mark.parametrize(
    ("name", "days", "mean"),
    [
        ("flu1918", 92, 2.6),
        ("flu2009", 32, 2.6),
        ("sars2003", 107, 8.4),
        ("measles1861", 48, 14.9),
        ("smallpox1972", 57, 22.4),
    ],
)
def test_outbreaks_are_as_epiestim_documents_them(name, days, mean):
    cases, serial_interval = outbreak(name)
    assert list(cases["date"]) == list(pd.date_range(cases["date"][0], periods=days))
    assert mean_delay(serial_interval) == pytest.approx(mean, abs=0.1)


@needs_reference
@pytest.mark.parametrize("name", OUTBREAKS)
def test_outbreaks_equal_an_independent_extraction(name):
    cases, serial_interval = outbreak(name)
    incidence = pd.read_csv(REFERENCE / "incidence.csv", index_col="outbreak").loc[name]
    intervals = pd.read_csv(REFERENCE / "serial_intervals.csv", index_col="outbreak").loc[name]
    np.testing.assert_array_equal(cases["cases"], incidence["cases"])
    np.testing.assert_allclose(serial_interval, intervals["probability"], atol=1e-12)


@needs_reference
def test_the_triangle_equals_an_independent_extraction():
    reference = pd.read_csv(REFERENCE / "hus_o104_triangle.csv", parse_dates=[0, 1])
    assert hus_triangle().to_numpy().tolist() == reference.to_numpy().tolist()


def test_the_triangle_holds_630_cases_reported_within_15_days():
    triangle = hus_triangle()
    assert triangle["count"].sum() == 630
    assert (triangle["report_date"] - triangle["event_date"]).dt.days.between(0, 15).all()


@pytest.mark.parametrize("load", [example_path, outbreak])
def test_a_misspelt_name_gets_a_suggestion(load):
    with pytest.raises(InputError, match="Did you mean 'sars2003'"):
        load("sars")
