"""The scores of every forecast at one hub: ours, each variant's and the teams'."""

from typing import Any

import pandas as pd

from epitide.analyses.backtest.observed import observed, read_truth
from epitide.analyses.backtest.rivals import rivals
from epitide.analyses.backtest.scoring import scored
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.options import Options
from epitide.analyses.rt.schedule import Schedule
from epitide.errors import InputError
from epitide.home import located
from epitide.settings import validated
from epitide.studies.forecast_validation.forecasts import verified
from epitide.studies.forecast_validation.settings import DEFAULT
from epitide.tables import read_table
from epitide.workflow.claims.inputs import Inputs

HAPPENED = "Observed"  # the model of the rows that hold every week's outcome


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    """A variant's rows bear its name as their model."""
    files, place = verified(task, inputs), task["settings"]
    named = {path.stem: path for path in files}
    theirs, batches = (
        [path for path in files if path.parent.name == folder]
        for folder in ("forecasts", "batches")
    )
    options = validated(Options, settings_file.read(located(place)), place)
    if (hub := options.hub) is None:
        raise InputError(f"{place}: has no section `hub`. Add one, as in examples/hubs/.")
    truth = read_truth(named["truth"], options)
    unscored = set(task["unscored"]) & set(truth.table.group)
    exclude = [*unscored, *(path for name, path in named.items() if name == "anomalies")]
    outcomes = observed(truth, 7, exclude, hub.target)

    ours = pd.concat(map(read_table, batches), ignore_index=True)
    ours["model"] = ours.model.where(ours.variant == DEFAULT, ours.variant)
    origins, tables = [pd.Timestamp(each) for each in task["origins"]], [ours]
    if theirs:
        teams = rivals(theirs, origins, 7, hub.target, [])
        zero = teams.origin.map({each: Schedule(each, hub).zero for each in origins})
        teams["horizon"] = (teams.target_end_date - zero).dt.days // 7
        tables.append(teams[teams.horizon.isin(hub.horizons)])
    table = scored(pd.concat(tables).dropna(subset="target_end_date"), outcomes)
    weeks = outcomes[(outcomes.target_end_date - table.target_end_date.iloc[0]).dt.days % 7 == 0]
    return pd.concat([table, weeks.assign(model=HAPPENED)]).assign(hub=task["hub"])
