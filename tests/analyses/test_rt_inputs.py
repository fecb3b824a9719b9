"""What `epitide rt` is told, and what it refuses. Nothing here samples."""

import datetime
import os

import numpy as np
import pandas as pd
import pytest
import yaml

import epitide
from epitide.analyses import workers
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.options import Options, read_lags
from epitide.analyses.rt.regions import regions_of
from epitide.checks import misfit
from epitide.cli.main import main
from epitide.reader import read_counts

DATES = pd.date_range("2024-03-04", periods=28)
COUNTS = pd.concat(
    pd.DataFrame({"date": DATES, "place": name, "cases": 50 + np.arange(28) % 5, "abroad": 3})
    for name in ("NO", "SE")
)
READING = {"group_column": "place", "count_column": "cases"}


def regions(table=COUNTS, **options):
    options = Options(generation_time="5,2", **READING | options)
    return {
        each.name: each
        for each in regions_of(read_counts(table, options), options, None, DATES[0], [])
    }


@pytest.mark.parametrize(
    ("flags", "files", "message"),
    [
        ("--population p.csv", "place,population\nNO,5000\n", "p.csv: has no population for 'SE'"),
        ("--population p.csv", "place,population\nNO,5000\nSE,0\n", "p.csv, row 3: 'SE' has no"),
        ("--population p.csv", "place,population\nNO,9\nNO,8\nSE,7\n", "row 3: 'NO' has a second"),
        ("--population p.csv", "place,size\nNO,5000\n", "has no column 'population'"),
        ("--population 50.000", "", "'50.000' is not a number of people"),
        ("--population 0", "", "not a number of people"),
        ("--population 900 --cores 1", "", "more than its population of 900"),
        ("--holidays XX", "", "'XX' is not a country's code"),
        ("--holidays DE-XX", "", "DE has no part 'XX'"),
        ("--holidays p.csv", "date\n2024-03-29\n2024-13-45\n", "p.csv, row 3"),
        ("--truncation 3", "", "truncation: '3' is not MEAN,SD"),
        ("--truncation 3,2 --as-of 2024-03-10", "", "which had not come on 2024-03-10"),
        ("--truncation 3,2 --as-of 10/04/2024", "", "Write it as in 2024-06-03"),
        ("--imported-column away", "", "Give one of them to --imported-column"),
        ("--imported-column cases", "", "one column cannot serve twice"),
        ("--imported-column abroad --method cori", "", "needs the default method"),
        ("--delay 5,2 --delay 3,1", "", "give --then-delay"),
        ("--secondary-delay 5,2", "", "Add --secondary-column"),
        ("--settings p.csv", "horizn: 3", "p.csv: unknown key 'horizn'. Did you mean 'horizon'"),
        ("--settings p.csv", "model: {priors: {noise: {sd: -1}}}", "p.csv, model, priors.noise.sd"),
        ("--settings p.csv", "sampler: {chain: 2}", "p.csv, sampler: unknown key 'chain'"),
        ("--settings p.csv", "seed: 1\nseed: 2", "p.csv, line 2: 'seed' is given twice"),
        ("--settings p.csv", "sampler: {draws: 1e9}", "Lower `draws`"),
        ("--settings p.csv", "seed: [", "not valid YAML"),
    ],
)
def test_bad_input_is_refused_with_its_place(tmp_path, monkeypatch, capsys, flags, files, message):
    monkeypatch.chdir(tmp_path)
    COUNTS.to_csv("in.csv", index=False)
    (tmp_path / "p.csv").write_text(files)
    command = "rt in.csv --generation-time 5,2 --group-column place --count-column cases "
    assert main((command + flags).split()) == 2
    assert message in capsys.readouterr().err and not (tmp_path / "epitide-rt").exists()


def test_more_imported_cases_than_cases_are_refused():
    table = COUNTS.assign(abroad=np.where(np.arange(56) == 30, 99, 3))
    with pytest.raises(epitide.InputError, match=r"row 31: 2024-03-06 has 99 .* only 52 cases"):
        epitide.estimate_rt(table, (5, 2), imported_column="abroad", **READING)


