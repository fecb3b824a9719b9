"""Gaps, weeks, revisions, running totals and groups."""

from itertools import accumulate

import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, grouped, is_clean, says, text, values

TOTALS = list(accumulate(COUNTS))


def covered(counts, row):
    return tuple(f"{counts.table[name][row]:%m-%d}" for name in ("first_date", "last_date"))


def test_the_table_is_tidy(read):
    counts = read(grouped(b=COUNTS, a=COUNTS), group_column="region")
    assert list(counts.table) == ["date", "count", "group", "first_date", "last_date"]
    assert list(counts.table["group"]) == ["a"] * 10 + ["b"] * 10
    assert list(counts.table["first_date"]) == list(counts.table["last_date"]) == DAYS * 2
    assert counts.step == 1


@pytest.mark.parametrize("cell", [None, "", "NA", "n/a", "-", "NaN", "#N/A"])
def test_absent_counts_are_missing_and_never_zero(read, cell):
    counts = read(text([5, cell, *COUNTS]))
    assert values(counts) == [5, None, *COUNTS]
    assert says(counts, "2020-03-26: taken as missing")


def test_absent_counts_can_be_declared_zero(read):
    assert values(read(text([5, None, "", *COUNTS]), missing="zero")) == [5, 0, 0, *COUNTS]


def test_absent_counts_can_be_in_the_next_report(read):
    counts = read(text([5, None, "", *COUNTS]), missing="accumulate")
    assert values(counts) == [5, None, None, *COUNTS]
    assert [covered(counts, 3), covered(counts, 4)] == [("03-26", "03-28"), ("03-29", "03-29")]


@pytest.mark.parametrize(
    ("header", "week_date", "days"),
    [
        ("date,cases", None, ("03-25", "03-31")),
        ("date,cases", "end", ("03-19", "03-25")),
        ("Week ending,cases", None, ("03-19", "03-25")),
    ],
)
def test_weekly_counts_cover_seven_days(read, header, week_date, days):
    counts = read(text([5, None, *COUNTS], step=7, header=header), week_date=week_date)
    assert counts.step == 7 and values(counts) == [5, None, *COUNTS]
    assert covered(counts, 0) == days and says(counts, "weekly")


def test_daily_rows_filled_once_a_week_are_weekly(read):
    counts = read(text([cell for count in COUNTS for cell in [""] * 6 + [count]]))
    assert counts.step == 7 and values(counts) == COUNTS


def test_zeros_between_weekly_totals_are_pointed_out(read):
    assert says(read(text([cell for n in COUNTS for cell in [n] + [0] * 6])), "same weekday")


def test_a_slipped_week_is_never_modelled_as_days(read, refusal):
    content = text(step=7).replace("04-08", "04-09")
    assert "2020-04-09 (row 4) is 8 days after" in refusal(content)
    assert covered(read(content, missing="accumulate"), 15) == ("04-02", "04-09")


@pytest.mark.parametrize("step", [5, 14, 30])
def test_counts_neither_daily_nor_weekly_are_refused(refusal, step):
    assert f"about {step} days apart" in refusal(text(step=step))


def test_a_long_run_of_leading_zeros_is_trimmed(read):
    content = text([0] * 20 + COUNTS, start=DAYS[0] - pd.Timedelta(days=20))
    assert is_clean(read(content)) and says(read(content), "Trimmed 20 days")
    assert values(read(content, trim=False)) == [0] * 20 + COUNTS


def test_few_cases_and_long_gaps_are_kept_for_the_model(read):
    counts = [0, 0, 1, *[0] * 40, 2, 0]
    assert values(read(text(counts))) == counts


def test_negative_counts_are_refused(refusal):
    message = refusal(text([*COUNTS, -713], header="date,deaths"))
    assert "row 12: 2020-04-04 has -713 deaths" in message and "--negative redistribute" in message


def test_redistribution_keeps_the_total_and_the_shape(read):
    counts = read(text([10, "", 20, 70, -10, 5, 3, 4]), negative="redistribute")
    assert values(counts) == [9, None, 18, 63, 0, 5, 3, 4]


def test_redistribution_cannot_take_more_than_there_is(refusal):
    assert "only 3" in refusal(text([3, -4, *COUNTS]), negative="redistribute")


def test_a_negative_count_made_missing_is_not_then_made_zero(read):
    assert values(read(text([3, -4, *COUNTS]), negative="missing", missing="zero"))[1] is None


@pytest.mark.parametrize(
    "content",
    [
        text(TOTALS),
        text([*range(30), 28, 35]),
        text([*TOTALS, 9000], header="date,totalCases"),
    ],
    ids=["never falls", "revised", "named"],
)
def test_what_looks_cumulative_is_refused(refusal, content):
    assert "--cumulative to take differences, or --no-cumulative" in refusal(content)


def test_a_daily_total_over_regions_is_not_cumulative(read):
    assert is_clean(read(text(header="date,total")))


def test_the_user_decides_what_is_cumulative(read):
    assert is_clean(read(text(TOTALS), cumulative=True))
    assert values(read(text(TOTALS), cumulative=False)) == TOTALS


def test_a_backlog_in_the_first_total_is_not_one_days_count(read):
    counts = read(text([total + 50_000 for total in TOTALS]), cumulative=True)
    assert values(counts) == [None, *COUNTS[1:]] and says(counts, "unknown period")


def test_a_difference_over_a_gap_covers_the_gap(read):
    counts = read(text([*TOTALS[:2], None, *TOTALS[3:]]), cumulative=True)
    assert values(counts)[2:4] == [None, 520 + 987] and covered(counts, 3) == ("03-27", "03-28")


def test_weekly_running_totals_end_on_their_date(read):
    assert covered(read(text(TOTALS, step=7), cumulative=True), 1) == ("03-26", "04-01")


def test_a_falling_total_is_a_negative_count(refusal):
    assert "row 12: 2020-04-04 has -1 new" in refusal(text([*TOTALS, 9990]), cumulative=True)


@pytest.mark.parametrize(
    ("counts", "cause"), [([0] * 20, "zero"), (["NA"] * 9, "missing"), ([3, 1, 2], "too short")]
)
def test_a_series_with_nothing_to_estimate_is_refused_unless_untrimmed(
    read, refusal, counts, cause
):
    assert cause in refusal(text(counts))
    assert len(read(text(counts), trim=False).table) == len(counts)


def test_one_groups_failure_loses_no_other(read):
    weekly = [cell for count in COUNTS for cell in [count] + [None] * 6]
    content = grouped(good=COUNTS, none=[0] * 10, short=[2, 1], weekly=weekly)
    counts = read(content, group_column="region")
    assert is_clean(counts) and set(counts.refused) == {"none", "short", "weekly"}
    assert says(counts, "Left out 'none'")


def test_a_file_is_refused_when_no_group_is_left(refusal):
    assert "no group can be used" in refusal(grouped(a=[0] * 9, b=[1]), group_column="region")


@pytest.mark.parametrize("name", ["NA", "007", "Total", "=cmd()", "<script>", "../x"])
def test_a_groups_name_stays_text(read, name):
    counts = read(grouped(**{name: COUNTS}), group_column="region")
    assert set(counts.table["group"]) == {name}
