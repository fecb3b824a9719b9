"""`epitide rt` on counts as they arrive, from a simulator that shares no code with the model."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from browser import needs_chromium, opened
from scipy import stats

import epitide
from benchmarks.epidemics.surveillance import (
    DELAY,
    FAULTS,
    GENERATION_TIME,
    simulate,
    with_fault,
)
from epitide.analyses.rt import plan
from epitide.cli.main import main
from epitide.models.families import specification
from epitide.models.monitor.settings import Monitor


def steady(r=1.08, level=300, seed=1, days=84):
    return simulate(np.broadcast_to(r, days + 14), level, np.random.default_rng(seed))


def rt(counts, generation_time=GENERATION_TIME, delay=DELAY, **options):
    counts = counts.rename_axis("date") if isinstance(counts, pd.Series) else counts
    return epitide.estimate_rt(counts, generation_time, delay, cumulative=False, **options)


def latest(results):
    return results.tables["overview"].iloc[0]


def width(results, days_ago=3):
    row = results.tables["rt"].iloc[-1 - days_ago]
    return row.upper - row.lower


@pytest.fixture(scope="module")
def clean():
    return rt(steady().reported)


def test_clean_counts_give_no_warning(clean):
    assert clean.tables["warnings"].empty and "Warning" not in clean.summary[0]
    assert latest(clean).lower < 1.08 < latest(clean).upper and latest(clean).chance_of_growth > 0.9


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_named_and_marked_and_r_is_as_without_it(clean, fault, seed):
    faulty = with_fault(steady(), fault, np.random.default_rng(seed))
    results = rt(faulty.counts)
    row, ratio = latest(results), faulty.counts / steady().reported
    assert row.lower < 1.08 < row.upper and row.upper - row.lower < 2 * width(clean)
    worst = ratio.idxmax() if fault == "backlog" else ratio[::-1].idxmin()
    assert f"{worst:%Y-%m-%d}" in results.summary[0].partition("Warning")[2]
    assert results._contents.figure_tables["rt"]["counts"].set_index("date").treated[worst]
    totals = [each.tables["forecast"]["median"][:7].sum() for each in (results, clean)]
    assert totals[0] == pytest.approx(totals[1], rel=0.2)


@pytest.mark.parametrize(("before", "after"), [(1.3, 0.7), (0.9, 1.6)])
def test_a_real_change_is_followed_and_gives_no_warning(before, after):
    results = rt(steady(np.repeat([1, before, after], [45, 23, 30])).reported)
    assert latest(results)["median"] == pytest.approx(after, rel=0.2)
    assert latest(results).chance_of_growth == pytest.approx(float(after > 1), abs=0.05)
    assert results.tables["warnings"].empty


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"screen": False}, "are far above those around them, as with a backlog. They were kept."),
        ({"method": "walk"}, "do not fit the model. Likely causes are holidays (--holidays)"),
    ],
)
def test_a_fault_that_is_left_in_is_still_said_aloud(options, words):
    counts = steady().reported  # in a short series, the walk may take the fault for noise
    counts.iloc[-10] *= 9
    sampler = {"chains": 2, "draws": 200, "thin": 1, "retry": False}
    said = rt(counts, **options, sampler=sampler).summary[0]
    assert f"Warning: the counts of {counts.index[-10]:%Y-%m-%d} {words}" in said


def versions(counts, lag, rng):
    """Each day's counts as they stood on each of the last four Sundays."""
    shares = np.diff(lag.cdf(np.arange(60) + 0.5), prepend=0)
    so_far = rng.multinomial(counts.to_numpy(int), shares / shares.sum()).cumsum(axis=1)
    rows = [
        (day, as_of, so_far[index, min((as_of - day).days, 59)])
        for as_of in counts.index[-22::7]
        for index, day in enumerate(counts.index[counts.index <= as_of])
    ]
    return pd.DataFrame(rows, columns=["date", "published", "cases"])


