import pandas as pd
import pytest
import yaml

import epitide
from epitide.analyses.fit.outputs import files_of
from epitide.analyses.fit.settings import Analysis
from epitide.cli.main import main

TINY = {"chains": 2, "warmup": 30, "draws": 20, "target_accept": 0.6, "retry": False}
COMMON = {"forecast", "parameters", "predictive", "predictive_coverage", "sensitivity"}
COMMON |= {"prior_distances"}
TABLES = {
    "seir": {"rt", "infections", "transmission"},
    "seeiir": {"rt", "infections", "transmission", "contact_shifts", "beta_cap"},
    "interventions": {"rt", "infections", "effects", "effect_correlation", "scenarios"},
    "nowcast": {"nowcast", "chain_ladder"},
}


@pytest.mark.parametrize("kind", TABLES)
def test_each_template_fits_as_it_is_written(kind, tmp_path, capsys):
    assert main(["init", kind, str(tmp_path)]) == 0
    assert main(["fit", str(tmp_path / "analysis.yaml")]) == 0
    assert "main: converged" in capsys.readouterr().out
    written = {path.stem for path in tmp_path.glob("results/*.csv")}
    assert written - {"joint_effects"} == COMMON | TABLES[kind]
    foreseen = files_of(Analysis(**yaml.safe_load((tmp_path / "analysis.yaml").read_text())))
    assert set((tmp_path / "results/.written").read_text().split()[1::2]) <= set(foreseen)
    if kind == "seir":
        assert (
            not pd.read_csv(tmp_path / "results/sensitivity.csv")
            .diagnosis.str.contains("conflict")
            .any()
        )
    assert pd.read_csv(tmp_path / "results/predictive_coverage.csv").coverage_95.min() > 0.8
    assert len(pd.read_csv(tmp_path / "results/forecast.csv")) and len(
        pd.read_csv(tmp_path / "results/sensitivity.csv")
    )
    assert ("These are simulated data" in (tmp_path / "results/report.html").read_text()) == (
        kind != "nowcast"
    )


@pytest.fixture
def seir(tmp_path):
    main(["init", "seir", str(tmp_path)])
    analysis = yaml.safe_load((tmp_path / "analysis.yaml").read_text())
    return analysis | {
        "data": {name: pd.read_csv(tmp_path / file) for name, file in analysis["data"].items()},
        "sampler": TINY,
    }


def test_data_frames_variants_and_calibration_work_from_python(seir, tmp_path):
    extra = {
        "variants": {"noisier": {"counts": "negative_binomial"}},
        "calibration_replicates": 2,
        "hubverse": True,
    }
    results = epitide.fit_analysis(seir | extra | {"view": {"end": "2020-09-07"}})
    asked_for = {"variants", "calibration", "calibration_tests", "forecast_hubverse"}
    assert set(results.tables) == COMMON | TABLES["seir"] | asked_for
    assert results.tables["variants"].fit.tolist() == ["main", "noisier"]
    assert results.tables["calibration"].verdict.tolist() == ["inconclusive"]
    assert results.tables["forecast_hubverse"].empty and results.withheld == ["0-59", "60+"]
    assert set(results.tables["forecast"].status) == {"not converged"}
    assert "Do not rely on its numbers" in results.save(tmp_path / "out").read_text()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            lambda a: a["data"]["population"].replace("60+", "old", inplace=True),
            r"0-59, old.*0-59, 60\+",
        ),
        (
            lambda a: a["data"]["serology"].update({"positives": [9999]}),
            "tests 2000.*positives is 9999",
        ),
        (lambda a: a.update(view={"regions": ["x"]}), r"view\.regions: seir has no use"),
        (lambda a: a["data"]["cases"].update({"count": [-4]}), "--negative"),
        (lambda a: a["data"].pop("contacts"), "'contacts' is missing"),
        (lambda a: a["model"].update(proces="gp"), "Did you mean 'process'"),
        (
            lambda a: a.update(variants={"x": {"counts": "poison"}}),
            r"variants\.x, counts.*Did you mean 'poisson'",
        ),
    ],
)
def test_a_faulty_analysis_is_refused_with_its_place(seir, change, message):
    change(seir)
    with pytest.raises(epitide.InputError, match=message):
        epitide.fit_analysis(seir)


def test_init_overwrites_nothing(tmp_path):
    (tmp_path / "cases.csv").write_text("mine")
    assert main(["init", "seir", str(tmp_path)]) == 2
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("file", "spoil", "message"),
    [
        ("counts", lambda t: t[pd.to_datetime(t.date).dt.day_of_week == 0], "one count a week"),
        (
            "counts",
            lambda t: t.assign(count=t.groupby("stream")["count"].cumsum()),
            "running total",
        ),
        ("delays", lambda t: t.assign(weight=t.weight + 0.01), "none on day 0"),
        ("covariates", lambda t: t.assign(reported_share=85), "reported_share is 85"),
    ],
)
def test_streams_that_would_be_misread_are_refused(file, spoil, message, tmp_path):
    main(["init", "interventions", str(tmp_path)])
    spoil(pd.read_csv(tmp_path / f"{file}.csv")).to_csv(tmp_path / f"{file}.csv", index=False)
    with pytest.raises(epitide.InputError, match=message):
        epitide.fit_analysis(tmp_path / "analysis.yaml")


def test_counts_after_the_last_covariates_are_not_dropped_unasked(tmp_path):
    main(["init", "interventions", str(tmp_path)])
    table = pd.read_csv(tmp_path / "covariates.csv")
    table[table.date <= "2020-04-30"].to_csv(tmp_path / "covariates.csv", index=False)
    with pytest.raises(epitide.InputError, match=r"view: \{end: 2020-04-30\}"):
        epitide.fit_analysis(tmp_path)


def test_a_nowcast_that_would_lack_many_late_reports_is_refused():
    events = pd.date_range("2024-01-01", periods=50)
    triangle = pd.concat(
        pd.DataFrame({"event_date": events, "report_date": events.shift(delay), "count": 10})
        for delay in (0, 2, 9)
    )
    model = {"family": "nowcast", "longest_delay": 5, "days": 35}
    given = {"data": {"triangle": triangle}, "model": model, "view": {"end": "2024-02-15"}}
    with pytest.raises(epitide.InputError, match=r"33% of the events.*longest_delay to 9"):
        epitide.fit_analysis(given)


@pytest.mark.parametrize(("line", "sd"), [("", 0.3), ("ifr_sd: 0", 0)])
def test_fatality_ratios_are_uncertain_unless_said_to_be_known(line, sd, tmp_path, monkeypatch):
    def fit(_, spec, *more):
        raise StopIteration(spec)

    main(["init", "seeiir", str(tmp_path)])
    path = tmp_path / "analysis.yaml"
    path.write_text(path.read_text().replace("ifr_sd: 0.3", line))
    monkeypatch.setattr("epitide.models.fitting.fit", fit)
    with pytest.raises(StopIteration) as stopped:
        epitide.fit_analysis(path)
    assert stopped.value.value.ifr_sd == sd
