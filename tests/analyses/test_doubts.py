"""`epitide rt` where the counts cannot say what happened, and what it then tells its reader."""

import numpy as np
import pandas as pd
import pytest

import epitide
from benchmarks.epidemics import doubts
from benchmarks.epidemics.surveillance import DELAY, GENERATION_TIME, simulate
from epitide.cli.main import main


def rt(counts, generation_time=GENERATION_TIME, delay=DELAY, **options):
    counts = counts.rename_axis("date") if isinstance(counts, pd.Series) else counts
    return epitide.estimate_rt(counts, generation_time, delay, cumulative=False, cores=1, **options)


def latest(results):
    return results.tables["overview"].iloc[0]


def steady(r=1.1, level=200, days=98, seed=1, **more):
    return simulate(np.full(days + 14, r), level, np.random.default_rng(seed), **more)


def weeks(counts):
    return counts.resample("7D").sum()


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["partial_week", "lagging_week", "testing_weekly", "cluster"])
def test_the_truth_is_covered_by_intervals_to_plan_with(kind):
    covered, widths = 0, []
    for seed in range(4):
        case = doubts.case(kind, np.random.default_rng([8, seed]))
        row = latest(rt(case.counts, case.generation_time, case.delay))
        covered += row.lower <= case.r[row.date] <= row.upper
        covered += row.next_lower <= case.next_week <= row.next_upper
        widths.append(row.next_upper / case.next_week)
    assert covered >= 7 and np.median(widths) < 2


@pytest.fixture(scope="module")
def short_week():
    counts = steady().reported
    counts.iloc[-2:] = 0
    return weeks(counts), rt(weeks(counts))


def test_both_explanations_are_named_with_flags_that_settle_it(short_week):
    counts, results = short_week
    said, truth = results.summary[0], steady().clean[98:105].sum()
    days = f"{counts.index[-1]:%Y-%m-%d}:{steady().reported.index[-1]:%Y-%m-%d}"
    assert "are incomplete" in said and "transmission" in said
    assert f"--unreliable {days}" in said and "--no-screen" in said
    fault, real, both = (
        latest(rt(counts, unreliable=days)),
        latest(rt(counts, screen=False)),
        latest(results),
    )
    assert both.next_lower < real.next_median < fault.next_lower < truth < both.next_upper
    assert fault.warnings == ""


def test_the_stored_draws_are_mixed_by_their_chances(short_week, tmp_path):
    results = short_week[1]
    fit = epitide.load_fit(results.save(tmp_path).with_name("fit.nc"))
    chances, drawn = fit["readings"].chance.to_numpy(), fit.sample_stats.reading.to_numpy()
    np.testing.assert_allclose(np.bincount(drawn.ravel()) / drawn.size, chances, atol=0.01)
    left_out = fit["readings"].used[:, -1].to_numpy() == 0
    assert chances[left_out].sum() == pytest.approx(results.tables["warnings"].chance[0], abs=0.01)
    r = fit.posterior.r.isel(r_date=-3).to_numpy()
    assert r[left_out[drawn]].mean() > 1.03 > r[~left_out[drawn]].mean()


def test_an_outbreak_that_has_ended_is_over():
    for seed in range(3):
        case = doubts.case("ended", np.random.default_rng([8, seed]))
        results = rt(case.counts, case.generation_time, case.delay)
        assert latest(results).next_upper <= 5 and latest(results).chance_of_growth < 0.15
        assert results.summary[0].startswith("No case has been counted for")


@pytest.mark.slow
def test_superspreading_is_not_taken_for_changes_in_r():
    tables = [
        rt(steady(1, 40, 70, seed, dispersion=0.1).reported).tables["rt"] for seed in range(6)
    ]
    table = pd.concat(tables)
    assert ((table.lower < 1) & (table.upper > 1)).mean() > 0.85


def as_regions(**counts):
    table = pd.DataFrame(counts).rename_axis(index="date", columns="place")
    return table.stack().dropna().rename("cases").reset_index()


@pytest.mark.slow
def test_a_step_down_in_every_region_does_not_become_a_lasting_fall():
    epidemics = {name: steady(1, 150, seed=seed) for seed, name in enumerate("abcdef")}
    factor = np.repeat([1, 0.57], [84, 14])
    table = as_regions(
        **{k: weeks((each.reported * factor).round()) for k, each in epidemics.items()}
    )
    results = rt(table, group_column="place", pool=True, only="a", horizon=28)
    last, level = results.tables["forecast"].iloc[-1], table.query("place == 'a'").cases.iloc[-1]
    assert last.lower < level < last.upper and last["median"] > 0.7 * level
    assert "shift" in set(results.tables["warnings"].kind)


