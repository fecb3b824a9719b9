"""Adding a value to an axis of a grid, by the graph of the real Snakemake. Nothing is fitted."""

import json
from pathlib import Path

import pytest
from dry_runs import EPITIDE, call, cells, graph, shipped_jobs

from epitide.errors import InputError
from epitide.workflow.run import Run
from epitide.workflow.settings import load_settings

ADDED = {
    "transmission_benchmark": {"tolerances": 1e-3, "forecasts": {"cutoffs": 30}},
    "model_expansion": {"cutoffs": ["2021-02-14", "2021-02-28"]},  # every scale has the second
    "calibration": {"headline_fits": "renewal/nuts"},
    "renewal": {"step_sds": 0.1},
    "interventions": {"cutoffs": "2020-10-01", "triangles.hus2011.cutoffs": "2011-06-04"},
    "outbreak_estimators": {"cvs": 0.5},
}
ALWAYS = {
    *(f"forecast-{process}-30" for process in ("brownian", "spline", "gp")),
    *(f"forecast-{walks}-2021-02-14" for walks in ("mbm", "exchangeable")),
    *(f"short-{walks}-2021-02-14" for walks in ("mbm", "exchangeable")),
    *("exact-tau0.1", "forecast-2020-10-01", "nowcast-hus2011-2011-06-04"),
}
ADAPTIVE = ("rk45", "ckrk", "adams", "bdf")
TOLERANT = {
    "test": {"spline-k1-ckrk-0.001-w30"},
    "quick": {f"spline-k1-{solver}-0.001-w300" for solver in ADAPTIVE},
    "paper": {
        f"{process}-{solver}-0.001-w{warmup}"
        for process in ("brownian", "spline-k1", "gp-m15-c1.5")
        for solver in ADAPTIVE
        for warmup in (300, 500)
    },
}


def grid_of(study, scale="quick", **added):
    return Run({"scale": scale, study: {"add": added}}).studies[study].grid


@pytest.mark.slow
@pytest.mark.parametrize("scale", TOLERANT)
def test_added_values_make_new_fits_that_figures_show_and_change_no_other(tmp_path, scale):
    before = cells(shipped_jobs(scale))
    after = graph(tmp_path, {"scale": scale} | {name: {"add": ADDED[name]} for name in ADDED})
    assert all(after[path][1] == job for path, job in before.items())
    new = {path for path in after.keys() - before.keys() if "/fits/" in path}
    assert {Path(path).stem for path in new} == ALWAYS | TOLERANT[scale]
    tables = {table for path in after if path.endswith(".png") for table in after[path][2]}
    assert new <= {fit for table in tables for fit in after[table][2]}

    def job_of(table):
        return after[f"results/{scale}/{table}.csv"][1]

    assert "renewal/nuts" in job_of("calibration/tables/sensitivity")["fits"]
    assert job_of("outbreak_estimators/tables/exercises")["given"]["settings"]["cvs"] == [0, 1, 0.5]


@pytest.mark.parametrize(
    ("scale", "added", "expected"),
    [
        ("quick", {"knots": 4}, ["spline-k4-trapezoidal-w300"]),
        ("quick", {"boundaries": 2}, ["gp-m10-c2-trapezoidal-w300"]),
        ("quick", {"solvers": "trapezoidal"}, []),
        ("paper", {"bases": 20}, []),
        ("test", {"bases": 12}, ["gp-m12-c0.8-trapezoidal-w30", "gp-m12-c1.5-trapezoidal-w30"]),
        ("test", {"solvers": "bdf"}, ["spline-k1-bdf-0.0001-w30"]),
    ],
)
def test_a_value_joins_the_blocks_that_name_its_axis_or_else_all_it_affects(scale, added, expected):
    before, after = (
        grid_of("transmission_benchmark", scale, **each).cells() for each in ({}, added)
    )
    assert before.keys() <= after.keys() and sorted(after.keys() - before.keys()) == expected


def test_a_shorter_warm_up_takes_no_cell_out_of_the_tuning_figure():
    study, rule = "transmission_benchmark", "tables_transmission_benchmark_tuning_cells"
    before, after = (
        Run({study: {"add": added}}).studies[study].summaries[rule].fits
        for added in ({}, {"warmups": 100})
    )
    assert after == before and "spline-k3-trapezoidal-w300" in after


def test_a_hubs_origin_joins_a_sample_unless_that_has_all():
    def origins(scale, **added):
        return list(map(str, grid_of("forecast_validation", scale, **added).origins("europe")))

    added = {"sample": {"origins": {"europe": origins("paper")[0]}}}
    assert origins("quick", **added) == [origins("paper")[0], "2021-07-26", "2021-11-15"]
    assert origins("paper", **added) == origins("paper")


def test_what_each_layer_adds_is_kept(tmp_path):
    (tmp_path / "config/studies").mkdir(parents=True)
    (tmp_path / "config/studies/renewal.yaml").write_text("settings: {add: {step_sds: 0.2}}")
    for name, value in {"config/config.yaml": 0.3, "more.yaml": 0.4}.items():
        (tmp_path / name).write_text(json.dumps({"renewal": {"add": {"step_sds": [value]}}}))
    options = ["--configfile", "more.yaml", "--config", "renewal={add: {step_sds: 0.5}}"]
    said = call(tmp_path, EPITIDE, "run", "renewal", "--summary", *options, "data=real").stdout
    assert all(f"fits/exact-tau{sd}.nc" in said for sd in (0.01, 0.05, 0.2, 0.3, 0.4, 0.5))


@pytest.mark.parametrize(
    ("study", "added", "message"),
    [
        ("transmission_benchmark", {"tolerance": 1}, "no axis 'tolerance'. Did you mean 'toler"),
        ("transmission_benchmark", {"solvers": "rk4"}, r"add\.solvers.*Did you mean 'rk45'"),
        ("renewal", {"low_counts": "2020-01-01"}, "no axis 'low_counts'.*Valid: step_sds"),
        ("renewal", [0.1], "expected 'axis: value'"),
        ("age_stratified", {"groups": 1}, "This study has none"),
        ("forecast_validation", {"ablation.origins.europe": "2021-07-26"}, "thins the origins"),
    ],
)
def test_a_wrong_axis_or_value_is_refused(study, added, message):
    with pytest.raises(InputError, match=message):
        load_settings({"scale": "paper", study: {"add": added}})
