import pytest

from epitide.workflow.resources import Requests
from epitide.workflow.run import Run
from epitide.workflow.settings import load_settings

_LONG = {"time_limit": 600_000}


@pytest.fixture
def reference(tmp_path):
    (folder := tmp_path / "paper/study").mkdir(parents=True)
    (folder / "costs.csv").write_text(
        "rule,longest_cpu_seconds,peak_mb\nfit_a,600,3010\nb,30,200\n"
    )
    return tmp_path


def test_a_rule_asks_for_what_it_used_and_a_margin(reference):
    requests = Requests(load_settings({"scale": "paper", "seed": 1}), reference)
    assert [requests.memory_mb(rule) for rule in ("fit_a", "b", "unknown")] == [4600, 1000, 4000]
    assert [requests.minutes("fit_a", limit) for limit in (14400, 600)] == [50, 20]
    assert [requests.minutes(rule) for rule in ("b", "unknown")] == [12, 180]


@pytest.mark.parametrize("change", [{"sampler": {"draws": 9999}}, {"resources": {"threads": 2}}])
def test_other_settings_get_the_configs_resources(reference, change):
    requests = Requests(load_settings({"scale": "paper", **change}), reference)
    assert (requests.memory_mb("fit_a"), requests.minutes("fit_a", 14400)) == (4000, 250)


@pytest.mark.parametrize(
    ("study", "changes"),
    [
        ("model_expansion", {"forecast_sampler": _LONG}),
        ("model_expansion", {"exchangeable_sampler": _LONG}),
        ("model_expansion", {"fit_samplers": {"greece-mbm": _LONG}}),
        ("transmission_benchmark", {"longer": [{"processes": ["gp"], "sampler": _LONG}]}),
    ],
)
def test_a_job_may_run_for_as_long_as_any_sampler_of_its_study_allows(study, changes):
    assert Run({study: changes}).studies[study].fit_minutes() == 10_010
