"""Choosing columns, and rows that lack their date or group."""

import numpy as np
import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, grouped, is_clean, text, values


def with_columns(**columns):
    return pd.DataFrame({"date": DAYS, "cases": COUNTS} | columns).to_csv(index=False)


def test_several_plausible_count_columns_are_listed(read, refusal):
    content = with_columns(deaths=1, Genesene=2)
    assert "'cases', 'deaths', 'Genesene'. Choose one with --count-column" in refusal(content)
    assert is_clean(read(content, count_column="CASES"))


def test_labels_rates_and_text_are_not_plausible_counts(read):
    assert is_clean(read(with_columns(week=13, cases_per_100k=1.5, country="CH", empty="")))


def test_a_faulty_count_column_is_not_passed_over_for_another(refusal):
    assert "several columns" in refusal(with_columns(cases=0.5, tests=9))


def test_five_digit_counts_are_not_taken_for_dates(read):
    assert read(text([count + 43000 for count in COUNTS], header="when,n")).table["count"][0] > 4e4


def test_several_date_columns_are_listed(refusal):
    content = with_columns(report=DAYS).replace("date", "onset")
    assert "'onset', 'report'. Choose one with --date-column" in refusal(content)


def test_a_wrong_name_is_answered_with_the_right_ones(refusal):
    assert "'date', 'cases'" in refusal(text(), count_column="case")


def test_a_name_that_two_columns_share_is_refused(refusal):
    content = with_columns(more=1).replace("more", "cases")
    assert "several columns are named" in refusal(content, count_column="cases")


def test_one_column_cannot_serve_twice(refusal):
    assert "twice" in refusal(text(), count_column="cases", group_column="cases")


def test_repeated_dates_name_the_likely_group_column(refusal):
    message = refusal(grouped(north=COUNTS, south=COUNTS))
    assert "row 12: 2020-03-25 is repeated from row 2" in message
    assert message.endswith("group_column='region'")


def test_repeated_dates_without_groups_are_refused(refusal):
    assert "Delete the repeated rows" in refusal(text() + "2020-03-25,4\n")


@pytest.mark.parametrize("row", [",12", "NA,12", "Unknown,12", ",<5"])
def test_counts_without_a_date_are_refused(refusal, row):
    assert "row 12" in refusal(f"{text()}{row}\n")


def test_a_rolling_sum_is_refused_and_raw_counts_of_such_a_name_are_read(read, refusal):
    for rng in map(np.random.default_rng, range(10)):
        raw = rng.poisson(60 + 40 * np.sin(np.arange(250) / 20))
        sums = np.convolve(raw, np.ones(7, int), "valid")
        for name in ("newCasesRollingSum", "7T_Faelle", "cases_7day"):
            assert "rename the column" in refusal(text(sums[20:60], header=f"date,{name}"))
        assert "rolling sum" in refusal(text(sums))
        assert values(read(text(sums), cumulative=False)) == list(sums)
        assert values(read(text(raw, header="date,cases_7day"))) == list(raw)
        assert read(text(sums[::7], header="date,cases_7day", step=7)).step == 7


def test_a_file_cut_inside_its_last_number_is_refused(read, refusal):
    assert "row 11: ends the file without a line break" in refusal(text()[:-2])
    assert values(read(text()[:-2] + "\n"))[-1] == 40


def test_counts_without_a_group_are_refused(refusal):
    assert "row 12" in refusal(grouped(a=COUNTS) + ",2020-03-25,4\n", group_column="region")


@pytest.mark.parametrize("slip", ["bern", "Bern.", "\uff22ern"])
def test_a_group_spelled_in_two_ways_is_refused(refusal, slip):
    message = refusal(f"{grouped(Bern=COUNTS)}{slip},2020-04-04,4\n", group_column="region")
    assert "row 12" in message and "look like one" in message


def test_a_line_list_is_counted_only_when_asked(read, refusal):
    days = [day for day, count in zip(DAYS, COUNTS, strict=True) for _ in range(count)]
    content = pd.DataFrame({"onset": days, "sex": "f"}).rename_axis("id").to_csv()
    assert "--line-list" in refusal(content)
    assert is_clean(read(content, line_list=True))


def test_groups_of_a_line_list_share_its_period_and_have_zeros(read):
    content = "date,town\n2020-03-01,a\n2020-03-03,b\n2020-03-03,b\n"
    counts = read(content, line_list=True, group_column="town", trim=False)
    assert list(counts.table["count"]) == [1, 0, 0, 0, 0, 2]


def test_a_line_list_adds_up_a_count_column(read):
    counts = read(grouped(a=COUNTS, b=COUNTS), line_list=True, count_column="cases")
    assert list(counts.table["count"]) == [2 * count for count in COUNTS]


@pytest.mark.parametrize("row", [",b", "unknown,b", "unknown,"])
def test_a_case_without_a_date_is_refused(refusal, row):
    assert "row 4" in refusal(f"date,town\n2020-03-01,a\n2020-03-02,a\n{row}\n", line_list=True)
