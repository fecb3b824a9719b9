"""A column for each group, or for each date."""

from itertools import accumulate

import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, by_group, is_clean, says, values, workbook

from epitide.reader import limits, read_counts
from epitide.reader.layouts import groups, rows

PLACES = {
    "AK": COUNTS,
    "ID": [7, 0, 12, 9, 30, 21, 5, 16, 3, 8],
    "NY": [90, 75, 140, 66, 80, 203, 111, 52, 64, 47],
}
DOWN = pd.DataFrame(PLACES, pd.Index(DAYS, name="date"))
TOTAL = list(DOWN.sum(axis="columns"))


def across(dates="%-m/%-d/%y", table=DOWN, **labels):
    table = table.T.rename(columns=lambda day: f"{day:{dates}}").rename_axis("place", axis="index")
    return table.rename_axis(None, axis="columns").assign(**labels).to_csv()


def test_columns_that_could_be_measures_are_groups_only_when_asked(read, refusal):
    assert "--count-column, or use --wide" in refusal(DOWN.to_csv())
    assert by_group(read(DOWN.to_csv(), wide=True)) == PLACES


def test_a_column_that_is_their_total_makes_it_plain(read):
    counts = read(DOWN.assign(Total=TOTAL).to_csv())
    assert by_group(counts) == PLACES and says(counts, "'Total' for a total")


def test_a_total_does_not_make_groups_of_measures(refusal):
    table = DOWN.assign(total=TOTAL).rename(columns={"AK": "cases", "ID": "deaths"})
    assert "several columns" in refusal(table.to_csv())


def test_totals_calendars_and_rates_are_no_groups(read):
    extra = {"USA": TOTAL, "YYYYMMDD": DOWN.index.strftime("%Y%m%d"), "week": 13, "share": 0.25}
    counts = read(DOWN.assign(**extra, note="ok").to_csv(), wide=True)
    assert by_group(counts) == PLACES and says(counts, "Passed over 'YYYYMMDD', 'week', 'share'")


@pytest.mark.parametrize("spelling", ["{:,}", "{}.0", "{:.7e}"])
def test_a_retyped_copy_of_the_dates_is_no_group(read, spelling):
    copy = [spelling.format(int(f"{day:%Y%m%d}")) for day in DAYS]
    assert by_group(read(DOWN.assign(stamp=copy).to_csv(), wide=True)) == PLACES


def test_headings_can_be_chosen_and_added_up(read):
    content = DOWN.assign(total=TOTAL).to_csv()
    assert list(by_group(read(content, where="group=NY,AK"))) == ["AK", "NY"]
    assert values(read(content, sum=True)) == values(read(content, count_column="total")) == TOTAL


def test_headings_cross_with_a_column_of_labels(read):
    content = pd.concat([DOWN.assign(sex="f"), (DOWN + 1).assign(sex="m")]).to_csv()
    assert by_group(read(content, wide=True, group_column="sex"))["f / NY"] == PLACES["NY"]
    both = by_group(read(content, wide=True, group_column="group", sum=True))
    assert both["ID"] == [2 * count + 1 for count in PLACES["ID"]]


@pytest.mark.parametrize("dates", ["%-m/%-d/%y", "%Y-%m-%d", "%d %b %Y", "%Y%m%d", "X%-m.%-d.%y"])
def test_dates_along_the_header_are_plain(read, dates):
    counts = read("Cases by place\n" + across(dates, Lat=[1.5, 2, 3], population=[9, 8, 7]))
    assert by_group(counts) == PLACES and list(counts.table.date[:10]) == DAYS


def test_so_are_typed_dates_and_serial_numbers(read):
    rows = [[name, *counts] for name, counts in PLACES.items()]
    for header in (DAYS, range(43915, 43925)):
        assert by_group(read(workbook(data=[["place", *header], *rows]))) == PLACES
    assert by_group(read_counts(DOWN.T)) == PLACES


def test_weeks_may_run_along_the_header(read):
    weekly = DOWN.set_axis(pd.date_range("2020-12-07", periods=10, freq="7D"))
    counts = read(across("%G-W%V", weekly))
    assert by_group(counts) == PLACES and counts.step == 7


def test_a_row_is_named_by_all_that_tells_it_apart(read):
    content = across(table=DOWN.set_axis(["", "North", "North"], axis="columns"), land=[*"XYZ"])
    content = content.replace("place", "state")
    assert set(by_group(read(content))) == {"X", "North / Y", "North / Z"}
    content = across(table=DOWN.set_axis(["", "North", "South"], axis="columns"), land=[*"XYY"])
    assert set(by_group(read(content))) == {"X", "North / Y", "South / Y"}
    assert by_group(read(content, group_column="land", sum=True))["X"] == COUNTS


@pytest.mark.parametrize("name", ["Total", "Everywhere"])
def test_a_total_row_or_column_is_left_out(read, name):
    content = across(table=DOWN.assign(**{name: TOTAL}), Total=1)
    assert by_group(read(content)) == PLACES and values(read(content, sum=True)) == TOTAL
    assert values(read(content, where=f"place={name}")) == TOTAL


def test_a_single_row_is_one_series(read):
    totals = pd.DataFrame({"cases": list(accumulate(COUNTS))}, DAYS)
    assert is_clean(read(across(table=totals), cumulative=True))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3/27/20", "3/26/20", "row 1: several columns are headed '3/26/20'"),
        ("3/27/20", "03/26/20", "are of one date"),
        ("3/27/20", "3/2?/20", "'3/2?/20' stands among the dates"),
        ("4/3/20", "4/33/20", "row 1: '4/33/20'"),
        ("203", "20x", "row 4: '20x' in column '3/30/20'"),
        ("NY", "AK", "row 4: 2020-03-25 is repeated from row 2"),
    ],
)
def test_a_fault_is_named_where_the_user_sees_it(refusal, old, new, message):
    assert message in refusal(across().replace(old, new))


def test_a_fault_is_named_by_its_groups_column(refusal):
    assert "row 7: '20x' in column 'NY'" in refusal(DOWN.to_csv().replace("203", "20x"), wide=True)


def test_dates_both_ways_are_not_guessed(refusal):
    message = refusal(across(reported=DAYS[:3]))
    assert "--wide if each row is a group" in message and "--date-column" in message


def test_the_limits_hold(refusal, monkeypatch):
    many = pd.DataFrame(1, DOWN.index, [f"g{k}" for k in range(1100)])
    monkeypatch.setattr(rows, "MAX_GROUPS", 1000)
    assert "limit is 1,000" in refusal(many.to_csv(), wide=True)
    monkeypatch.setattr(groups, "MAX_GROUPS", 1000)
    assert "1,100 groups" in refusal(across(table=many))
    monkeypatch.setattr(limits, "MAX_BYTES", 10**6)
    long = pd.DataFrame({"x" * 9000: 1, "y": 2}, pd.date_range("2020-01-01", periods=200))
    assert "1 MB once unpacked" in refusal(across(table=long))
