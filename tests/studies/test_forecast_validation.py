"""The study of the hubs: its scoring against their own figures, and what each job may read."""

import os
from pathlib import Path

import pandas as pd
import pytest

from epitide.analyses.backtest.observed import observed, read_truth
from epitide.analyses.backtest.rivals import rivals
from epitide.analyses.backtest.scoring import compared, scored
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.options import Options
from epitide.analyses.rt.schedule import Schedule
from epitide.errors import InputError
from epitide.workflow.run import Run

MIRROR = os.environ.get("EPITIDE_MIRROR")
# Over the hub's baseline: forecasts, WIS, log WIS, and coverage. They were computed apart from
# Epitide, from the same files.
TEAMS = {
    "flusight": {
        "FluSight-ensemble": (5614, 0.660, 0.665, 0.52, 0.89),
        "UMass-flusion": (5406, 0.622, 0.640, 0.52, 0.91),
        "cfarenewal-cfaepimlight": (3086, 0.906, 0.919, 0.45, 0.94),
        "CFA_Pyrenew-Pyrenew_H_Flu": (874, 0.692, 0.801, 0.50, 0.95),
    },
    "europe": {
        "EuroCOVIDhub-ensemble": (2813, 0.696, 0.646, 0.39, 0.78),
        "epiforecasts-EpiNow2": (2572, 0.942, 1.099, 0.41, 0.75),
    },
}


@pytest.fixture(scope="module")
def grid():
    return Run({"scale": "paper"}).studies["forecast_validation"].grid


@pytest.mark.slow
@pytest.mark.skipif(not (MIRROR and Path(MIRROR).is_dir()), reason="EPITIDE_MIRROR is no folder")
@pytest.mark.parametrize("name", TEAMS)
def test_the_scoring_reproduces_the_teams_table(grid, name):
    entry, archive = grid.settings.hubs[name], grid.context.hubs[name]
    files = {key: Path(MIRROR, each.location) for key, each in archive.files.items()}
    options = Options(**settings_file.read(entry.settings_file))
    hub, origins = options.hub, [pd.Timestamp(each) for each in grid.origins(name)]
    exclude = [*entry.unscored, *(path for key, path in files.items() if key == "anomalies.csv")]
    outcomes = observed(read_truth(files["truth.csv"], options), 7, exclude, hub.target)
    paths = [path for key, path in files.items() if key.startswith("forecasts/")]
    theirs = rivals(paths, origins, 7, hub.target, [])
    zero = theirs.origin.map({each: Schedule(each, hub).zero for each in origins})
    theirs = theirs[((theirs.target_end_date - zero).dt.days // 7).isin(hub.horizons)]
    table = compared(scored(theirs.assign(status=None), outcomes), entry.baseline).set_index(
        "model"
    )
    digits = {
        "forecasts": 0,
        "wis_ratio": 3,
        "log_wis_ratio": 3,
        "coverage_50": 2,
        "coverage_95": 2,
    }
    found = table[list(digits)].round(digits)
    assert {model: tuple(found.loc[model]) for model in TEAMS[name]} == TEAMS[name]


def test_no_job_that_forecasts_is_given_a_later_snapshot_or_any_teams_forecast(grid):
    cells = grid.cells()
    assert sum(cell["variant"] == "default" for cell in cells) == 27 + 25
    for cell in cells:
        files = [Path(each) for each in grid.snapshots(**cell)]
        assert {path.parent.name for path in files} == {"snapshots"}
        assert max(path.stem for path in files) <= str(cell["origin"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"ablated": ["no_seasons"]}, "Did you mean 'no_season'"),
        ({"sample": {"origins": {"europe": ["2021-07-13"]}}}, "europe has no origin 2021-07-13"),
    ],
)
def test_a_wrong_name_stops_before_any_job(changes, message):
    with pytest.raises(InputError, match=message):
        Run({"forecast_validation": changes})
