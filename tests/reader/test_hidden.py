"""Counts that an agency hides."""

import pytest
from reader.samples import COUNTS, grouped, says, text, values

from epitide.reader import read_columns


def bounds(counts, row):
    return tuple(counts.table.loc[row, ["lower", "upper"]])


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *[
            (cell, (1, 4))
            for cell in ("<5", "< 5", "1-4", "1 to 4", "\u22644", "<=4", "less than 5")
        ],
        *[("0\u20139", (0, 9)), ("10-20", (10, 20))],
    ],
)
def test_a_hidden_count_is_a_range_and_no_number(read, cell, expected):
    counts = read(text([0, cell, *COUNTS]))
    assert values(counts) == [0, None, *COUNTS] and bounds(counts, 1) == expected
    assert says(counts, "censored") and not says(counts, "No count")


def test_zero_is_in_the_range_if_the_file_plainly_hides_zeros_too(read):
    assert bounds(read(text(["<5"] * 20 + COUNTS)), 0) == (0, 4)
    assert bounds(read(text(["<5"] * 20 + [0] + COUNTS)), 0) == (1, 4)


@pytest.mark.parametrize("missing", ["missing", "zero", "accumulate"])
def test_a_star_is_missing_whatever_an_absent_count_means(read, missing):
    counts = read(text([5, "*", *COUNTS]), missing=missing)
    assert values(counts) == [5, None, *COUNTS] and "lower" not in counts.table
    assert counts.table.first_date[2] == counts.table.last_date[2]


def test_ranges_add_up(read):
    content = grouped(a=["<5", "*", *COUNTS], b=["<5", 6, *COUNTS[::-1]], c=[7] * 12)
    counts = read(content, sum=True)
    assert bounds(counts, 0) == (9, 15) and values(counts)[:3] == [None, None, 717]


def test_a_hidden_running_total_joins_the_next(read):
    counts = read(text([0, "<5", 7, 9, 20, 30, 35, 50]), cumulative=True)
    assert values(counts)[:4] == [0, None, 7, 2]
    assert counts.table.first_date[2] == counts.table.date[1]


def test_a_revision_takes_nothing_from_a_hidden_count(read):
    counts = read(text(["<5", 10, -5, *COUNTS]), negative="redistribute")
    assert bounds(counts, 0) == (1, 4) and values(counts)[1:3] == [5, 0]


def test_ages_are_not_taken_for_hidden_counts(read):
    ages = ["<5", "5-14", "15-64", "65"]
    content = grouped(**dict.fromkeys(ages, COUNTS)).replace("region", "band")
    assert set(read(content, group_column="band").table.group) == set(ages)
    assert values(read(content, where="band=<5")) == COUNTS


def test_a_fixed_table_may_hide_counts_too(save):
    columns = {"date": "date", "cases": "count"}
    table = read_columns(save(text([0, "<5"])), columns, blanks=["cases"], hidden="cases")
    assert table.iloc[1].tolist()[2:] == [1, 4] and table.cases.isna().tolist() == [False, True]
