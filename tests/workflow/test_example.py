"""The example of a user's own model, beside a study's fit from the stock compiler."""

import os

import pandas as pd
import pytest
import xarray as xr
from dry_runs import EPITIDE, call

import epitide
from epitide.home import HOME
from epitide.workflow.grid.model_file import build_from_file

RESULTS = "results/test" if os.environ.get("EPITIDE_MIRROR") else "results/test-simulated"


@pytest.mark.slow
def test_the_example_joins_the_study_and_stock_nutpie_runs_it(tmp_path):
    (tmp_path / "examples").symlink_to(HOME / "examples")
    changes = [
        "scale=test",
        "sampler={compiler: nutpie}",
        "sampling_distribution={distributions: [quasi_poisson]}",
    ]
    changes += ["data=simulated"] * RESULTS.endswith("simulated")
    example = ["--configfile", "examples/own_model/config.yaml"]
    call(tmp_path, EPITIDE, "run", "sampling_distribution", *example, "--config", *changes)

    study = tmp_path / RESULTS / "sampling_distribution"
    fitted = list(pd.read_csv(study / "diagnostics.csv").fit)
    assert fitted == ["quasi_poisson", "authors-quasi_poisson", "user-weekly_seir"]
    for path in study.glob("fits/*.nc"):
        assert epitide.load_fit(path).attrs["compiler"] == "nutpie"
    compared = (
        pd.read_csv(study / "tables/user_models.csv").query("observed == 'cases'").set_index("fit")
    )
    own, theirs = compared.loc["user-weekly_seir"], compared.loc["quasi_poisson"]
    assert own.elpd_gain == pytest.approx(own.elpd_loo - theirs.elpd_loo) and own.coverage_95 > 0.8
    assert "user-weekly_seir" in (study / "report.html").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "def build(data):\n    return data.deaths",
            r"mine\.py, line 2: AttributeError(.|\n)*hold",
        ),
        ("def build(data):\n    return 1 +", r"mine\.py: SyntaxError.*line 2"),
        ("model = None", "needs a function build"),
    ],
)
def test_a_fault_in_a_users_file_is_named_with_its_line(tmp_path, text, message):
    (tmp_path / "mine.py").write_text(text)
    with pytest.raises(epitide.InputError, match=message):
        build_from_file(str(tmp_path / "mine.py"), xr.Dataset(), {})
