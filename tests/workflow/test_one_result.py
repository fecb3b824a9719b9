"""What one figure, table or claim costs, by the graph of the real Snakemake. Nothing is fitted."""

import re
from fnmatch import fnmatchcase
from pathlib import Path

import pandas as pd
import pytest
from dry_runs import graph

from epitide.home import HOME
from epitide.workflow.claims.inputs import Inputs

PAPER = "results/paper"
GREECE = "greece-sbm greece-mbm greece-exchangeable"
ONE_CELL_EACH = " ".join(
    f"{process}-trapezoidal-w300" for process in ("brownian", "spline-k1", "gp-m15-c1.5")
)
# The fits and batches that each row of docs/papers.md shows. A pattern after ! leaves some out.
SHOWN = {
    "sampling_distribution": {"posterior_predictive": "poisson quasi_poisson negative_binomial"},
    "transmission_benchmark": {
        "fits transmission ascertainment": ONE_CELL_EACH,
        "authors_transmission": "authors-brownian-trapezoidal authors-*-k1-ckrk authors-*1.5-ckrk",
        "efficiency": "*-w[0-9]*",
        "solvers": "*brownian-*-w* *spline-k1-*-w* *gp-m15-c1.5-*-w*",
        "tuning": "*spline-*-trapezoidal-w300 *gp-*-trapezoidal-w300",
    },
    "model_expansion": {
        "table_1 deaths": "greece-sbm greece-mbm",
        "contacts transmission": GREECE,
        "effective_r": f"{GREECE} austria-*",
        "reporting_ratio": "greece-mbm",
    },
    "external_validation": {"react2": "england england-*"},
    "age_stratified": {
        "geneva_fit geneva_transmission geneva_ascertainment": "geneva",
        "simulated_fit simulated_transmission simulated_ascertainment": "simulated",
        "survey_counts contacts": "",
    },
    "interventions": {
        "europe_effects": "europe europe-symmetric",
        "europe_countries": "europe",
        "bavaria_streams bavaria_reporting bavaria_traces": "bavaria",
        "bavaria_effects": "bavaria extended-bavaria",
        "forecasts": "forecast-*",
        "held_out_forecasts": "backtest-bavaria-*",
        "nowcasts": "nowcast-*",
        "pooled_effects": "pooled",
        "countries_effects": "extended-countries",
        "outlook_streams": "outlook",
        "simulation": "simulation-*",
    },
    "outbreak_estimators": {
        "final_size country_r0 toy_example tracing_biases current_r prevention isolation": "",
        "stale_generation_time exercises prevention_on_slides": "",
    },
    "renewal": {
        "growth_curve decomposition window_smoothing weekday_effects": "",
        "switzerland": "exact",
        "step_sd": "exact exact-tau*",
        "smoothing": "exact exact-loess",
        "simulation_design": "truth",
        "simulated_examples sequential_examples": "truth simulation-000",
        "more_examples more_sequential_examples": "truth simulation-000 simulation-005",
        "accuracy sequential_accuracy table_1": "truth simulation-*",
        "windows deconvolution": "sequential-window",
        "stitched": "exact sequential-window",
        "hindsight_windows": "sequential-hindsight",
        "revisions earlier_revisions later_revisions predictions": "sequential-*",
    },
}
CLAIMS = {
    "model_expansion/claims/criteria_tie.csv": "greece-sbm greece-mbm",
    "interventions/claims/lockdown_effect.csv": "europe",
    "calibration/claims/control_flagged.csv": "negative_control-*",
    "forecast_validation/claims/europe_wis_ensemble.csv": "*-default *-default_scores",
}
ROWS = re.findall(
    r"results/quick/(\w+/(?:figures|tables)/\S+?\.(?:png|csv))",
    (HOME / "docs/papers.md").read_text(encoding="utf-8"),
)


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    targets = ["all", *(f"{PAPER}/{claim}" for claim in CLAIMS)]
    return graph(tmp_path_factory.mktemp("paper"), {"scale": "paper"}, targets)


