import inspect
from io import BytesIO
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import yaml

from epitide.report import theme
from epitide.studies.outbreak_estimators import (
    current_r,
    early_growth,
    figures,
    final_size,
    prevention,
    tracing,
)
from epitide.studies.outbreak_estimators.settings import Settings
from epitide.tables import read_tables, write_tables
from epitide.workflow.claims.findings import claims_of

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"
PAGE = yaml.safe_load((ROOT / "config/studies/outbreak_estimators.yaml").read_text())
TINY = {"epidemics": 100, "branching_processes": 2, "prevention_cases": 1000}
needs_reference = pytest.mark.skipif(not SHARED.exists(), reason="no reference copy")


def study(daily, **settings):
    inputs = SimpleNamespace(seed=0, data=lambda name: {"daily": daily})
    found = current_r.analyse(inputs, window=7)
    for part in (final_size, early_growth, tracing, prevention):
        found |= part.analyse(inputs, Settings(**settings))
    return found


@pytest.fixture(scope="module")
def findings():
    dates = pd.date_range("2020-03-01", periods=40)
    deaths = {"Sweden": np.exp(0.2 * np.arange(40)).round(), "Iceland": 0}
    daily = pd.concat(
        pd.DataFrame({"region": region, "date": dates, "deaths": counts})
        for region, counts in deaths.items()
    )
    return study(daily, epidemics=1000, branching_processes=20, prevention_cases=60_000)


def test_the_page_lists_what_the_study_makes(findings):
    assert set(PAGE["tables"]) == set(findings.tables)
    assert set(PAGE["claims"]) == set(claims_of(findings.claims))
    assert set(PAGE["figures"]) == set(dict(inspect.getmembers(figures, inspect.isfunction)))
    evidence = {claim["evidence"] for claim in PAGE["claims"].values()}
    assert evidence <= {*PAGE["figures"], *PAGE["tables"]}


@needs_reference
def test_the_page_quotes_the_published_claims():
    published = pd.read_csv(SHARED / "claims.csv", index_col=["study", "claim"])
    ours = pd.DataFrame(PAGE["claims"].values(), index=list(PAGE["claims"]))
    columns = ["published", "rule"]
    expected = published.loc["outbreak_estimators"][columns]
    pd.testing.assert_frame_equal(ours[columns], expected, check_names=False)


@needs_reference
def test_the_two_point_rule_gives_the_specified_r0_for_each_country():
    daily = pd.read_csv(SHARED / "data/europe/daily.csv", parse_dates=["date"])
    table = study(daily.rename(columns={"country": "region"}), **TINY).tables["country_r0"]
    austria_to_norway = [2.020, 3.016, 2.631, 3.372, 3.058, 3.783, 2.139]
    spain_to_britain = [3.954, 2.605, 3.094, 2.424, 3.495]
    np.testing.assert_allclose(
        table["two_point_r0"], austria_to_norway + spain_to_britain, atol=1e-3
    )


def test_a_region_without_deaths_has_an_empty_row(findings):
    table = findings.tables["country_r0"].set_index("region")
    assert np.isnan(table.loc["Iceland", "two_point_r0"])
    np.testing.assert_allclose(table.loc["Sweden", "regression_growth"], 0.2, atol=0.005)


def test_the_toy_example_falls_from_one_and_a_half_weeks_to_1_38197(findings):
    toy = findings.tables["toy_example"]
    assert list(toy["infections"][:6]) == [1, 2, 3, 5, 8, 13]
    means = toy.iloc[-1][["forward_mean", "backward_mean", "traced_mean"]]
    np.testing.assert_allclose(means, [1.5, 1.38197, 1.38197], atol=1e-5)


def test_each_tracing_bias_is_the_same_by_formula_and_in_simulation(findings):
    table = findings.tables["tracing_biases"]
    for column in ("mean", "sd", "r0"):
        np.testing.assert_allclose(table[column], table[f"formula_{column}"], rtol=0.01)
    assert (table["r0"][1:] < 0.9 * 2.5).all()


def test_each_correction_restores_r0(findings):
    np.testing.assert_allclose(
        findings.tables["tracing_biases"]["corrected_r0"][1:], 2.5, rtol=0.01
    )


def test_each_measure_does_the_same_by_formula_and_in_simulation(findings):
    table = findings.tables["prevention"]
    for formula, simulated in [("r", "simulated_r"), ("mean_generation_time", "simulated_mean")]:
        assert (abs(table[formula] - table[simulated]) < 4 * table[f"{simulated}_error"]).all()


def test_every_measure_lowers_r_but_only_targeted_ones_shorten_generations(findings):
    table = findings.tables["prevention"].set_index("scenario")
    ratios = (table / table.loc["baseline"]).drop("baseline")
    assert (ratios["r"] < 0.99).all()
    shortened = ratios.index[ratios["mean_generation_time"] < 1 - 1e-9]
    assert list(shortened) == ["isolation", "screening", "tracing", "combined"]


def test_the_final_size_interval_covers(findings):
    assert findings.claims["final_size_interval_covers"].value == pytest.approx(0.95, abs=0.015)


@pytest.fixture(scope="module")
def stored_tables(findings, tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    write_tables(folder, findings.tables)
    return read_tables(list(folder.glob("*.csv")))


@pytest.mark.parametrize("name", PAGE["figures"])
def test_each_figure_draws_from_stored_tables(stored_tables, name):
    with theme.themed():
        figure = getattr(figures, name)(stored_tables)
        figure.savefig(BytesIO(), dpi=30)
    assert all(axes.has_data() for axes in figure.axes)
