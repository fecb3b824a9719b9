"""`released/` has the settings that `epitide rt` wrote at commit 6f143e8, and their counts."""

from pathlib import Path

import pandas as pd
import yaml

from epitide.cli.main import main

SETTINGS = Path(__file__).with_name("released") / "settings.yaml"


def test_the_settings_that_a_release_wrote_still_run_with_the_priors_that_they_state(tmp_path):
    assert main(["rt", "--settings", str(SETTINGS), "--cores", "1", "--out", str(tmp_path)]) == 0
    assert set(pd.read_csv(tmp_path / "rt.csv").group) == {"Bern", "Zürich"}
    old, new = (yaml.safe_load(each.read_bytes()) for each in (SETTINGS, tmp_path / SETTINGS.name))
    assert new["model"]["priors"]["volatility"] == old["model"]["priors"]["volatility"]
    assert new["sampler"] == old["sampler"]
