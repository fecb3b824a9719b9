import csv
import json
import re
from pathlib import Path

import pytest
import yaml

from epitide.errors import InputError
from epitide.home import HOME, shipped
from epitide.models import families
from epitide.settings import merged
from epitide.workflow.run import Run
from epitide.workflow.settings import as_given, changes_in, load_settings, overrides_in

SHARED_CLAIMS = HOME.parent / "shared/claims.csv"


def grid(**axes):
    return {"transmission_benchmark": {"grids": [{"processes": ["spline"], **axes}]}}


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"sampelr": {}}, "unknown key 'sampelr'. Did you mean 'sampler'"),
        (
            {"models": {"seir": {"priors": {"r0": {"shap": 1}}}}},
            r"models\.seir\.priors\.r0: .*Did you mean 'shape'",
        ),
        (
            {"age_stratified": {"sampler": {"draw": 5}}},
            r"age_stratified\.sampler.*Did you mean 'draws'",
        ),
        ({"sampler": {"chains": 0}}, r"sampler\.chains: 0 is not valid"),
        ({"scale": "quik"}, "Did you mean 'quick'"),
        ({"scale": "paper", "data": "simulated"}, "needs the real data"),
        (grid(solvers=["rk4"]), "Did you mean 'rk45'"),
        (grid(solvers=["bdf"], tolerances=[0]), "tolerances.0: 0 is not valid"),
        (grid(knots=[9]), "no knot set 9"),
        (
            {"transmission_benchmark": {"knot_sets": {1: {"first_knot": 50}}}},
            "first_knot: 50 is not valid",
        ),
        (grid(processes=["splines"]), "Did you mean 'spline'"),
        (
            {"calibration": {"models": {"seir": {"model": {"family": "sier"}}}}},
            "Did you mean 'seir'",
        ),
        ({"interventions": {"scenarios": {"x": {"curfue": 0}}}}, "Did you mean 'curfew'"),
        ({"model_expansion": {"fit_samplers": {"greece_mbm": {}}}}, "names no fit"),
        ({"model_expansion": {"fit_samplers": {"greece-mbm": {"thinn": 2}}}}, "mean 'thin'"),
    ],
)
def test_a_bad_setting_is_named_with_its_nearest_valid_one(overrides, message):
    with pytest.raises(InputError, match=message):
        Run(overrides)


def test_a_fit_of_the_model_expansion_can_have_a_sampler_of_its_own():
    own = {"greece-mbm": {"thin": 7}, "forecast-exchangeable-2021-02-28": {"thin": 9}}
    grid = Run({"model_expansion": {"fit_samplers": own}}).studies["model_expansion"].grid
    cells = [
        grid.fit("mbm"),
        grid.forecast("exchangeable", "2021-02-28"),
        grid.fit("mbm", "austria"),
        grid.fit("mbm", variant="program"),
        grid.forecast("mbm", "2021-02-28"),
    ]
    assert [cell.sampler.thin for cell in cells] == [7, 9, 1, 4, 2]


def test_the_config_shows_the_librarys_defaults():
    assert load_settings({}).models == families.sections()()


