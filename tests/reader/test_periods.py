"""Numbered weeks, months, and the names of months."""

import datetime

import pandas as pd
import pytest
from babel.dates import format_date
from reader.samples import COUNTS, says, text, values

WEEKS = [(2020, 50), (2020, 51), (2020, 52), (2020, 53), (2021, 1), (2021, 2)]
FIRST = {"iso": "2020-12-07", "mmwr": "2020-12-06"}


def weekly(form, header="period", weeks=WEEKS):
    rows = [f"{form.format(*week)},{n}\n" for week, n in zip(weeks, COUNTS, strict=False)]
    return f"{header},cases\n{''.join(rows)}"


def starts_on(counts, first, step="7D"):
    days = pd.date_range(first, periods=len(counts.table), freq=step)
    return list(counts.table.first_date) == list(days) and values(counts) == COUNTS[: len(days)]


@pytest.mark.parametrize("system", FIRST)
@pytest.mark.parametrize(
    ("form", "header"),
    [
        *[("{}{:02}", "yearweek"), ("{}-{:02}", "x"), ("{}/{}", "x"), ("{}-W{:02}", "x")],
        *[
            ("KW {1}/{0}", "x"),
            ("Week {1} {0}", "x"),
            ("{}-S{:02}", "x"),
            ("{1}.{0}", "Woche"),
            ("{}年第{}週", "x"),
        ],
        *[("{},{}", "YEAR,WEEK"), ("{1}.0,{0}.0", "epiweek,epiyear"), ("{},KW{}", "Jahr,KW")],
    ],
)
def test_year_and_week_are_read_in_either_system(read, form, header, system):
    assert starts_on(read(weekly(form, header), week_system=system), FIRST[system])


@pytest.mark.parametrize(
    ("week", "last"),
    [((2014, 53), "2015-01-03"), ((2020, 53), "2021-01-02"), ((2024, 1), "2024-01-06")],
)
def test_mmwr_weeks_end_as_cdcs_calendars_say(read, week, last):
    counts = read(weekly("{},{}", "year,week", [week]), week_system="mmwr", trim=False)
    assert counts.table.last_date[0] == pd.Timestamp(last)


def test_iso_weeks_agree_with_pythons_calendar(read):
    days = pd.date_range("2000-01-03", "2026-12-28", freq="7D")
    content = "year,week,cases\n" + "".join(f"{day:%G,%V},{day.day}\n" for day in days)
    assert list(read(content, week_system="iso").table.date) == list(days)


def test_the_system_is_asked_for_if_the_file_does_not_say(refusal):
    message = refusal(weekly("{},{},DEU", "year,week,iso_code"))
    assert "Monday 2020-12-07 with --week-system iso" in message
    assert "Sunday 2020-12-06 with --week-system mmwr" in message


@pytest.mark.parametrize(
    ("content", "system"),
    [
        ("By MMWR week\n" + weekly("{},{}", "year,week"), "mmwr"),
        (weekly("{}-W{}", "mmwr_week"), "mmwr"),
        (weekly("{},{}", "ISO_YEAR,ISO_WEEK"), "iso"),
        (weekly("KW {1}/{0}"), "iso"),
    ],
)
def test_a_title_a_name_or_a_notation_says(read, content, system):
    assert starts_on(read(content), FIRST[system])


@pytest.mark.parametrize(("year", "first"), [(2014, "2014-12-07"), (2015, "2015-12-07")])
def test_so_does_a_week_53_that_one_system_lacks(read, year, first):
    weeks = [(year + each - 2020, week) for each, week in WEEKS]
    assert starts_on(read(weekly("{},{}", "year,week", weeks)), first)


def test_a_seasons_year_is_not_taken_for_the_weeks(refusal):
    weeks = [(2022, week) for week in (50, 51, 52, 1, 2)]
    assert "season" in refusal(weekly("{},{}", "year,week", weeks), week_system="iso")
    seasons = weekly("2022/23,{1}", "season,week", weeks)
    assert "no column holds dates" in refusal(seasons, week_system="iso")


def test_the_date_of_the_file_does_not_displace_its_weeks(read):
    assert starts_on(read(weekly("2021-02-01,{},{}", "updated,isoyear,isoweek")), FIRST["iso"])


def monthly(form, header="period", start="2023-08-01", periods=10):
    months = pd.date_range(start, periods=periods, freq="MS")
    rows = [f"{month:{form}},{COUNTS[k % 10]}\n" for k, month in enumerate(months)]
    return f"{header},cases\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("form", "header"),
    [
        *[(form, "period") for form in ("%Y-%m", "%m/%Y", "%B %Y", "%b-%y", "%YM%m", "%Y-%m-01")],
        *[("%Y%m", "month"), ("%Y,%-m", "year,month"), ("%B,%Y", "Month,Year")],
        *[("01/%m/%Y", "date"), ("%m/01/%Y", "date"), ("%Y年%-m月", "x")],
    ],
)
def test_months_are_totals_over_their_own_days(read, form, header):
    counts = read(monthly(form, header))
    assert starts_on(counts, "2023-08-01", "MS") and counts.step == 30
    assert counts.table.last_date[6] == pd.Timestamp("2024-02-29")