def test_a_version_dated_before_its_counts_is_refused_and_the_latest_is_read():
    early = COUNTS.assign(as_of=DATES[20], cases=1)
    table = pd.concat([COUNTS.assign(as_of=DATES[-1]), early[early.date <= DATES[20]]])
    found = epitide.read_counts(table, as_of_column="as_of", **READING)
    assert list(found.table["count"]) == list(COUNTS.cases)
    with pytest.raises(epitide.InputError, match="row 22: the version of 2024-03-24 in column"):
        epitide.read_counts(early, as_of_column="as_of", **READING)
    with pytest.raises(epitide.InputError, match="use --as-of-column 'as_of'"):
        epitide.read_counts(table.query("place == 'NO'"), count_column="cases")


@pytest.mark.parametrize("layout", ["whole", "changes", "cumulative", "line list"])
def test_completeness_is_learned_from_versions_in_each_layout(layout):
    shares = np.array([0.2, 0.5, 0.9, 1])
    rows = [
        (day, as_of, "NO", round(1000 * shares[min((as_of - day).days, 3)]))
        for as_of in DATES
        for day in DATES[as_of >= DATES]
    ]
    table, options = pd.DataFrame(rows, columns=["date", "as_of", "place", "cases"]), {}
    if layout == "cumulative":
        table["cases"], options = table.groupby("as_of").cases.cumsum(), {"cumulative": True}
    elif layout != "whole":
        table = table.drop_duplicates(["date", "cases"])
    if layout == "line list":
        added = table.cases - table.groupby("date").cases.shift(fill_value=0)
        table, options = table.assign(cases=added), {"line_list": True}
    cases = regions(table, as_of_column="as_of", **options)["NO"].tables["cases"]
    np.testing.assert_allclose(cases.share[::-1][:6], [*shares, 1, 1], atol=1e-3)
    np.testing.assert_allclose(cases["count"] / cases.share, 1000, rtol=2e-3)


def test_populations_are_matched_by_the_column_that_has_the_groups():
    table = pd.DataFrame({"name": ["a", "b", "c"], "code": ["SE", "NO", "DK"]})
    found = regions(population=table.assign(Population=["10,500,000", "5,400,000", ""]))
    assert {name: each.population for name, each in found.items()} == {"NO": 5.4e6, "SE": 1.05e7}
    assert regions(population="50,000")["SE"].population == 50_000


def test_what_came_from_memory_is_written_into_the_settings(tmp_path):
    given = {
        "generation_time": ((5, 0.5), 2),
        "delay": pd.DataFrame({"day": [1, 2], "weight": [0.5, 0.5]}),
        "then_delay": [(3, 1), [0.25, 0.75]],
        "holidays": [DATES[3]],
        "population": {"NO": 5000, "SE": 9000},
    }
    options = Options(**given, **READING)
    found = regions(holidays=given["holidays"], population=given["population"]).values()
    text = settings_file.text(settings_file.repeating(COUNTS, options, list(found)))
    (tmp_path / "s.yaml").write_text(text)
    again = settings_file.read(tmp_path / "s.yaml")
    assert "counts" not in yaml.safe_load(text) and again["generation_time"] == "5+-0.5,2"
    assert again["delay"]["weights"] == [0, 0.5, 0.5] and again["population"] == given["population"]
    assert again["then_delay"] == ["3,1", {"weights": [0.25, 0.75], "errors": [0, 0]}]
    assert again["holidays"]["NO"] == [datetime.date(2024, 3, 7)]


def test_a_crash_or_an_error_in_one_task_loses_no_other():
    def work(number):
        return os._exit(1) if number == 1 else 6 // (number - 2)

    found = list(workers.each(work, range(5), 2))
    assert [type(each) for each in found[1:3]] == [workers.CrashError, ZeroDivisionError]
    assert found[:1] + found[3:] == [-3, 6, 3]