@pytest.mark.slow
@pytest.mark.parametrize("learned", [False, True])
def test_late_reports_are_made_up_for_if_their_lag_is_given_or_can_be_learned(learned):
    table = versions(steady().reported, stats.gamma(2, scale=2), np.random.default_rng(1))
    last = table[table.published == table.published.max()][["date", "cases"]]
    lag = {"as_of_column": "published"} if learned else {"truncation": (4, 2.83)}
    long = {"draws": 8000}  # with the usual chains, a ratio of two widths varies by a tenth
    results = rt(table if learned else last, **lag, sampler=long)
    clean = rt(steady().reported, sampler=long)
    assert results.tables["warnings"].empty and width(results) < 1.4 * width(clean)
    shares = results.fits["all"].constant_data["share"][:-8:-1]
    np.testing.assert_allclose(shares, stats.gamma(2, scale=2).cdf(np.arange(7) + 0.5), atol=0.04)
    medians = [each.tables["rt"]["median"].iloc[-4] for each in (results, clean)]
    assert medians[0] == pytest.approx(medians[1], abs=0.04)


@pytest.mark.parametrize(("r", "rate"), [(0.4, 30), (0.8, 8)])
def test_imported_cases_infect_but_are_not_offspring(r, rate):
    rng = np.random.default_rng(1)
    generation = arrivals = rng.uniform(-80, 84, rng.poisson(164 * rate))
    local = []
    while len(generation):
        generation = np.repeat(generation, rng.poisson(r, len(generation)))
        local.append(generation := generation + rng.gamma(6.25, 0.8, len(generation)))
    imported, own = (
        np.histogram(each + rng.gamma(4, 1.5, len(each)), np.arange(85))[0]
        for each in (arrivals, np.concatenate(local))
    )
    dates = pd.date_range("2024-03-01", periods=84)
    table = pd.DataFrame({"date": dates, "cases": own + imported, "abroad": imported})
    results = rt(table, imported_column="abroad")
    assert latest(results).lower < r < latest(results).upper < r + 0.25
    assert results.tables["forecast"]["median"][:7].mean() == pytest.approx(
        rate / (1 - r), rel=0.25
    )


def test_no_path_counts_more_people_than_there_are_and_growth_dies_away():
    counts = steady(np.repeat([1, 2.2], [54, 44]), 6).reported
    bounded, free = (rt(counts, horizon=112, **each) for each in ({"population": 30_000}, {}))
    fit = bounded.fits["all"]
    spec = specification(fit, Monitor)
    paths = plan.METHODS["nuts"].predict(fit, spec, 112, np.random.default_rng(1))
    assert 25_000 < paths["count"].sum("date").max() + counts.sum() <= 30_000
    assert bounded.tables["forecast"].upper.max() < 3000 < free.tables["forecast"].upper.max()
    growth = np.diff(np.log(free.tables["forecast"]["median"][::7]))
    assert growth[-1] < growth[0] / 3


@pytest.mark.parametrize("gap", [25, 45])
def test_an_introduction_after_weeks_without_a_case_gives_a_band_to_plan_with(gap):
    ending = [5, 7, 4, 6, 3, 4, 2, 3, 1, 1, 0, 1]
    new = np.random.default_rng(gap).poisson(3 * np.exp(0.07 * np.arange(25)))
    values = [*ending, *[0] * gap, *new]
    results = rt(pd.Series(values, pd.date_range("2024-01-01", periods=len(values)), name="cases"))
    assert latest(results).lower < 1.4 < latest(results).upper
    assert results.tables["forecast"].upper.max() < 1000  # from about 15 a day
    assert results.tables["warnings"].empty


def test_weekly_totals_are_those_of_the_daily_forecast(clean):
    weekly = rt(steady().reported, forecast_step="week", hubverse=True).tables
    daily = clean.tables["forecast"]
    assert list(weekly["forecast"].date) == list(daily.date[6::7])
    totals = daily["median"].to_numpy().reshape(2, 7).sum(axis=1)
    np.testing.assert_allclose(weekly["forecast"]["median"], totals, rtol=0.02)
    assert set(weekly["forecast_hubverse"].target) == {"wk inc case"}


