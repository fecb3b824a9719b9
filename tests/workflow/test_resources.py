import re

import pytest
from dry_runs import EPITIDE, call

from epitide.workflow.costs import Measured
from epitide.workflow.resources import Requests
from epitide.workflow.run import Run
from epitide.workflow.settings import load_settings

_LONG = {"time_limit": 600_000}
_PAPER = load_settings({"scale": "paper"}).resources


@pytest.fixture
def measured(tmp_path):
    (folder := tmp_path / "paper/study").mkdir(parents=True)
    (folder / "costs.csv").write_text(
        "rule,jobs,cpu_seconds,longest_cpu_seconds,peak_mb\n"
        "fit_a,3,900,600,3010\nb,1,30,30,200\ntables_s,1,60,60,1000\n"
    )
    (folder / "jobs.csv").write_text("job,cpu_seconds\nfit-x,600\n")
    return Measured("paper", tmp_path)


def test_a_rule_asks_for_what_it_used_and_a_margin(measured):
    requests, rules = Requests(_PAPER, _PAPER, measured), ("fit_a", "b", "tables_s_x", "unknown")
    assert [requests.memory_mb(rule) for rule in rules] == [4600, 1000, 1500, 4000]
    assert [requests.minutes("fit_a", limit) for limit in (14400, 600)] == [50, 20]
    assert [requests.minutes(rule) for rule in ("b", "unknown")] == [12, 180]


def test_a_changed_job_gets_the_configs_resources_but_no_less_than_it_used(measured):
    requests = Requests(_PAPER, _PAPER, measured)
    assert [requests.memory_mb(rule, changed=True) for rule in ("fit_a", "b")] == [4600, 4000]
    assert (requests.minutes("fit_a", 14400, True), requests.minutes("b", None, True)) == (250, 180)


def test_what_the_user_states_holds_for_every_job(measured):
    requests = Requests(_PAPER.updated(memory_mb=900, batch_minutes=7), _PAPER, measured)
    assert (requests.memory_mb("fit_a"), requests.minutes("b")) == (900, 7)


def test_a_fit_costs_what_it_did_and_a_new_one_the_mean_of_its_rule(measured, tmp_path):
    costs = [measured.seconds("fit_a", tmp_path / f"study/fit-{name}.log") for name in "xy"]
    assert costs == [600, 300] and measured.seconds("fit_b", tmp_path / "fit-y.log") is None


@pytest.mark.slow
def test_a_change_discards_the_measurements_of_the_jobs_that_it_touches_alone(tmp_path):
    def requests(*changes):
        command = (EPITIDE, "run", "-n", "model_expansion", "interventions", "--config")
        said = call(
            tmp_path, *command, "scale=paper", *changes, EPITIDE_MIRROR=str(tmp_path)
        ).stdout
        jobs = re.findall(r"(?s)    output: ([^,\s]+).*?    resources: ([^\n]*)", said)
        return {path: sorted(each.split(", ")) for path, each in jobs}

    for source in load_settings({}).sources:
        (tmp_path / "data/raw").mkdir(parents=True, exist_ok=True)
        (tmp_path / "data/raw" / source).touch()
    before = requests()
    after = requests("seed=1", "model_expansion={fit_samplers: {greece-sbm: {draws: 2000}}}")
    assert len(before) > 100
    changed = {path for path in before if before[path] != after[path]}
    assert changed == {"results/paper/model_expansion/fits/greece-sbm.nc"}


@pytest.mark.parametrize(
    ("study", "changes"),
    [
        ("model_expansion", {"forecast_sampler": _LONG}),
        ("model_expansion", {"exchangeable_sampler": _LONG}),
        ("model_expansion", {"fit_samplers": {"greece-mbm": _LONG}}),
        ("transmission_benchmark", {"authors": {"sampler": _LONG}}),
    ],
)
def test_a_job_may_run_for_as_long_as_any_sampler_of_its_study_allows(study, changes):
    run = Run({study: changes})
    assert run.fit_minutes(run.studies[study]) == 10_010
