"""What FluSight's instructions and the hubverse ask of a submission, and a made-up one."""

import numpy as np
import pandas as pd
from scipy import stats

LEVELS = [0.01, 0.025, *(round(0.05 * each, 2) for each in range(1, 20)), 0.975, 0.99]
COLUMNS = "reference_date target horizon target_end_date location output_type output_type_id value"


def saturday(reference):
    return pd.offsets.Week(weekday=5).rollback(pd.Timestamp(reference))


def as_submission(reference, places, horizons, target, mean=500, sd=100):
    rows = [
        (reference, target, horizon, end.date(), place, "quantile", level, value)
        for place in places
        for horizon in horizons
        for end in [saturday(reference) + pd.Timedelta(weeks=horizon)]
        for level, value in zip(LEVELS, stats.norm(mean, sd).ppf(LEVELS), strict=True)
    ]
    return pd.DataFrame(rows, columns=COLUMNS.split())


def require_valid(path, reference, target, horizons, places):
    rows = pd.read_csv(path, dtype=str, keep_default_na=False)
    assert sorted(rows.columns) == sorted(COLUMNS.split())
    expected = as_submission(reference, places, horizons, target).drop(columns="value").astype(str)
    assert len(rows.merge(expected)) == len(rows) == len(expected)
    assert rows.value.str.fullmatch(r"\d+").all()
    assert (np.diff(rows.value.astype(int).to_numpy().reshape(-1, len(LEVELS))) >= 0).all()
    return rows
