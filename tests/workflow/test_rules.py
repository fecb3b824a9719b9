"""The grid and the ways to start the workflow, through the real Snakemake. Nothing is fitted."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from dry_runs import EPITIDE, PAPER_FITS, SNAKEFILE, SNAKEMAKE, call, cells, jobs, shipped_jobs

from epitide.home import HOME
from epitide.workflow.settings import ALL, load_settings

pytestmark = pytest.mark.xdist_group("rules")  # so that one process makes the shared dry runs

BENCHMARK = "results/quick/transmission_benchmark/fits"
SIMULATED = "results/quick/data/simulated_streams/counts.csv"  # needs no download


@pytest.fixture(scope="module")
def quick():
    return shipped_jobs("quick")


def count_of_fits(summary, scale):
    return len(re.findall(rf"^results/{scale}/\w+/fits/", summary.stdout, re.MULTILINE))


def test_each_study_has_a_file_of_documented_rules(tmp_path):
    listed = call(tmp_path, EPITIDE, "run", "--list-rules").stdout
    assert not re.findall(r"^\w+$", listed, re.MULTILINE)  # a name with no description after it
    for study in ALL:
        assert f"rule tables_{study}:" in (HOME / f"workflow/rules/{study}.smk").read_text()


def test_the_paper_scale_has_the_78_main_cells_and_the_knot_and_basis_grids(tmp_path):
    found = cells(jobs(tmp_path, {"scale": "paper"}, ["transmission_benchmark"]))
    fits = {Path(path).stem: job["fit"] for path, job in found.items() if "/fits/" in path}
    grid = {name: fit for name, fit in fits.items() if re.search(r"-w\d+$", name)}
    main = [name for name in grid if name.startswith(("brownian", "spline-k1", "gp-m15-c1.5"))]
    assert (len(main), len(set(map(json.dumps, grid.values())))) == (78, 78 + 4 + 32)
    lengths = {(fit["sampler"]["draws"], fit["sampler"]["thin"]) for fit in grid.values()}
    assert lengths == {(250, 1)}
    quick, strict = (load_settings({"scale": each}).sampler.criteria for each in ("quick", "paper"))
    assert all(fit["sampler"]["criteria"] == quick.model_dump() for fit in grid.values())
    assert load_settings({}).transmission_benchmark.strict_criteria == strict
    assert fits["authors-brownian-trapezoidal"]["sampler"]["criteria"] == strict.model_dump()


def test_the_authors_trapezoidal_rule_alone_starts_a_week_late_unless_starts_are_swapped(quick):
    def model(name):
        return quick[f"{BENCHMARK}/{name}.nc"][1]["fit"]["model"]

    starts = [
        model(f"{start}-spline-k1-{solver}")["start_week"]
        for start in ("authors", "swapped")
        for solver in ("trapezoidal", "ckrk")
    ]
    assert starts == [1, 0, 0, 1] and model("spline-k1-trapezoidal-w300")["start_week"] == 0
    view = quick[f"{BENCHMARK}/surveyed-brownian-trapezoidal.nc"][1]["fit"]["view"]
    assert view["period_starts"] == ["2020-07-13"]  # the Monday after the first serosurvey
    gp = model("authors-gp-m10-c0.8-trapezoidal")
    assert (gp["process"], gp["priors"]["r0"]["rate"]) == ("logistic_gp", 5)
    assert (gp["logistic_gp"]["basis"], gp["logistic_gp"]["boundary"]) == (10, 0.8)


def test_the_paper_scale_holds_windows_of_real_counts_to_the_criteria_of_its_fits(tmp_path):
    found = cells(jobs(tmp_path, {"scale": "paper"}, ["renewal"]))
    criteria = found["results/paper/renewal/fits/exact.nc"]["fit"]["sampler"]["criteria"]
    windows = [job["batch"]["task"] for path, job in found.items() if "/sequential-" in path]
    assert [task["sampler"]["criteria"] for task in windows] == [criteria] * 2


def test_a_cell_that_the_config_does_not_list_is_built_from_its_name(tmp_path, quick):
    names = ["gp-m12-c2-bdf-3e-07-w77", "spline-k5-trapezoidal-w40"]
    targets = [f"{BENCHMARK}/{name}.nc" for name in names]
    targets += ["results/quick/model_expansion/fits/austria-sbm-by_infector.nc"]
    assert not set(targets) & set(quick)
    found = jobs(tmp_path, {}, targets)
    gp, spline, austria = (found[target][1]["fit"] for target in targets)
    solver = gp["model"]["solver"]
    assert (gp["model"]["gp"]["basis"], gp["model"]["gp"]["boundary"]) == (12, 2)
    assert (solver["method"], solver["tolerance"], gp["sampler"]["warmup"]) == ("bdf", 3e-7, 77)
    assert spline["model"]["spline"]["spacing"] == 8
    assert (austria["model"]["walks"], austria["model"]["by_infector"]) == ("sbm", True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([f"{BENCHMARK}/brownian-rk4-0.001-w300.nc"], "Did you mean 'rk45'"),
        (
            ["--config", "calibration={headline_fits: [renewal/nuts-rav2]}"],
            "Did you mean 'renewal/nuts-raw'",
        ),
        (
            ["--config", "renewal={user_models: {x: {file: absent.py, beside: nuts}}}"],
            "there is no absent.py",
        ),
    ],
)
def test_an_invalid_cell_is_named_without_a_traceback(tmp_path, arguments, message):
    said = call(tmp_path, *SNAKEMAKE, "-s", SNAKEFILE, "-n", "all", *arguments, status=1)
    assert message in said.stdout + said.stderr and "Traceback" not in said.stdout + said.stderr


def test_one_more_tolerance_or_more_replicates_add_jobs_and_change_none(tmp_path, quick):
    (tmp_path / "config/studies").mkdir(parents=True)
    text = (HOME / "config/studies/transmission_benchmark.yaml").read_text()
    edited = text.replace("tolerances: [1.0e-4]}", "tolerances: [1.0e-4, 1.0e-3]}")
    (tmp_path / "config/studies/transmission_benchmark.yaml").write_text(edited)
    after = cells(jobs(tmp_path, {"calibration": {"models": {"seir": {"replicates": 80}}}}))
    added = {Path(path).stem for path in after.keys() - cells(quick).keys()}
    assert added == {
        "spline-k1-adams-0.001-w300",
        "spline-k1-bdf-0.001-w300",
        "seir-0050",
        "seir-0075",
    }
    assert all(after[path] == job for path, job in cells(quick).items())


def test_changing_one_prior_changes_only_the_jobs_that_use_it(tmp_path, quick):
    after = cells(jobs(tmp_path, {"models": {"seeiir": {"priors": {"volatility": {"sd": 2}}}}}))
    changed = {path for path, job in cells(quick).items() if after[path] != job}
    users = {path for path in after if "model_expansion" in path or "/england" in path}
    assert changed == {path for path in users if "-xgp" not in path}  # which has its own prior


@pytest.mark.slow
@pytest.mark.parametrize("library", ["pymc", "pytensor", "nutpie", "numba"])
def test_upgrading_a_library_changes_every_job_that_samples(tmp_path, quick, library):
    (tmp_path / f"{library}-99.dist-info").mkdir()
    (tmp_path / f"{library}-99.dist-info/METADATA").write_text(f"Name: {library}\nVersion: 99\n")
    after = jobs(tmp_path, {}, PYTHONPATH=str(tmp_path))
    assert all(after[path][1] != job for path, job in cells(quick).items())
    assert after[SIMULATED] == quick[SIMULATED]


def test_a_whole_config_does_not_undo_the_paper_scale(tmp_path):
    whole = (HOME / "config/config.yaml").read_text().replace("scale: quick", "scale: paper")
    (tmp_path / "whole.yaml").write_text(whole)
    command = (*SNAKEMAKE, "-s", SNAKEFILE, "all", "--summary", "--configfile", "whole.yaml")
    assert count_of_fits(call(tmp_path, *command), "paper") == PAPER_FITS


def test_as_a_module_it_has_its_default_target_and_the_chosen_scale(tmp_path):
    """As snakedeploy sets it up: a copy of config/, and a Snakefile that passes it on."""
    shutil.copytree(HOME / "config", tmp_path / "config")
    (tmp_path / "Snakefile").write_text(
        'configfile: "config/config.yaml"\n'
        f"module epitide:\n    snakefile: {str(SNAKEFILE)!r}\n    config: config\n"
        "use rule * from epitide\n"
    )
    assert "results/quick/report.html" in call(tmp_path, *SNAKEMAKE, "--summary").stdout
    assert (
        count_of_fits(
            call(tmp_path, *SNAKEMAKE, "all", "--summary", "--config", "scale=paper"), "paper"
        )
        == PAPER_FITS
    )
    call(tmp_path, *SNAKEMAKE, SIMULATED)
    assert (tmp_path / SIMULATED).exists()


@pytest.mark.slow
@pytest.mark.parametrize("snakefile", ["Snakefile", "workflow/Snakefile"])
def test_both_entry_points_build_the_core_by_default(tmp_path, snakefile):
    summary = call(tmp_path, *SNAKEMAKE, "-s", HOME / snakefile, "--summary").stdout
    assert "quick/calibration/report.html" in summary and "renewal/report" not in summary


@pytest.mark.slow
@pytest.mark.parametrize("flag", ["--rulegraph", "--dag", "--summary", "--list-rules"])
def test_what_snakemake_prints_is_left_alone(tmp_path, flag):
    (tmp_path / "results/quick").mkdir(parents=True)
    for name in ("report.html", "claims.csv"):
        (tmp_path / "results/quick" / name).touch()
    said = call(tmp_path, EPITIDE, "run", flag, "--config", "data=real").stdout
    assert "fit" in said and "Report:" not in said and "Claims:" not in said


def test_the_manuals_rule_graph_is_the_workflows(tmp_path):
    graph = call(tmp_path, *SNAKEMAKE, "-s", SNAKEFILE, "--rulegraph").stdout
    rules = set(re.findall(r'label = "(\w+)"', graph))
    drawn = set(re.findall(r">(\w+)</text>", (HOME / "docs/rulegraph.svg").read_text()))
    assert drawn == rules


@pytest.mark.slow
def test_a_python_under_a_folder_with_a_space_runs_the_rules(tmp_path):
    (tmp_path / "my files").mkdir()
    (tmp_path / "my files/venv").symlink_to(sys.prefix)
    python = tmp_path / "my files/venv/bin/python"
    call(tmp_path / "my files", python, "-m", "snakemake", "-c1", "-s", SNAKEFILE, SIMULATED)
    assert (tmp_path / "my files" / SIMULATED).exists()


def test_two_runs_started_together_install_once(tmp_path):
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(HOME / name, tmp_path / name)
    (python := tmp_path / "python").write_text(  # its environments take a second, and hold stubs
        f'#!/bin/sh\n[ "$1" = -c ] && exec "{sys.executable}" "$@"\n'
        "echo >>installations; rm -rf .venv; sleep 1; mkdir -p .venv/bin\n"
        "for name in python uv epitide; do\n"
        "  printf '#!/bin/sh\\n' >.venv/bin/$name; chmod +x .venv/bin/$name\ndone\n"
    )
    python.chmod(0o755)
    runs = [
        subprocess.Popen([tmp_path / "run"], env=os.environ | {"PYTHON": str(python)})
        for _ in range(2)
    ]
    assert [each.wait() for each in runs] == [0, 0]
    assert (tmp_path / "installations").read_text() == "\n"


def test_run_says_which_pythons_it_needs_if_given_another(tmp_path):
    for name in ("run", "pyproject.toml", "envs/requirements.txt"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(HOME / name, tmp_path / name)
    (python := tmp_path / "python").write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -c "import sys; sys.version_info = 3, 14, 0; $2"\n'
    )
    python.chmod(0o755)
    variables = os.environ | {"PYTHON": str(python)}
    done = subprocess.run([tmp_path / "run"], env=variables, capture_output=True, text=True)
    assert done.returncode == 1 and "Python 3.12 or 3.13" in done.stderr
    assert not (tmp_path / ".venv").exists()