def test_a_total_changes_no_part_and_is_fitted_as_if_alone():
    parts = {"a": steady(1.1, 60, 56).reported, "b": steady(1.15, 90, 56, 2).reported}
    both = as_regions(**parts, x=parts["a"] + parts["b"])
    given = {"group_column": "place", "sampler": {"warmup": 150, "draws": 200}}
    found = rt(both, pool=True, **given).tables["rt"]
    apart = [
        rt(both[both.place != "x"], pool=True, **given).tables["rt"],
        rt(both, only="x", **given).tables["rt"],
    ]
    pd.testing.assert_frame_equal(found, pd.concat(apart, ignore_index=True))


def test_the_headline_is_of_the_latest_days_however_few_their_cases():
    counts = simulate(np.repeat([1, 0.7], [30, 110]), 25, np.random.default_rng(1)).reported
    counts.iloc[-3] += 1
    results = rt(counts)
    assert latest(results).date > counts.index[-8] and latest(results).support == "prior"
    assert "doubling" not in results.summary[0] and "halving" not in results.summary[0]


def test_a_doubling_time_has_its_interval():
    said = rt(steady(1.4, 5, 56).reported).summary[0].partition("doubling time ")[2].split()
    assert float(said[2][1:]) < np.log(2) / 0.069 < float(said[4][:-2])


@pytest.mark.parametrize("step", ["day", "week"])
def test_a_forecast_leaves_no_hole_and_its_next_week_has_not_ended(step):
    epidemic = steady(days=56)
    today = epidemic.reported.index[-1] + pd.Timedelta(days=10)
    results = rt(epidemic.reported, reference_date=today, forecast_step=step, method="cori")
    forecast, row, days = results.tables["forecast"], latest(results), {"day": 1, "week": 7}[step]
    assert (row.next_first_date - today).days == 1 and (row.next_last_date - today).days == 7
    assert forecast.date[0] <= epidemic.reported.index[-1] + pd.Timedelta(days=days)
    assert set(forecast.date.diff().dropna().dt.days) == {days}
    within = forecast.date.between(row.next_first_date, row.next_last_date)
    assert forecast["median"][within].sum() == pytest.approx(row.next_median, rel=0.02)
    if step == "week":  # four of its days have been counted
        whole = epidemic.clean[: forecast.date[0]][-7:].sum()
        assert forecast["median"][0] == pytest.approx(whole, rel=0.15)


def test_a_region_whose_reports_have_lapsed_is_forecast_for_the_same_week():
    table = as_regions(a=steady(days=56).reported, b=steady(days=42).reported)
    overview = rt(table, group_column="place", method="cori").tables["overview"]
    assert set(overview.next_first_date) == {table.date.max() + pd.Timedelta(days=1)}


def test_incomplete_counts_are_not_drawn_as_a_fall():
    counts = steady(1, days=56).reported
    counts.iloc[-3:] = (counts.iloc[-3:] * [0.8, 0.5, 0.2]).round()
    results = rt(counts, truncation=[0.2, 0.3, 0.3, 0.2])
    drawn = results._contents.figure_tables["rt"]["counts"].tail(3)
    for column in ("median", "completed"):
        np.testing.assert_allclose(drawn[column], steady(1, days=56).reported[-3:], rtol=0.25)


def test_an_unconverged_place_is_left_out_of_a_submission(tmp_path, capsys):
    as_regions(a=steady(days=42).reported).to_csv(counts := tmp_path / "counts.csv", index=False)
    (settings := tmp_path / "settings.yaml").write_text(
        "hub: {target: cases, horizons: [1]}\nsampler: {draws: 10, retry: false}"
    )
    flags = [
        "--generation-time",
        "5,2",
        "--reference-date",
        "2024-02-19",
        "--group-column",
        "place",
    ]
    out = tmp_path / "out"
    assert main(["rt", str(counts), "--settings", str(settings), *flags, "--out", str(out)]) == 3
    assert pd.read_csv(out / "forecast_hubverse.csv").empty
    assert "lacks 'a'" in capsys.readouterr().out


def test_counts_of_billions_converge_and_are_forecast():
    expected = 3e9 * np.exp(0.01 * np.arange(63))
    counts = pd.Series(expected.round(), pd.date_range("2024-01-01", periods=63), name="cases")
    row = latest(rt(counts[:56]))
    assert row.status == "converged" and row.next_lower < expected[56:].sum() < row.next_upper


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"unreliable": "2024-02-01 to 2024-02-05"}, "not a date or a range"),
        ({"unreliable": "2024-02-05:2024-02-01"}, "runs backwards"),
        ({"reporting_change": "2024-02-01:2024-02-05"}, "is a range"),
        ({"reporting_change": "2025-02-01"}, "is not among them"),
    ],
)
def test_dates_that_would_be_misread_or_do_nothing_are_refused(options, words):
    with pytest.raises(epitide.InputError, match=words):
        rt(steady().reported, **options)


def test_a_reading_may_leave_fewer_counts_than_a_file_needs():
    counts = pd.Series([500, 520, 510, 200], pd.date_range("2024-01-01", periods=4, freq="7D"))
    assert latest(rt(counts.rename("cases"))).next_upper > 510