def test_months_may_be_dated_by_their_last_day(read):
    table = pd.DataFrame({"date": pd.date_range("2023-08-31", periods=10, freq="ME"), "n": COUNTS})
    assert starts_on(read(table.to_csv(index=False)), "2023-08-01", "MS")


def test_a_month_without_a_row_is_missing_or_in_the_next(read):
    content = monthly("%Y-%m").replace("2023-09,640\n", "")
    assert values(read(content))[:3] == [310, None, 520]
    assert read(content, missing="accumulate").table.first_date[2] == pd.Timestamp("2023-09-01")


def test_week_or_month_is_asked_if_both_fit(read, refusal):
    content = monthly("%Y-%m", start="2023-01-01")
    assert "could be a month or a week" in refusal(content)
    assert read(content, date_format="%Y-%m").step == 30
    assert read(content, week_system="iso").step == 7


def test_days_of_january_that_could_be_months_are_refused_with_both_readings(read, refusal):
    content = monthly("01/%m/%Y", "date", start="2023-01-01")
    assert all(f"date_format='{each}/%Y'" in refusal(content) for each in ("%d/%m", "%m/%d"))
    assert "either way round" in refusal(monthly("01/%m/%Y", "date", "2023-01-01", 12))
    assert read(content, date_format="%d/%m/%Y").step == read(content.replace("date", "month")).step


def test_days_without_a_year_are_not_months(refusal):
    assert "without its year" in refusal(text(dates="%b-%d"))


def test_year_month_and_day_may_be_apart(read):
    assert starts_on(read(text(dates="%Y,%-m,%-d", header="year,month,day,n")), "2020-03-25", "D")


@pytest.mark.parametrize("style", ["medium", "full"])
@pytest.mark.parametrize(
    "language",
    [
        "fr",
        "de",
        "es",
        "it",
        "pt",
        "nl",
        "sv",
        "fi",
        "pl",
        "cs",
        "hu",
        "ru",
        "uk",
        "el",
        "tr",
        "ca",
        "ja",
        "ko",
    ],
)
def test_months_are_named_in_many_languages(read, language, style):
    days = [datetime.date(2023, 1, 3) + datetime.timedelta(7 * k) for k in range(52)]
    pattern = "d MMM y" if style == "medium" and language not in ("ja", "ko") else style
    pattern = "long" if language in ("ja", "ko") else pattern
    rows = "".join(f"{format_date(day, pattern, language)};{day.day}\n" for day in days)
    assert list(read("date;n\n" + rows).table.date.dt.date) == days


@pytest.mark.parametrize(
    ("language", "style", "month"),
    [
        *((language, "d MMM y", 6) for language in ("sk", "hu", "is", "lv")),
        ("pt", "medium", 3),
        ("tr", "full", 3),
        ("lv", "long", 1),
        ("bg", "medium", 5),
        ("da", "full", 9),
    ],
)
def test_a_month_or_two_are_read_though_their_names_begin_as_in_english(
    read, language, style, month
):
    for start in (3, 24):
        days = [datetime.date(2024, month, start) + datetime.timedelta(k) for k in range(14)]
        rows = "".join(f"{format_date(day, style, language)};5\n" for day in days)
        assert list(read("date;n\n" + rows).table.date.dt.date) == days


def test_finnish_november_is_not_march(read):
    counts = read(text(start="2023-11-10", dates="%d. marraskuuta %Y"))
    assert starts_on(counts, "2023-11-10", "D")


def test_a_name_that_is_two_months_is_refused(refusal):
    assert "another in another" in refusal(text(start="2023-11-10", dates="%d listopada %Y"))


@pytest.mark.parametrize(
    ("day", "options", "first", "warned"),
    [
        ("2024-01-06", {}, "2023-12-31", True),
        ("2024-01-07", {}, "2024-01-07", True),
        ("2024-01-08", {}, "2024-01-08", False),
        ("2024-01-06", {"week_date": "start"}, "2024-01-06", False),
    ],
)
def test_a_week_dated_on_a_weekend_comes_with_a_warning(read, day, options, first, warned):
    counts = read(text(start=day, step=7), **options)
    assert starts_on(counts, first) and bool(counts.warnings) == warned


def test_a_title_can_say_that_weeks_end_on_their_date(read):
    counts = read("Cases by week ending\n" + text(start="2024-01-07", step=7))
    assert starts_on(counts, "2024-01-01") and not counts.warnings and says(counts, "end on")
