"""The commands of docs/tutorial.md: on the mirror if there is one, and otherwise on stand-ins."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from submissions import as_submission, require_valid

from epitide.home import HOME
from epitide.settings import read_yaml
from epitide.studies.forecast_validation import stand_ins

MIRROR = os.environ.get("EPITIDE_MIRROR")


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


@pytest.mark.slow
def test_it_leads_to_a_scored_backtest_and_a_valid_submission(tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (HOME / "docs/tutorial.md").read_text(), re.DOTALL)
    (tmp_path / "examples").symlink_to(HOME / "examples")
    if not MIRROR:
        simulate_downloads(tmp_path / "data/raw/hubs/flusight")
        blocks[0] = blocks[0].splitlines(keepends=True)[0]
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["bash", "-ec", "".join(blocks)]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr[-3000:]

    duels = pd.read_csv(tmp_path / "backtest/against.csv").set_index("against")
    assert duels.forecasts.to_dict() == {"FluSight-ensemble": 16, "No change": 16}
    assert (duels.log_wis < 0.5).all() and "known in advance" not in done.stderr
    submission = tmp_path / "2023-12-23-myteam-epitide.csv"
    ours = require_valid(submission, "2023-12-23", "wk inc flu hosp", range(4), {"04", "06"})
    team = next(tmp_path.rglob("2023-12-23-FluSight-ensemble.csv"))
    assert len(ours.drop(columns="value").merge(pd.read_csv(team, dtype=str))) == len(ours)