def is_sampled(path):
    return Path(path).parent.name in ("fits", "batches")


def scheduled(found, path):
    """The fits and batches behind a file."""
    inputs = found[path][2] if path in found else []
    return {path for _ in range(is_sampled(path))}.union(
        *(scheduled(found, each) for each in inputs)
    )


def chosen(found, study, patterns):
    def matches(path, some):
        return any(fnmatchcase(Path(path).stem, each) for each in some)

    own = [path for path in found if path.startswith(f"{PAPER}/{study}/") and is_sampled(path)]
    wanted, unwanted = (re.findall(rf"(?:^| ){mark}([^! ]+)", patterns) for mark in ("", "!"))
    return {path for path in own if matches(path, wanted) and not matches(path, unwanted)}


def test_each_row_of_the_manual_schedules_just_the_fits_that_it_shows(paper):
    assert len(ROWS) >= 56
    for row in ROWS:
        study, name = Path(row).parts[0], Path(row).stem
        (patterns,) = (fits for names, fits in SHOWN[study].items() if name in names.split())
        assert scheduled(paper, f"{PAPER}/{row}") == chosen(paper, study, patterns), row


@pytest.mark.parametrize(("claim", "patterns"), CLAIMS.items())
def test_one_claim_schedules_just_its_evidence(paper, claim, patterns):
    behind = scheduled(paper, f"{PAPER}/{claim}")
    assert behind and behind == chosen(paper, Path(claim).parts[0], patterns)


def test_every_claim_has_one_job_and_verdicts_and_figures_read_no_fit(paper):
    for path, (_, job, inputs) in paper.items():
        if job.get("kind") == "figures":
            assert {Path(each).parent.name for each in inputs} == {"tables"}, path
        if job.get("kind") == "claims":
            assert {Path(each).parent.name for each in inputs} == {"estimates"}, path
            patterns = [paper[each][1]["claims"] for each in inputs]
            for claim, entry in job["claims"].items():
                makers = [some for some in patterns if any(fnmatchcase(claim, p) for p in some)]
                assert 1 <= len(makers) <= max(1, len(entry["readings"])), claim


def test_no_jobs_parameters_say_where_epitide_is_installed(paper):
    """Such a job would be run again in every other clone."""
    assert not [path for path, (_, job, _) in paper.items() if str(HOME) in str(job)]


@pytest.mark.slow
def test_a_setting_or_a_wording_changes_only_the_jobs_that_read_it(paper, tmp_path):
    (tmp_path / "config/studies").mkdir(parents=True)
    (tmp_path / "config/studies/renewal.yaml").write_text(
        "tables: {table_1: {caption: Errors.}}\nclaims: {exact_rmse_r: {statement: It is small.}}\n"
    )
    changes = {"renewal": {"bootstrap": 50}, "outbreak_estimators": {"epidemics": 500}}
    after = graph(tmp_path, {"scale": "paper", **changes})
    changed = {rule for path, (rule, job, _) in after.items() if job != paper[path][1]}
    assert {rule for rule in changed if rule.startswith(("fit_", "tables_", "figures_"))} == {
        "tables_renewal_baselines",
        "tables_renewal_claims",
        "tables_outbreak_estimators_final_size",
    }


def test_a_job_can_read_only_what_it_declares_and_knows_what_it_left_unread(tmp_path):
    paths = [str(tmp_path / f"{name}.csv") for name in ("a-1", "b-1")]
    for path in paths:
        pd.DataFrame({"value": [1]}).to_csv(path, index=False)
    inputs = Inputs(0, fit_files={"a-1": "a-1.nc"}, batch_files=paths, patterns=["a-*", "b-*"])
    assert len(inputs.batches("a-*")) == 1 and inputs.unread() == ["a-1.nc", paths[1]]
    for read in (inputs.fit, inputs.names, inputs.batches, inputs.data, inputs.table):
        with pytest.raises(LookupError, match="not declared"):
            read("*-1")
