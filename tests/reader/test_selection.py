"""Keeping some rows, and grouping by several columns."""

from itertools import accumulate

import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, PARTS, by_group, grouped, saved, says, season, text, values

import epitide
from epitide.reader.pairs import PairOptions, read_pairs

SEASON = season().to_csv(index=False)


@pytest.mark.parametrize(
    "where",
    [
        ["region=North", "age=65+"],
        ["REGION = north", "Age=65+"],
        {"region": "North", "age": ["65+"]},
        [{"region": "North"}, "age=65+"],
    ],
)
def test_filters_keep_the_rows_that_pass_them_all(read, where):
    assert values(read(SEASON, where=where)) == PARTS["North", "65+"]


@pytest.mark.parametrize("ages", [["age=0-17,65+"], ["age=0-17", "age=65+"]])
def test_a_column_may_have_several_values(read, ages):
    counts = read(SEASON, where=["region=South", *ages], group_column="age")
    assert by_group(counts) == {age: PARTS["South", age] for age in ("0-17", "65+")}


@pytest.mark.parametrize(
    ("name", "wanted"),
    [('"Korea, South"', "Korea, South"), (">=65", ">=65"), ("06", "6"), ("a.*", "a.*"), ("", "")],
)
def test_a_value_is_text_and_no_pattern(read, name, wanted):
    content = grouped(**{name: COUNTS, "Korea": COUNTS[::-1], "abc": COUNTS[::-1]})
    assert values(read(content, where=f"region={wanted}")) == COUNTS


def test_a_filter_loses_no_row_to_its_spelling(read):
    content = grouped(Bern=COUNTS).replace("Bern,2020-03-27", "BERN,2020-03-27")
    assert values(read(content, where="region=Bern")) == COUNTS


def test_a_filter_that_matches_nothing_lists_what_exists(refusal):
    message = refusal(SEASON, where="region=North,Suoth")
    assert "Did you mean 'South'?" in message and "one of 'North', 'South'" in message
    sparse = season().query("region == 'North' or age != '65+'").to_csv(index=False)
    assert "one of '0-17', '18-64'." in refusal(sparse, where=["region=South", "age=65+"])
    assert "'date', 'region', 'age', 'cases'" in refusal(SEASON, where="sex=f")


@pytest.mark.parametrize(("where", "cause"), [("North", "COLUMN=VALUE"), ({"a": None}, "no value")])
def test_a_malformed_filter_is_refused(save, where, cause):
    with pytest.raises(epitide.InputError, match=cause):
        epitide.read_counts(save(SEASON), where=where)


def test_faults_in_other_rows_do_not_matter(read):
    content = grouped(rate=[0.5, "oops", *COUNTS], cases=COUNTS) + "rate,soon,1\n"
    assert values(read(content, where="region=cases")) == COUNTS


@pytest.mark.parametrize("columns", [("region", "age"), "region,age"])
def test_groups_may_be_of_several_columns(read, columns):
    expected = {" / ".join(labels): counts for labels, counts in PARTS.items()}
    assert by_group(read(SEASON, group_column=columns)) == expected


def test_a_period_includes_its_ends(read):
    content = text(["oops", *COUNTS, -5], start=DAYS[0] - pd.Timedelta(days=1))
    assert values(read(content, since="2020-03-26", until="2020-04-02")) == COUNTS[1:9]


def test_a_period_without_counts_names_the_files(refusal):
    assert "from 2020-03-25 to 2020-04-03" in refusal(text(), since="2021-01-01")


def test_the_first_running_total_of_a_period_is_a_difference_too(read):
    counts = read(text(list(accumulate(COUNTS))), cumulative=True, since="2020-03-27")
    assert values(counts) == COUNTS[2:] and not says(counts, "unknown period")


def test_the_first_report_of_a_period_covers_the_days_since_the_last(read):
    counts = read(text([5, None, None, *COUNTS]), missing="accumulate", since="2020-03-28")
    assert values(counts) == COUNTS and counts.table.first_date[0] == DAYS[1]


def test_a_line_list_has_zeros_to_the_ends_of_its_period(read):
    content = "date\n2020-03-01\n2020-03-04\n2020-03-04\n2020-03-09\n"
    counts = read(content, line_list=True, since="2020-03-03", until="2020-03-06", trim=False)
    assert values(counts) == [0, 2, 0, 0]


def test_a_line_list_of_delays_can_be_filtered(save):
    rows = [f"2020-03-0{k},2020-03-1{k},{'ab'[k % 2]}\n" for k in range(1, 10)]
    options = PairOptions(where="town=b", since="2020-03-02", until="2020-03-07")
    pairs = read_pairs(save("onset,report,town\n" + "".join(rows)), options)
    assert [day.item().day for day in pairs.first] == [3, 5, 7]


def test_a_merged_label_holds_for_each_of_its_rows(read):
    book = saved(season().set_index(["region", "age", "date"]).to_excel)
    assert values(read(book, where=["region=South", "age=65+"])) == PARTS["South", "65+"]
