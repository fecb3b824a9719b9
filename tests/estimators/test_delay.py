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


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda t: t.assign(death=t.report), {}, "--from-column and --to-column"),
        (lambda t: t, {"from_column": "report"}, r"row \d+: the delay from .* swap"),
        (lambda t: t, {"as_of": "2024-02-01"}, r"row \d+: .* after the list was drawn up"),
        (lambda t: t.assign(onset=t.onset.dt.to_period("W").dt.start_time), {}, "like weeks"),
        (lambda t: t.assign(report=[pd.Timestamp("2024-09-09"), *t.report[1:]]), {}, "mistyped"),
        (lambda t: t.head(5), {}, "has 5 cases"),
        (lambda t: t.assign(report=t.onset), {}, "every delay is 0 days"),
    ],
)
def test_a_faulty_line_list_is_refused(change, options, message):
    with pytest.raises(epitide.InputError, match=message):
        epitide.estimate_delay(change(line_list(LAWS["gamma"], 0.05, 200, 1)), **options)
