import numpy as np
import pandas as pd
import pytest
from scipy import stats

import epitide
from epitide.cli.main import main
from epitide.parts.delays import moments
from epitide.reader import read_delay

LAWS = {
    "gamma": stats.gamma(4, scale=2),
    "lognormal": stats.lognorm(0.5, scale=6),
    "weibull": stats.weibull_min(2, scale=8),
}


def line_list(law, growth, size, seed):
    """Events in continuous time, of which the dates are kept if the second has come by day 60."""
    rng = np.random.default_rng(seed)
    first = np.log1p(rng.random(size) * np.expm1(60 * growth)) / growth
    times = pd.DataFrame({"onset": first, "report": first + law.rvs(size, rng)})
    days = times[times.report < 60].astype(int)
    return days.apply(lambda each: pd.Timestamp("2024-01-01") + pd.to_timedelta(each, "D"))


@pytest.mark.parametrize("name", LAWS)
def test_a_growing_epidemic_misleads_the_naive_estimate_but_not_ours(name):
    law = LAWS[name]
    found = epitide.estimate_delay(line_list(law, 0.12, 20_000, 1))
    said = found.attrs
    assert said["distribution"] == name
    assert abs(said["mean"] - law.mean()) < 3 * said["mean_se"] < 0.1 * law.mean()
    assert abs(said["sd"] - law.std()) < 3 * said["sd_se"]
    assert said["naive_mean"] < 0.85 * law.mean()
    assert moments(found.probability.to_numpy())[0] == pytest.approx(said["mean"], rel=0.02)


def test_the_standard_error_is_the_spread_over_epidemics():
    lists = (line_list(LAWS["gamma"], 0.08, 600, seed) for seed in range(25))
    found = pd.DataFrame(epitide.estimate_delay(each, distribution="gamma").attrs for each in lists)
    assert 0.65 < ((found["mean"] - 8) / found.mean_se).std() < 1.4


def test_daily_censoring_is_allowed_for_in_a_short_delay():
    law = stats.gamma(4, scale=0.2)
    said = epitide.estimate_delay(line_list(law, 0.01, 5000, 1), distribution="gamma").attrs
    assert said["sd"] == pytest.approx(0.4, abs=0.04) and said["naive_sd"] > 0.52


def test_the_command_writes_a_file_that_rt_takes(tmp_path, capsys):
    table = line_list(stats.gamma(2, scale=2), 0.05, 500, 1)[["report", "onset"]]
    table.loc[table.index[0], "report"] = pd.NaT
    table.to_csv(tmp_path / "in.csv", index=False)
    assert main(["delay", str(tmp_path / "in.csv"), "--out", str(tmp_path / "delay.csv")]) == 0
    said = capsys.readouterr()
    assert "from column 'onset' to 'report'" in said.err and "Left out 1 row" in said.err
    assert "naive estimate" in said.out
    for day_zero in (True, False):
        lag = read_delay(tmp_path / "delay.csv", day_zero=day_zero, what="delay")
        assert moments(lag.weights)[0] == pytest.approx(4, abs=0.4) and 0.05 < lag.errors[0] < 0.4
        assert (lag.weights[0] > 0) == day_zero
    assert main(["delay", str(tmp_path / "in.csv"), "--out", str(tmp_path / "in.csv")]) == 2
    assert main(["delay", str(tmp_path / "in.csv"), "--out", str(tmp_path)]) == 2


def test_only_an_unchanged_file_of_ours_is_replaced_and_that_is_known_before_the_fit(
    tmp_path, capsys
):
    line_list(LAWS["gamma"], 0.05, 200, 1).to_csv(source := tmp_path / "in.csv", index=False)
    out = tmp_path / "delay.csv"
    assert [main(["delay", str(source), "--out", str(out)]) for _ in range(2)] == [0, 0]
    out.write_text(edited := out.read_text().replace("0.0", "0.1", 1))
    (mine := tmp_path / "mine.csv").write_text(edited)
    for path in (out, mine):
        assert main(["delay", str(tmp_path / "absent.csv"), "--out", str(path)]) == 2
        assert "stays as it is" in capsys.readouterr().err and path.read_text() == edited


def estimates(law, size, fault=lambda table, rng: table):
    lists = (
        fault(
            line_list(law, 0.03, size, seed).reset_index(drop=True),
            np.random.default_rng(seed + 99),
        )
        for seed in range(20)
    )
    found = pd.DataFrame(epitide.estimate_delay(each).attrs for each in lists)
    assert found["mean"].median() == pytest.approx(law.mean(), rel=0.04)
    assert found.sd.median() == pytest.approx(law.std(), rel=0.08)
    assert ((found["mean"] - law.mean()).abs() < 2 * found.mean_se).sum() >= 17
    return found.assign(said=found.summary.str.join(" "))


@pytest.mark.parametrize("law", [stats.lognorm(0.7, scale=4), stats.gamma(0.8, scale=2)])
def test_a_clean_list_with_a_long_tail_or_many_real_zeros_loses_no_row(law):
    assert not estimates(law, 800).said.str.contains("mistyped|heap").any()


@pytest.mark.slow
def test_mistyped_months_and_years_are_left_out_and_named():
    def mistyped(table, rng):
        for row, column, months in [(3, 1, 2), (9, 1, 7), (20, 0, 3), (21, 0, -4), (50, 1, 120)]:
            table.iloc[row, column] += pd.DateOffset(months=months)
        return table

    found = estimates(LAWS["gamma"], 600, mistyped)
    assert all(rows == [4, 10, 21, 22, 51] for rows in found.mistyped_rows)
    assert found.said.str.contains(r"rows 4 \(\d+ days\), 10 ").all()


def test_a_heap_of_unknown_onsets_is_named_and_allowed_for_unless_it_is_real():
    def heaped(table, rng):
        return table.assign(onset=table.onset.mask(rng.random(len(table)) < 0.2, table.report))

    assert estimates(stats.gamma(3, scale=1.5), 700, heaped).said.str.contains("heap").all()
    table = heaped(line_list(LAWS["gamma"], 0.01, 700, 1), np.random.default_rng(2))
    assert epitide.estimate_delay(table, screen=False).attrs["naive_mean"] < 6.8


@pytest.mark.slow
def test_negative_serial_intervals_are_fitted_but_are_no_generation_time():
    law = stats.norm(4.5, 4)
    assert not estimates(law, 600).said.str.contains("mistyped").any()
    table = epitide.estimate_delay(line_list(law, 0.01, 600, 1))
    assert table.day @ table.probability == pytest.approx(table.attrs["mean"], abs=0.05)
    with pytest.raises(epitide.InputError, match="same mean and a smaller sd"):
        read_delay(table, day_zero=False, what="generation time")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.assign(death=t.report), {}, "--from-column and --to-column"),
        (lambda t: t, {"from_column": "report"}, r"row \d+: the delay from .* swap"),
        (lambda t: t, {"as_of": "2024-02-01"}, r"row \d+: .* after the list was drawn up"),
        (lambda t: t.assign(onset=t.onset.dt.to_period("W").dt.start_time), {}, "like weeks"),
        (lambda t: pd.concat([t, t[:1] + pd.Timedelta(days=365)]), {}, "mistyped"),
        (lambda t: t.head(5), {}, "has 5 cases"),
        (lambda t: t.assign(report=t.onset), {}, "every delay is 0 days"),
    ],
)
def test_a_faulty_line_list_is_refused(change, options, message):
    with pytest.raises(epitide.InputError, match=message):
        epitide.estimate_delay(change(line_list(LAWS["gamma"], 0.05, 200, 1)), **options)