@pytest.mark.slow
@pytest.mark.xdist_group("everything")
def test_holidays_a_second_stream_and_uncertain_chained_delays_work_together():
    epidemic, rng = steady(1.4, 20, days=56), np.random.default_rng(1)
    admitted = np.convolve(epidemic.clean, stats.poisson(6).pmf(range(20)))[:70]
    admitted = rng.poisson(0.1 * admitted)
    counts, closed = epidemic.reported, epidemic.clean.index[[53, 54, 55, 60]]
    counts[closed[:3]] //= 4
    table = pd.DataFrame({"cases": counts, "admitted": admitted[:56]})[14:].rename_axis("date")
    results = rt(
        table,
        "5+-1,2+-0.3",
        "3+-0.4,2",
        then_delay=[(3, 2.2)],
        holidays=list(closed),
        secondary_column="admitted",
    )
    assert results.tables["warnings"].empty
    assert latest(results).lower < 1.4 < latest(results).upper
    assert width(results, 20) > 1.4 * width(rt(epidemic.reported[14:]), 20)
    assert moments_of(results) == pytest.approx(6, abs=0.3)
    ahead = results.tables["secondary_forecast"]
    assert ((ahead.lower <= admitted[56:]) & (admitted[56:] <= ahead.upper)).mean() > 0.85
    assert ahead["median"][:4].sum() == pytest.approx(admitted[56:60].sum(), rel=0.25)
    cases = results.tables["forecast"].set_index("date")["median"]
    assert cases[closed[3]] < 0.6 * epidemic.clean[closed[3]]


def moments_of(results):
    return np.arange(len(delay := results.fits["all"].constant_data.delay[0])) @ delay.to_numpy()


WAVE = np.exp(0.25 * np.sin(np.arange(98) / 14))
NAMES = ["<b>small</b>", "=b", "c", "d", "e"]


def regions():
    levels = dict(zip(NAMES, [3, 300, 200, 400, 300], strict=True))
    frames = [
        steady(WAVE, level, seed).reported.rename_axis("date").reset_index().assign(place=name)
        for seed, (name, level) in enumerate(levels.items())
    ]
    return pd.concat(frames)


@pytest.fixture(scope="module")
def pooled():
    return rt(regions(), group_column="place", pool=True, cores=2)


@pytest.mark.xdist_group("pooled")
def test_a_small_region_borrows_from_the_rest(pooled):
    alone = rt(regions().query("place == @NAMES[0]")[["date", "cases"]]).tables["rt"].tail(70)
    together = pooled.tables["rt"].query("group == @NAMES[0]").tail(70)
    errors = [np.abs(np.log(each["median"] / WAVE[14:84])).mean() for each in (together, alone)]
    widths = [(each.upper - each.lower).mean() for each in (together, alone)]
    assert errors[0] < 0.6 * errors[1] and widths[0] < 0.6 * widths[1]
    assert ((together.lower < WAVE[14:84]) & (WAVE[14:84] < together.upper)).mean() > 0.85


@pytest.mark.xdist_group("pooled")
@needs_chromium
def test_the_report_opens_on_an_overview_that_reaches_every_region(pooled, tmp_path):
    with opened(pooled.save(tmp_path), 360, 740) as page:
        found = page.evaluate("""() => ({
            first: document.querySelector("figure").id,
            width: document.documentElement.scrollWidth,
            reached: [...document.querySelectorAll("#overview a")].filter(
                a => document.querySelector(`${a.hash} img`).naturalWidth
                    && document.querySelector(`${a.hash} h4`).textContent.startsWith(a.textContent)
            ).map(a => a.textContent).sort(),
        })""")
    assert found == {"first": "overview", "width": 360, "reached": NAMES}


