"""Series that start mid-epidemic, and fits that contradict their priors."""

import numpy as np
import pandas as pd
import pytest
import yaml

import epitide
from epitide.analyses.fit import analysis
from epitide.analyses.fit.inputs import read_inputs
from epitide.analyses.fit.settings import Analysis
from epitide.cli.main import main
from epitide.models.lead_in import without_lead_in

DATES = pd.date_range("2022-01-03", periods=84)
GENERATION, DELAY = [0, 0.2, 0.3, 0.3, 0.2], [0.1, 0.3, 0.3, 0.2, 0.1]
STREAMS = {
    "cases": {"column": "cases", "counts": "daily", "delay": "incubation"},
    "wastewater": {"column": "wastewater", "counts": "concentration", "delay": "incubation"},
}
STEP = np.repeat([1.1, 0.85], 42)


def streams(r, stream, level=3000.0, family="hierarchical"):
    """An analysis of the last 84 days of a deterministic epidemic, in which masks come halfway."""
    infections, rng = [level] * 5, np.random.default_rng(0)
    for each in np.pad(r, (30, 0), "edge"):
        infections.append(each * np.dot(GENERATION[1:], infections[:-5:-1]))
    due = np.convolve(infections, np.convolve(DELAY, DELAY))[: len(infections)][-len(r) :]
    due *= rng.lognormal(0, 0.1, len(r))
    counts = rng.poisson(0.3 * due) if stream == "cases" else due
    delays = {"generation_time": GENERATION, "incubation": DELAY}
    place = {"region": "town", "date": DATES}
    data = {
        "counts": pd.DataFrame(place | {"stream": stream, "count": counts}),
        "covariates": pd.DataFrame(place | {"masks": np.repeat([0, 1], 42)}),
        "population": pd.DataFrame({"region": ["town"], "population": [2e7]}),
        "delays": pd.concat(
            pd.DataFrame({"distribution": name, "weekday": "all", "day": range(5), "weight": each})
            for name, each in delays.items()
        ),
    }
    model = {"family": family, "streams": {stream: STREAMS[stream]}, "measures": ["masks"]}
    return {"data": data, "model": model, "sampler": {"chains": 2, "target_accept": 0.85}}


def template(kind, folder, **changes):
    main(["init", kind, str(folder)])
    given = yaml.safe_load((folder / "analysis.yaml").read_text())
    return given | {"data": {k: folder / file for k, file in given["data"].items()}} | changes


def assembled(given, folder):
    settings, notes = Analysis(**given), []
    inputs = read_inputs(settings.model, settings.data, folder, settings.read, "", notes)
    return analysis._data(inputs.tables, settings.model, settings, notes), " ".join(notes)


@pytest.mark.parametrize(
    ("kind", "start"), [("seir", "2020-04-20"), ("seeiir", "2020-10-12"), ("interventions", "")]
)
def test_only_a_series_that_starts_late_gets_another_start(kind, start, tmp_path):
    given = template(kind, tmp_path)
    assert "under way" not in assembled(given, tmp_path)[1]
    if kind == "interventions":
        given["model"]["measures"], start = ["season"], "2020-03-24"
    assert "under way" in assembled(given | {"view": {"start": start}}, tmp_path)[1]


@pytest.mark.parametrize("family", ["hierarchical", "hierarchical_extended"])
def test_each_region_gets_the_start_that_it_needs(family, tmp_path):
    given = streams(STEP, "cases", family=family)
    new = np.random.default_rng(0).poisson(np.exp(0.08 * np.arange(84)) - 1)
    for name, change in {"counts": {"count": new}, "covariates": {}, "population": {}}.items():
        table = given["data"][name]
        given["data"][name] = pd.concat([table, table.assign(region="village", **change)])
    data, _ = assembled(given, tmp_path)
    assert data.lead_in[0] > 7 and data.lead_in[1] == 0
    assert data.cases.sum() == given["data"]["counts"]["count"].sum()
    shown = without_lead_in(data.cases.to_dataframe().reset_index(), data)
    assert len(shown) == 2 * 84 and shown.cases.notna().all()


@pytest.mark.parametrize("stream", ["cases", pytest.param("wastewater", marks=pytest.mark.slow)])
def test_r_is_recovered_from_the_first_day_of_a_series_that_starts_mid_epidemic(stream):
    results = epitide.fit_analysis(streams(STEP, stream))
    rt = results.tables["rt"]
    assert results.summary[0] == "main: converged." and list(rt.date) == list(DATES)
    np.testing.assert_allclose(rt["median"], STEP, atol=0.04)
    assert ((rt.lower < STEP) & (rt.upper > STEP)).all()
    if stream == "wastewater":  # which says nothing of how many are infected
        assert "infections" not in {*results.tables, *results.tables["forecast"].quantity}
        assert results.tables["relative_infections"]["median"].mean() == pytest.approx(1, abs=0.05)


def test_waves_that_no_measure_explains_are_the_finding(tmp_path):
    waves = np.exp(0.45 * np.sin(np.arange(84) / 7))
    results = epitide.fit_analysis(streams(waves, "wastewater") | {"hubverse": True})
    assert results.summary[0].startswith("main: PRIOR CONFLICT")
    assert results.fits["main"].attrs["status"] != "converged"
    assert all("status" in results.tables[name] for name in ("rt", "effects", "forecast"))
    assert results.withheld == ["town"] and results.tables["forecast_hubverse"].empty
    page = results.save(tmp_path).read_text()
    assert page.split('<p class="warning">')[1].startswith("main: PRIOR CONFLICT")


@pytest.mark.slow
def test_seir_finds_the_same_r_from_a_late_start(tmp_path):
    given = template("seir", tmp_path)
    whole = epitide.fit_analysis(given).tables["rt"]
    late = epitide.fit_analysis(given | {"view": {"start": "2020-04-20"}, "hubverse": True})
    both = late.tables["rt"].merge(whole, on="date", suffixes=("", "_whole"))
    assert late.summary[0] == "main: converged."
    assert both.median_whole.between(both.lower, both.upper).all()
    assert "initial_immune" in set(late.tables["parameters"].parameter)
    assert set(late.tables["forecast_hubverse"].horizon) == {1, 2, 3, 4} and not late.withheld


@pytest.mark.slow
def test_the_extended_model_follows_waves_in_wastewater_whatever_its_unit():
    waves = np.exp(0.3 * np.sin(np.arange(84) / 7))
    given = streams(waves, "wastewater", family="hierarchical_extended")
    given["data"]["counts"]["count"] *= 1e9
    results = epitide.fit_analysis(given)
    rt = results.tables["rt"]
    assert results.summary[0] == "main: converged."
    assert rt.lower.lt(waves).mean() > 0.9 and rt.upper.gt(waves).mean() > 0.9
    assert np.abs(rt["median"] - waves)[:-7].mean() < 0.05
