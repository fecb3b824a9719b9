"""The code of docs/tutorials/, run as it is written, and what each page says that it shows."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image
from submissions import as_submission, require_valid

from epitide.cli.main import main
from epitide.home import HOME
from epitide.studies.forecast_validation import stand_ins
from epitide.yaml_files import read_yaml

MIRROR = os.environ.get("EPITIDE_MIRROR")
pytestmark = pytest.mark.slow
needs_data = pytest.mark.skipif(not MIRROR, reason="EPITIDE_MIRROR names no copy of the data")


def simulate_downloads(hub):
    content = read_yaml(HOME / "examples/hubs/flusight.yaml")
    for name in ("snapshots", "forecasts"):
        (hub / name).mkdir(parents=True)
    truth = stand_ins.run({"content": content, "origin": "2024-03-02"}, None)
    truth.to_csv(hub / "truth.csv", index=False)
    for day in ("2023-11-18", "2023-12-02", "2023-12-16"):
        truth[truth.date <= day].to_csv(hub / f"snapshots/{day}.csv", index=False)
    for day in ("2023-12-09", "2023-12-23"):
        rows = as_submission(day, ["04", "06"], range(4), "wk inc flu hosp")
        rows.to_csv(hub / f"forecasts/{day}-FluSight-ensemble.csv", index=False)


def follow(name, folder, downloads=True, picture=None, edit=("", "")):
    """Run a page's commands, then its Python, and return all that they printed."""
    text, said = (HOME / f"docs/tutorials/{name}.md").read_text(encoding="utf-8"), ""
    text = text.replace(*edit)
    if not downloads:
        text = re.sub(r"epitide run (.*\\\n)*.*\n", "", text)
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, program in {"sh": ["bash", "-ec"], "python": [sys.executable, "-c"]}.items():
        code = "".join(re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL))
        done = subprocess.run(
            [*program, code], cwd=folder, env=os.environ | path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr[-3000:]
        said += done.stdout + done.stderr
    assert f"]({name}.png)" in text and Image.open(folder / (picture or f"{name}.png")).width > 800
    return said


@needs_data
def test_a_narrower_prior_moves_r0_and_not_ascertainment(tmp_path):
    said = follow("figure", tmp_path, picture="comparison/parameters.png")
    assert "disagrees: quasi_poisson, median of r0" in said
    paper, narrow = (
        pd.read_csv(tmp_path / f"results/{run}/sampling_distribution/tables/parameters.csv").query(
            "fit == 'quasi_poisson'"
        )
        for run in ("quick", "quick-narrow")
    )
    ratios = (narrow["median"] / paper["median"]).groupby(paper.parameter)
    assert ratios.get_group("r0").item() < 0.6
    assert ratios.get_group("ascertainment").between(0.95, 1.05).all()


@needs_data
def test_cantons_get_an_r_and_the_country_turns_in_late_october(tmp_path):
    """To save two minutes, only the country, a large, a middling and a tiny canton are fitted."""
    few = "grep -E 'date|,(CH|ZH|JU|AI)$' counts.csv >few.csv; epitide rt few.csv"
    said = follow("regions", tmp_path, edit=("epitide rt counts.csv", few))
    assert "--count-column entries --group-column geoRegion" in said
    rt = pd.read_csv(tmp_path / "cantons/rt.csv")
    whole = rt[rt.group == "CH"].set_index("date")
    assert pd.read_csv(tmp_path / "counts.csv").group.nunique() == 29 and rt.group.nunique() == 4
    assert whole.lower["2020-10-03"] > 1.3 and whole.upper["2020-10-29"] < 1


@needs_data
def test_a_model_from_the_parts_is_calibrated_and_converges(tmp_path):
    said = follow("own-model", tmp_path)
    assert re.search(r"verdict +passed", said) and "converged" in said.splitlines()


def test_a_hubs_files_lead_to_a_scored_backtest_and_a_valid_submission(tmp_path):
    if not MIRROR:
        simulate_downloads(tmp_path / "data/raw/hubs/flusight")
    said = follow("hub", tmp_path, downloads=bool(MIRROR))

    duels = pd.read_csv(tmp_path / "backtest/against.csv").set_index("against")
    assert duels.forecasts.to_dict() == {"FluSight-ensemble": 16, "No change": 16}
    assert (duels.log_wis < 0.5).all() and "known in advance" not in said
    submission = tmp_path / "2023-12-23-myteam-epitide.csv"
    ours = require_valid(submission, "2023-12-23", "wk inc flu hosp", range(4), {"04", "06"})
    team = next(tmp_path.rglob("2023-12-23-FluSight-ensemble.csv"))
    assert len(ours.drop(columns="value").merge(pd.read_csv(team, dtype=str))) == len(ours)


def test_three_models_are_built_from_components(tmp_path):
    page = (HOME / "docs/components.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    main(["init", "interventions", str(tmp_path / "my-data")])
    said = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True)
    assert re.search(r"verdict +passed", said) and "\nconverged scenario" in said
    assert float(said.split()[-1]) == pytest.approx(0.5, abs=0.1)  # the strike halved the counts