@pytest.mark.xdist_group("pooled")
def test_results_do_not_depend_on_the_cores_and_many_regions_keep_fewer_draws(pooled, monkeypatch):
    monkeypatch.setattr(plan, "_MOST_BYTES", 4e6)
    again = rt(regions(), group_column="place", pool=True, cores=1)
    pd.testing.assert_frame_equal(again.tables["rt"], pooled.tables["rt"])
    assert sum(fit.nbytes for fit in again.fits.values()) < 4.5e6


def test_a_run_writes_the_settings_that_repeat_it(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    steady(days=56).reported.rename_axis("date").to_csv(tmp_path / "in/counts.csv")
    (tmp_path / "in/lag.csv").write_text("day,weight\n0,0.9\n1,0.1\n")
    (mine := tmp_path / "in/settings.yaml").write_text(
        written := "counts: counts.csv\ngeneration-time: [5, 2]\ndelay: 6,3\ntruncation: lag.csv\n"
        "horizon: 3\nseed: 5\nwindow: 42\nsampler: {chains: 2}\nmodel: {priors: {noise: {sd: 0.1}}}"
    )
    monkeypatch.chdir(tmp_path)
    assert main(["rt", "--settings", "in/settings.yaml", "--horizon", "5", "--out", "in"]) == 0
    assert mine.read_text() == written
    fit = epitide.load_fit("in/fit.nc")
    assert fit.posterior.sizes["chain"] == 2 and '"noise":{"sd":0.1}' in fit.attrs["specification"]
    assert fit.constant_data.sizes["report_date"] == 42 and len(pd.read_csv("in/forecast.csv")) == 5

    monkeypatch.chdir(tmp_path / "in/figures")
    assert main(["rt", "--settings", "../settings_2.yaml", "--out", str(tmp_path / "again")]) == 0
    for name in ("rt.csv", "forecast.csv"):
        assert (tmp_path / "again" / name).read_text() == (tmp_path / "in" / name).read_text()


@pytest.mark.parametrize("name", ["measles1861", "smallpox1972"])
def test_an_outbreak_with_a_long_generation_time_converges(name):
    folder = Path(epitide.__file__).parent / "datasets/examples"
    results = rt(folder / f"{name}.csv", folder / f"{name}_serial_interval.csv", None)
    assert latest(results).status == "converged" and results.tables["rt"]["median"].max() > 3


@pytest.mark.slow
def test_hidden_counts_are_fitted_by_their_range(tmp_path):
    counts = steady(r=1.2, level=4).reported.rename("cases")
    limit = int(counts.quantile(0.6))
    hidden, whole = (
        rt(counts.astype(int).astype(str).mask(counts < limit, f"0-{limit - 1}")),
        rt(counts),
    )
    assert np.array_equal(hidden.fits["all"].observed_data["count"].isnull()[:, 0], counts < limit)
    # Their range's middle is well above the first counts, and leaving them out would be worse.
    early = [each.tables["infections"].iloc[14] for each in (hidden, whole)]
    assert early[0].lower < early[1]["median"] < early[0].upper < 0.6 * limit
    assert early[0]["median"] < limit / 4
    assert latest(hidden).lower < 1.2 < latest(hidden).upper and hidden.tables["warnings"].empty
    assert "censored" in hidden.save(tmp_path).read_text()


def test_months_are_fitted_and_forecast_as_months(tmp_path):
    daily = steady(r=1.02, level=30, days=300).reported
    counts = daily.resample("MS").sum().iloc[1:-1]
    results = rt(counts, horizon=40, hubverse=True)
    forecast, following = results.tables["forecast"], counts.index[-1] + pd.offsets.MonthBegin()
    assert list(forecast.date) == list(pd.date_range(following, periods=2, freq="MS"))
    assert forecast.lower[0] < counts.iloc[-1] < forecast.upper[0]
    assert set(results.tables["forecast_hubverse"].horizon) == {1, 2}
    assert latest(results).lower < 1.02 < latest(results).upper
    assert "each count is of a month" in results.summary[-1]
    assert "each count is of a month" in results.save(tmp_path).read_text()