def test_misfit_finds_a_stretch_that_no_single_count_gives_away():
    rng = np.random.default_rng(1)
    predicted, series = rng.poisson(100, (1000, 84)), rng.poisson(100, (100, 84)).astype(float)
    assert sum(bool(misfit.stretches(each, predicted)) for each in series) <= 8
    shifted = np.where(np.arange(84) >= 77, 84.0, 100)
    assert misfit.stretches(shifted, predicted)[-1][1] >= 83
    waves = 100 + 15 * np.sin(np.arange(84) / 2) * (np.arange(84) < 40)
    ((start, end),) = misfit.stretches(waves, predicted)
    assert start < 15 and 28 <= end < 50


@pytest.mark.parametrize(("as_of", "share"), [(None, 0.75), ("2024-04-01", 1)])
def test_truncation_counts_from_the_files_last_day_even_if_that_is_blank(as_of, share):
    table = COUNTS.assign(cases=COUNTS.cases.where(COUNTS.date < DATES[-1]))
    options = Options(generation_time="5,2", truncation=[0.5, 0.25, 0.25], as_of=as_of, **READING)
    lag = read_lags(options, []).truncation
    (first, _) = regions_of(read_counts(table, options), options, lag, DATES[0], [])
    assert first.tables["cases"].dropna().share.iloc[-1] == share


def test_a_second_stream_gets_the_readers_care():
    weekly = COUNTS.assign(deaths=np.where(COUNTS.date.dt.day_of_week == 6, 9, np.nan))
    read = read_counts(
        weekly, Options(generation_time=1, **READING), beside={"secondary": "deaths"}
    )
    assert read.beside["secondary"]["NO"].last_date.max() == DATES[-1]
    assert any("'deaths': The counts are weekly" in note for note in read.notes)
    with pytest.raises(epitide.InputError, match="'deaths' never falls"):
        totals = COUNTS.assign(deaths=range(56))
        epitide.estimate_rt(totals, (5, 2), secondary_column="deaths", **READING)


def test_a_mistyped_version_is_refused():
    table = COUNTS.assign(as_of=np.where(np.arange(56) == 3, "2025-03-31", "2024-03-31"))
    with pytest.raises(epitide.InputError, match=r"row 4: the version of 2025-03-31 .* mistyped"):
        epitide.read_counts(table, as_of_column="as_of", **READING)


@pytest.mark.parametrize("method", ["cori", "exact"])
def test_a_method_that_needs_each_count_refuses_hidden_ones(method):
    table = pd.DataFrame({"date": DATES, "cases": ["<5", *map(str, range(27, 0, -1))]})
    with pytest.raises(epitide.InputError, match=r"hidden.*method nuts"):
        epitide.estimate_rt(table, "5,2", method=method)


def test_side_tables_name_the_groups_of_a_wide_table():
    wide = COUNTS.pivot(index="date", columns="place", values="cases")
    people = pd.DataFrame({"land": ["SE", "NO"], "population": [9000, 5000]})
    found = regions(wide, group_column=None, count_column=None, wide=True, population=people)
    assert {name: each.population for name, each in found.items()} == {"NO": 5000, "SE": 9000}


def test_side_tables_name_groups_of_several_columns():
    people = pd.DataFrame({"place": ["SE", "NO"], "sex": "f", "population": [9000, 5000]})
    found = regions(COUNTS.assign(sex="f"), group_column=["place", "sex"], population=people)
    assert found["SE / f"].population == 9000


def test_the_saved_settings_repeat_the_reading(tmp_path):
    COUNTS.assign(sex="f").to_csv(tmp_path / "c.csv", index=False)
    flags = "--generation-time 5,2 --method cori --count-column cases --where place=NO --sum "
    flags += "--group-column place --group-column sex --since 2024-03-06"
    assert main(["rt", str(tmp_path / "c.csv"), *flags.split(), "--out", str(tmp_path / "a")]) == 0
    again = ["rt", "--settings", str(tmp_path / "a/settings.yaml"), "--out", str(tmp_path / "b")]
    assert main(again) == 0
    first, second = ((tmp_path / name / "rt.csv").read_text() for name in "ab")
    assert first == second and "NO / f" in first and "SE" not in first
