"""A count's completeness follows from when it stood, however its file is dated."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from epitide.analyses.rt import settings_file
from epitide.analyses.rt.plan import planned
from epitide.errors import InputError
from epitide.home import HOME

LAST, DAY = pd.Timestamp("2023-02-18"), pd.Timedelta(days=1)  # a Saturday
LAG = stats.gamma(9 / 4, scale=4 / 3)  # a mean of 3 and an sd of 2
STATED = {"generation_time": "5,2", "truncation": "3,2"}


def counts(last=LAST, step=7, shift=0):
    dates = pd.date_range(end=last - shift * DAY, periods=20, freq=f"{step}D")
    return pd.DataFrame({"date": dates, "location": "06", "value": 100 + 9 * (np.arange(20) % 2)})


def shares(source, given):
    """Of the last three counts, the latest first."""
    cases = planned(source, given, "options").jobs[0].region.tables["cases"]
    return pytest.approx(list(cases.share[:-4:-1]), abs=3e-3)


def folder(path, named_after):
    for last in (LAST - 7 * DAY, LAST):
        counts(last).to_csv(path / f"{last + named_after * DAY:%Y-%m-%d}.csv", index=False)
    return path


@pytest.mark.parametrize("dating", ["file", "by start", "as of", 0, 4, 7, "column"])
def test_a_flusight_week_is_as_complete_however_its_snapshot_is_dated(dating, tmp_path):
    given = settings_file.read(HOME / "examples/hubs/flusight.yaml")
    given |= {"reference_date": LAST + 7 * DAY, "pool": False}
    source = folder(tmp_path, dating) if isinstance(dating, int) else counts()
    if dating == "by start":
        source, given["week_date"] = counts(shift=6), "start"
    elif dating == "as of":
        given["as_of"] = LAST + 4 * DAY
    elif dating == "column":
        source, given["as_of_column"] = counts().assign(version=LAST + 4 * DAY), "version"
    assert shares(source, given) == [0.91, 0.97, 1]


@pytest.mark.parametrize(("later", "wanted"), [(1, [0.97, 1, 1]), (9, [1, 1, 1])])
def test_a_week_that_later_releases_have_revised_is_that_much_more_complete(later, wanted):
    given = settings_file.read(HOME / "examples/hubs/flusight.yaml") | {"pool": False}
    given["reference_date"] = LAST + 7 * DAY
    assert shares(counts(LAST + 7 * later * DAY), given) == wanted


@pytest.mark.parametrize("edge", ["start", "end"])
def test_weekly_counts_need_the_day_on_which_they_stood(edge, tmp_path):
    table, given = counts(shift=6 * (edge == "start")), STATED | {"week_date": edge}
    with pytest.raises(InputError, match=r"reach 2023-02-18\. Give --as-of"):
        shares(table, given)
    wanted = [LAG.cdf(np.arange(3, 10) + 0.5).mean(), LAG.cdf(np.arange(10, 17) + 0.5).mean(), 1]
    assert shares(table, given | {"as_of": LAST + 3 * DAY}) == wanted
    table.to_csv(tmp_path / f"{LAST + 3 * DAY:%Y-%m-%d}.csv", index=False)
    assert shares(tmp_path, given) == wanted


def test_a_snapshot_named_after_its_last_week_does_not_say_when_it_stood(tmp_path):
    source, given = folder(tmp_path, 0), STATED | {"week_date": "end"}
    with pytest.raises(InputError, match="date each version by that day"):
        shares(source, given)
    assert shares(source, given | {"as_of": LAST + 30 * DAY}) == [1, 1, 1]


@pytest.mark.parametrize("cut", ["reference_date", "until"])
def test_counts_that_were_cut_off_stood_when_the_whole_file_did(cut):
    daily, weekly = counts(step=1), counts()
    assert shares(daily, STATED | {cut: LAST - 2 * DAY}) == list(LAG.cdf([2.5, 3.5, 4.5]))
    assert shares(weekly, STATED | {cut: LAST - 21 * DAY, "week_date": "end"}) == [1, 1, 1]
    with pytest.raises(InputError, match="had not come on 2023-02-16"):
        shares(daily, STATED | {cut: LAST - 2 * DAY, "as_of": LAST - 2 * DAY})


def test_daily_counts_that_end_before_the_reference_date_need_the_day_too():
    with pytest.raises(InputError, match="Give --as-of"):
        shares(counts(step=1), STATED | {"reference_date": LAST + 2 * DAY})


def test_a_version_that_was_defined_otherwise_teaches_nothing_of_lateness():
    versions = []
    for back in range(4):
        table = counts(LAST - 7 * back * DAY).assign(
            version=LAST - (7 * back - 3) * DAY, value=1000
        )
        table.loc[19, "value"] = 800
        versions.append(table.assign(value=table.value // (2 if back == 3 else 1)))
    given = {"generation_time": "5,2", "as_of_column": "version", "cumulative": False}
    assert shares(pd.concat(versions)[["date", "version", "value"]], given) == [0.8, 1, 1]
