import csv
import json
from pathlib import Path

import pytest
import yaml

from epitide.errors import InputError
from epitide.fingerprint import _read
from epitide.grid.study import Models
from epitide.workflow.run import Workflow
from epitide.workflow.settings import HOME, load_settings

SHARED_CLAIMS = HOME.parent / "shared/claims.csv"


def jobs(overrides):
    studies = Workflow(overrides, ["all"]).studies.values()
    fits = {f"{s.name}/{name}": s.fit_job(name) for s in studies for name in s.plan.fits}
    return fits | {
        f"{s.name}/{name}": s.batch_job(name) for s in studies for name in s.plan.batches
    }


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
        ({"interventions": {"scenarios": {"x": {"curfue": 0}}}}, "Did you mean 'curfew'"),
    ],
)
def test_a_bad_setting_is_named_with_its_nearest_valid_one(overrides, message):
    with pytest.raises(InputError, match=message):
        Workflow(overrides)


def test_the_config_shows_the_librarys_defaults():
    assert load_settings({}).models == Models()


def test_a_partial_config_of_the_users_is_laid_over_the_shipped_one(tmp_path):
    (tmp_path / "config").mkdir()
    (tmp_path / "config/config.yaml").write_text("seed: 7\nsampler: {chains: 3}\n")
    settings = load_settings({}, tmp_path)
    assert (settings.seed, settings.sampler.chains, settings.sampler.warmup) == (7, 3, 300)


def test_the_paper_scale_has_the_78_main_cells_and_the_knot_and_basis_grids():
    fits = Workflow({"scale": "paper"}).studies["transmission_benchmark"].plan.fits
    cells = [name for name in fits if not name.startswith("forecast")]
    main = [name for name in cells if name.startswith(("brownian", "spline-k1", "gp-m15-c1.5"))]
    assert (len(main), len(cells)) == (78, 78 + 4 + 32)
    assert len({fits[name].model_dump_json() for name in cells}) == len(cells)


def test_the_quick_scale_covers_each_process_solver_and_tolerance():
    models = [
        fit.model for fit in Workflow({}).studies["transmission_benchmark"].plan.fits.values()
    ]
    assert len({model.process for model in models}) == 3
    assert len({model.solver.method for model in models}) == 5
    assert {model.solver.tolerance for model in models if model.solver.method == "ckrk"} == {
        1e-4,
        1e-5,
        1e-6,
    }


def test_changing_one_prior_changes_only_the_jobs_that_use_it():
    before, after = jobs({}), jobs({"models": {"seeiir": {"priors": {"volatility": {"sd": 2}}}}})
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {
        name
        for name in before
        if name.startswith(("model_expansion", "external_validation/england"))
    }


def test_more_replicates_add_batches_and_change_none():
    before, after = jobs({}), jobs({"calibration": {"models": {"seir": {"replicates": 110}}}})
    assert before.items() < after.items()
    assert len(after) == len(before) + 3


def test_every_fit_has_a_seed_of_its_own():
    seeds = [job["seed"] for job in map(json.loads, jobs({}).values()) if "fit" in job]
    assert len(set(seeds)) == len(seeds)


def test_no_fit_depends_on_the_code_of_a_figure():
    seen, waiting = (
        set(),
        [
            "epitide.steps.fit",
            "epitide.steps.batch",
            "epitide.studies.batches.replicates",
            "epitide.models.seir",
        ],
    )
    while waiting:
        seen.add(module := waiting.pop())
        waiting += set(_read(module)[1]) - seen
    assert "epitide.kernels.runge_kutta" in seen
    assert not [module for module in seen if ".figures" in module or ".report" in module]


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
def test_claims_have_the_reference_values_and_rules():
    ours = {
        (s.name, name): claim
        for s in Workflow({}).studies.values()
        for name, claim in s.page.claims.items()
    }
    with Path(SHARED_CLAIMS).open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            claim = ours.pop((row["study"], row["claim"]))
            assert claim.rule == row["rule"]
            for key in ("published", "published_lower", "published_upper"):
                assert getattr(claim, key) == (float(row[key]) if row[key] else None)
    assert not ours