def test_a_partial_config_of_the_users_is_laid_over_the_shipped_one(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("seed: 7\nsampler: {chains: 3}\n")
    settings = load_settings({}, tmp_path)
    assert (settings.seed, settings.sampler.chains, settings.sampler.warmup) == (7, 3, 300)


def sampler_from(folder, *contents, **flags):
    files = [folder / f"{number}.yaml" for number in range(len(contents))]
    for file, content in zip(files, contents, strict=True):
        file.write_text(yaml.safe_dump(content))
    return load_settings(overrides_in(as_given(files, flags), files, flags)).sampler


def test_a_whole_config_changes_the_scale_only_where_it_was_edited(tmp_path):
    whole = merged(shipped("config.yaml"), {"scale": "paper", "sampler": {"thin": 7}})
    second = {"yield_to_scale": False, "sampler": {"target_accept": 0.97}}
    found = sampler_from(tmp_path, whole, second, sampler={"draws": 500})
    assert (found.warmup, found.thin, found.target_accept, found.draws) == (900, 7, 0.97, 500)


@pytest.mark.parametrize("whole", [False, True])
@pytest.mark.parametrize(("yields", "warmup"), [(True, 900), (False, 300), (None, 300)])
def test_one_key_and_not_its_size_says_whether_a_file_yields(tmp_path, whole, yields, warmup):
    keys = ["sampler", *["models", "resources"] * whole]
    content = {key: shipped("config.yaml")[key] for key in keys} | {"scale": "paper"}
    content |= {} if yields is None else {"yield_to_scale": yields}
    assert sampler_from(tmp_path, content).warmup == warmup


def test_whether_a_file_yields_is_true_or_false(tmp_path):
    with pytest.raises(InputError, match="yield_to_scale: 'perhaps' is not valid"):
        sampler_from(tmp_path, {"yield_to_scale": "perhaps"})


def test_a_runs_stored_config_repeats_it_even_with_a_quick_value(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    whole, flags = shipped("config.yaml") | {"scale": "paper"}, {"sampler": {"warmup": 300}}
    (run := Run(overrides_in(merged(whole, flags), [], flags))).remember()
    assert (run.settings.sampler.warmup, run.settings.sampler.draws) == (300, 1000)
    files = [run.config_file]
    assert load_settings(overrides_in(as_given(files, {}), files)) == run.settings


def test_a_report_can_name_the_settings_that_are_not_as_shipped():
    def changed(overrides):
        return changes_in(json.loads(Run(overrides).report_job(["age_stratified"]))["config"])

    assert changed({"scale": "paper"}) == changed({"data": "simulated"}) == []
    prior = {"models": {"seir": {"priors": {"r0": {"shape": "40", "rate": 1}}}}}
    assert changed(prior | {"seed": 5}) == ["seed", "models.seir.priors.r0.shape"]


def test_the_conda_environment_has_the_same_pins():
    pins = [
        line for line in (HOME / "envs/requirements.txt").read_text().splitlines() if "==" in line
    ]
    assert (
        yaml.safe_load((HOME / "envs/environment.yaml").read_text())["dependencies"][-1]["pip"]
        == pins
    )


@pytest.mark.skipif(
    not SHARED_CLAIMS.exists(), reason="the reference list of claims is not beside the checkout"
)
def test_claims_have_the_published_values():
    ours = {
        (s.name, name): claim
        for s in Run({}).studies.values()
        for name, claim in s.page.claims.items()
    }
    with Path(SHARED_CLAIMS).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            claim = ours[row["study"], row["claim"]]
            for key in ("published", "published_lower", "published_upper"):
                assert getattr(claim, key) == (float(row[key]) if row[key] else None)


SOURCES = {
    "Bouman et al. 2023": "bouman-2023",
    "Bouranis et al. 2023": "bouranis-2023-slides",
    "Künsch and Sigrist": "kuensch-sigrist",
    "Rehms et al.": "rehms-slides",
    "Britton 2024": "britton-2024-slides",
}


@pytest.mark.skipif(not SHARED_CLAIMS.exists(), reason="the papers are not beside the checkout")
@pytest.mark.parametrize("paper", SOURCES)
def test_the_manual_has_every_numbered_figure_and_table_of_a_paper(paper):
    text = (SHARED_CLAIMS.parent / f"papers/{SOURCES[paper]}.txt").read_text(encoding="utf-8")
    captions = re.findall(r"\b(Fig|Table)(?:ure)? (S?\d+)[.:] ", text)
    captions += [(kind, n) for n, kind in re.findall(r"\b(S\d+) (Fig|Table)\b", text)]
    manual = (HOME / "docs/papers.md").read_text(encoding="utf-8")
    listed = {
        (kind, number)
        for cell in re.findall(rf"^\| {re.escape(paper)}, ([^|]*)", manual, re.MULTILINE)
        for kind, numbers in re.findall(r"(Fig|Table)\w* ((?:S?\d+[A-F]?|, | and )+)", cell)
        for number in re.findall(r"S?\d+", numbers)
    }
    assert set(captions) <= listed
    assert captions or paper == "Britton 2024"  # which numbers none
