"""`epitide backtest`, reference dates and submissions. Most use Cori's method, which is instant."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from submissions import LEVELS, as_submission, require_valid

import epitide
from benchmarks.epidemics.surveillance import DELAY, GENERATION_TIME, simulate
from epitide.analyses.backtest import forecasts, scoring
from epitide.analyses.backtest.forecasts import no_change
from epitide.analyses.backtest.layout import PERCENTILES, QUANTILES
from epitide.analyses.backtest.observed import totals
from epitide.analyses.backtest.scoring import compared, scored
from epitide.analyses.rt.plan import planned
from epitide.checks import scores
from epitide.cli.main import main
from epitide.home import HOME
from epitide.yaml_files import read_yaml

ORIGINS = ["2024-03-16", "2024-03-30"]  # Saturdays
HUB = {"target": "wk inc x", "horizons": [0, 1, 2], "reference_weekday": "saturday"}
CORI = {"generation_time": "4,2", "method": "cori", "group_column": "place", "cumulative": False}


def counts(places=("01", "NA"), days=140):
    rng, r = np.random.default_rng(1), np.exp(0.08 * np.sin(np.arange(days + 14) / 20))
    series = {place: simulate(r, 200, rng, start="2024-01-08").reported for place in places}
    return pd.concat(series, names=["place", "date"]).rename("cases").reset_index()


def backtest(table=None, **options):
    table = counts() if table is None else table
    return epitide.backtest(table, **CORI | {"origins": ORIGINS} | options)


def stood_on(day, table):
    """The last three days are half reported."""
    known = table[table.date <= day]
    return known.assign(cases=known.cases // (1 + (known.date > day - pd.Timedelta(days=3))))


def scrambled(table, later):
    return table.assign(cases=table.cases.mask(later, np.arange(len(table)) % 7 * 9000 - 5000))


@given(st.lists(st.floats(0, 1e4), min_size=23, max_size=23), st.floats(0, 1e4))
def test_wis_is_bracher_et_als_weighted_sum_of_interval_scores(values, truth):
    q, alphas = np.sort(values), 2 * np.array(LEVELS[:11])
    intervals = scores.interval_score(q[:11], q[:11:-1], truth, 2 / alphas)
    expected = (abs(truth - q[11]) / 2 + alphas / 2 @ intervals) / 11.5
    found = scores.wis(q[:, None], np.array(LEVELS), np.array([truth]))
    assert found[0] == pytest.approx(expected, abs=1e-8)


def test_a_normal_forecast_has_its_closed_form_scores():
    law, z = stats.norm(100, 10), 1.0
    values = law.ppf([*LEVELS, *(np.arange(100) + 0.5) / 100])
    keys = {"model": "m", "origin": 0, "location": "a", "target_end_date": 1}
    forecast = pd.DataFrame([keys | dict(zip(QUANTILES + PERCENTILES, values, strict=True))])
    (row,) = scored(forecast, pd.DataFrame([keys]).assign(observed=110.0)).itertuples()
    crps = 10 * (z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5)
    assert row.crps == pytest.approx(crps, rel=0.015)
    assert (row.coverage_50, row.coverage_95, row.bias) == (0, 1, pytest.approx(-13 / 23))


def test_a_ratio_is_of_means_on_shared_forecasts_and_its_interval_resamples_origins():
    rows = [("a", 1, 2.0), ("a", 2, 9.0), ("a", 3, 1e6), ("b", 1, 4.0), ("b", 2, 6.0)]
    table = pd.DataFrame(rows, columns=["model", "origin", "wis"]).assign(
        location="x", target_end_date=0, status=None, log_wis=1.0, crps=0.0, bias=0.0
    )
    row = compared(table.assign(coverage_50=0, coverage_95=0), "b", seed=1).iloc[0]
    assert (row.forecasts, row.wis_ratio, row.wis_lower, row.wis_upper) == (2, 1.1, 0.5, 1.5)


@given(st.lists(st.integers(-20, 99) | st.none(), min_size=8, max_size=30))
def test_totals_are_of_whole_weeks_and_never_negative(values):
    days = pd.date_range("2024-01-01", periods=len(values))
    series = pd.DataFrame({"count": np.array(values, float), "first_date": days, "last_date": days})
    expected = series.set_index("last_date")["count"].rolling(7).sum().round()
    assert totals(series, 7).to_dict() == expected[expected >= 0].to_dict()


def test_no_change_is_a_symmetric_walk_of_past_changes():
    known = pd.Series([100.0, 110, 100, 110], pd.date_range("2024-01-06", periods=4, freq="7D"))
    draws = no_change(known, pd.date_range("2024-02-03", periods=4, freq="7D"), 7, 1)
    assert set(draws[:, 0]) == {100, 120} and (draws.mean(axis=0) == 110).all()
    np.testing.assert_allclose(draws.std(axis=0), 10 * np.sqrt([1, 2, 3, 4]), rtol=0.05)


@pytest.mark.xdist_group("pooled")
def test_no_forecast_changes_when_later_counts_and_revisions_do():
    table, origin = counts("abc"), pd.Timestamp(ORIGINS[1])
    days = origin + pd.to_timedelta([-14, -7, 0, 7, 28], "D")
    versions = pd.concat([stood_on(day, table).assign(as_of=day) for day in days])

    def forecasts(given):
        options = {"pool": True, "as_of_column": "as_of", "only": "a", "negative": "redistribute"}
        options |= {"method": "nuts", "generation_time": GENERATION_TIME, "delay": DELAY}
        return backtest(given, origins=origin, **options).tables["forecasts"]

    first = forecasts(versions)
    pd.testing.assert_frame_equal(first, forecasts(scrambled(versions, versions.as_of > origin)))
    others = (versions.as_of == origin) & (versions.place != "a")
    assert not first.equals(forecasts(versions.assign(cases=versions.cases * (1 + others))))


@pytest.mark.parametrize("kind", ["one version", "weeks by their start", "line list", "snapshots"])
def test_nothing_later_reaches_a_fit_however_the_counts_come(kind, tmp_path):
    origin, options = pd.Timestamp("2024-03-28"), {"negative": "redistribute", "method": "nuts"}

    def inputs(change):
        source, more = change(counts(), origin), {}
        if kind == "weeks by their start":
            source = source.groupby(["place", pd.Grouper(key="date", freq="W")]).sum().reset_index()
            source["date"] -= pd.Timedelta(days=6)
        elif kind == "line list":
            source, more = source.assign(cases=source.cases.abs()), {"line_list": True}
        elif kind == "snapshots":
            for day in origin + pd.to_timedelta([-9, -2, 5], "D"):
                stood = stood_on(day, counts())
                stood = change(stood, stood.date.min()) if day > origin else stood
                stood.to_csv(tmp_path / f"cases_{day:%Y%m%d}.csv", index=False)
            source = tmp_path
        given = CORI | options | more | {"reference_date": origin, "count_column": "cases"}
        return pd.concat(job.region.tables["cases"] for job in planned(source, given, "").jobs)

    plain = inputs(lambda table, _: table)
    pd.testing.assert_frame_equal(plain, inputs(lambda rows, day: scrambled(rows, rows.date > day)))
    assert origin - pd.Timedelta(days=4) <= plain.last_date.max() <= origin
    if kind == "snapshots":  # the earlier one shows that the last days are half in
        np.testing.assert_allclose(plain.share[-4:], [1, 0.5, 0.5, 0.5], atol=0.02)


def test_a_snapshot_that_holds_the_first_week_forecast_came_later_whatever_its_name(tmp_path):
    for day in map(pd.Timestamp, ["2024-03-09", "2024-03-16"]):
        stood_on(day, counts()).to_csv(tmp_path / f"{day:%Y-%m-%d}.csv", index=False)
    plan = planned(tmp_path, CORI | {"reference_date": "2024-03-16", "hub": HUB}, "")
    assert plan.read.name.endswith("2024-03-09.csv")


@pytest.mark.parametrize("reference", ["2024-03-13", "2024-03-17"])
def test_a_week_that_was_still_running_in_its_version_is_not_taken_as_whole(reference, tmp_path):
    def weeks(day):
        daily = counts().query("place == 'NA' and date <= @day").set_index("date").cases
        return daily.resample("W-MON", label="left", closed="left").sum().reset_index()

    versions = {day: weeks(day) for day in ("2024-03-06", "2024-03-13")}
    for day, table in versions.items():
        table.to_csv(tmp_path / f"{day}.csv", index=False)
    (tmp_path / "notes of 2024-03-06.md").write_text("Not counts.")
    column = pd.concat(versions, names=["as_of"]).reset_index(0)
    for source, more in ((tmp_path, {}), (column, {"as_of_column": "as_of"})):
        given = {"generation_time": "4,2", "reference_date": reference, "cumulative": False}
        last = planned(source, given | more, "").read.table.iloc[-1]
        assert (last.date, last["count"]) == tuple(weeks("2024-03-10").iloc[-1])


def test_a_daily_truth_is_added_up_to_the_weeks_that_are_forecast():
    one = counts().query("place == 'NA'")[["date", "cases"]]
    team = as_submission(ORIGINS[0], ["US"], [1], "wk inc case")
    results = backtest(one, group_column=None, forecast_step="week", truth=one, against=team)
    row = results.tables["scores"].query("model == 'other'").iloc[0]
    assert row.observed == one.set_index("date").cases["2024-03-17":"2024-03-23"].sum()


def test_it_scores_what_rt_forecasts_and_says_that_revisions_were_known():
    results = backtest(hub=HUB)
    rt = epitide.estimate_rt(counts(), **CORI, hub=HUB, reference_date=ORIGINS[0])
    ours = results.tables["forecasts"].query("model == 'Epitide' and origin <= '2024-03-16'")
    assert ours[QUANTILES].to_numpy().ravel().tolist() == list(rt.tables["forecast_hubverse"].value)
    week = counts().query("place == 'NA' and '2024-03-10' <= date <= '2024-03-16'").cases.sum()
    first = results.tables["scores"].query("location == 'NA' and horizon == 0").iloc[0]
    assert first.observed == week and "known in advance" in " ".join(results.notes)
    sizes = [len(results.tables[name]) for name in ("by_horizon", "by_place", "by_date")]
    assert sizes == [6, 4, 4]


def test_an_interrupted_backtest_resumes_and_a_change_is_noticed(tmp_path, monkeypatch):
    made, real, whole = [], forecasts.fitted, backtest().tables["scores"]

    def counted(job):
        made.extend([f"{job.schedule.reference:%Y-%m-%d}"] * (job.region.name == first))
        if len(made) == 2:
            raise KeyboardInterrupt
        return real(job)

    first = whole.location.iloc[0]
    monkeypatch.setattr(forecasts, "fitted", counted)
    with pytest.raises(KeyboardInterrupt):
        backtest(resume_in=tmp_path)
    pd.testing.assert_frame_equal(backtest(resume_in=tmp_path).tables["scores"], whole)
    assert made == [ORIGINS[0], ORIGINS[1], ORIGINS[1]]
    table = counts()
    backtest(table.assign(cases=table.cases + (table.date == "2024-03-20")), resume_in=tmp_path)
    for path in tmp_path.glob(f"{ORIGINS[0]}*"):
        path.write_bytes(b"damaged")
    backtest(resume_in=tmp_path)
    backtest(resume_in=tmp_path, generation_time="5,2")
    assert made[3:] == [ORIGINS[1], ORIGINS[0], *ORIGINS]


def test_the_command_scores_teams_in_both_layouts_and_leaves_out_what_it_is_told(tmp_path, capsys):
    counts().to_csv(tmp_path / "counts.csv", index=False)
    (teams := tmp_path / "teams").mkdir()
    (tmp_path / "odd.csv").write_text("location,target_end_date\n01,2024-03-23\n")
    (tmp_path / "hub.yaml").write_text(
        "hub: {target: inc case, horizons: [1, 2]}\nexclude: [odd.csv]\nagainst: teams"
    )
    new = as_submission("2024-03-18", ["01", "NA"], [1, 2], "inc case")
    other = new.assign(target="inc death", value=0)
    pd.concat([new, other]).to_parquet(teams / "2024-03-18-new-style.parquet")
    old = new.assign(
        target=new.horizon.astype(str) + " wk ahead inc case", reference_date="2024-03-17"
    )
    names = {"reference_date": "forecast_date", "output_type": "type", "output_type_id": "quantile"}
    old.rename(columns=names)[:-1].to_csv(teams / "2024-03-17-old-style.csv", index=False)
    flags = "--generation-time 4,2 --method cori --group-column place --origins 2024-03-18"
    files = [
        tmp_path / "counts.csv",
        "--settings",
        tmp_path / "hub.yaml",
        "--out",
        tmp_path / "out",
    ]
    assert main(["backtest", *map(str, files), *flags.split()]) == 0
    summary = pd.read_csv(tmp_path / "out/summary.csv").set_index("model").forecasts
    assert summary.to_dict() == {"Epitide": 3, "No change": 3, "new-style": 3, "old-style": 2}
    assert "1 forecast without all 23" in capsys.readouterr().err
    assert "old-style" in (tmp_path / "out/report.html").read_text()


def test_an_origin_that_is_too_early_loses_no_other():
    results = backtest(origins="2024-01-06,2024-03-02:2024-03-30:14")
    assert len(results.tables["by_date"]) == 6
    assert any(note.startswith("No forecast at 2024-01-06") for note in results.notes)


TEAM = as_submission(ORIGINS[0], ["01"], [1], "a")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"origins": None}, "needs --origins"),
        ({"origins": "2024-02-30"}, "neither a date nor a range"),
        ({"origins": "2024-03-30:2024-03-02"}, "runs forwards"),
        ({"origins": "2031-01-04"}, "no count after 2031-01-04"),
        ({"origins": "2024-03-13", "hub": HUB}, "Wednesday.*next is 2024-03-16"),
        ({"only": "02"}, "has no group '02'"),
        ({"exclude": "N"}, "neither a file nor a group"),
        ({"generation_time": None}, "generation_time: this key is required"),
        ({"exclude": [8]}, "neither a place.s name nor a file"),
        ({"exclude": TEAM.assign(location="1")}, "names none of the places"),
        ({"truth": counts().query("date.dt.day_of_week == 5")}, "is weekly, so it cannot"),
        ({"truth": counts(["1"])}, "has '1' up to .* we forecast 'NA'"),
        ({"against": TEAM.assign(target="wk inc case")}, "Add --forecast-step week"),
        ({"against": TEAM.drop(columns="value")}, "lacks 'value'"),
        ({"against": pd.concat([TEAM, TEAM.assign(target="b")])}, "Choose one with --target"),
        ({"against": TEAM, "target": "b"}, "no quantiles of 'b', only of 'a'"),
        ({"against": pd.concat([TEAM, TEAM])}, "repeats a forecast"),
        ({"against": TEAM.assign(value=-1)}, "row .*not negative"),
        ({"against": TEAM.assign(reference_date="2020-01-04")}, "made at an origin"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_bad_input_is_refused_with_its_remedy(options, message):
    with pytest.raises(epitide.InputError, match=message):
        backtest(**options)


@pytest.mark.parametrize(
    ("hub", "reference", "last", "horizons"),
    [
        ("europe", "2031-03-17", "2031-03-14", [1, 2, 3, 4]),
        ("europe", "2031-03-17", "2031-04-30", [1, 2, 3, 4]),
        ("flusight", "2031-03-15", "2031-02-22", [0, 1, 2, 3]),
    ],
)
def test_a_hubs_settings_give_its_weeks_for_any_date(hub, reference, last, horizons, tmp_path):
    content = read_yaml(HOME / f"examples/hubs/{hub}.yaml")
    days = pd.date_range(end=last, periods=120)
    table = pd.DataFrame({"date": days, "location": "NO", "value": 70 + days.day % 3})
    options = {key: content[key] for key in ("hub", "group_column", "generation_time")}
    results = epitide.estimate_rt(table, **options, method="cori", reference_date=reference)
    path = results.save(tmp_path).with_name("forecast_hubverse.csv")
    rows = require_valid(path, reference, content["hub"]["target"], horizons, ["NO"])
    assert rows.query("output_type_id == '0.5'").value.astype(int).between(400, 600).all()
    assert all(isinstance(place, str) for place in content["population"])


def test_a_ratios_interval_holds_its_level_though_forecasts_overlap():
    origins, rng = pd.date_range("2024-01-06", periods=24, freq="7D"), np.random.default_rng(0)
    reach, held = pd.Timedelta(days=28), []
    for seed in range(200):  # two equally good models, whose errors each last four weeks
        errors = pd.DataFrame(rng.gamma(2, size=(27, 2))).rolling(4).sum()[3:].set_axis(origins)
        lower, upper = scoring.block_interval(errors, seed, reach)
        held.append(lower < 1 < upper)
    assert np.mean(held) > 0.88
    assert np.isnan(scoring.block_interval(errors[:12], 0, reach)).all()
