import pytest
from reader.samples import COUNTS, DAYS, is_clean, says, text, values, workbook


def with_mark(mark):
    return [f'"{count:,}"'.replace(",", mark) for count in COUNTS]


@pytest.mark.parametrize("sep", ",;\t")
@pytest.mark.parametrize("mark", [",", ".", "'", "\u2019", " ", "\u00a0", "\u202f"])
def test_thousands_may_be_grouped(read, mark, sep):
    assert is_clean(read(text(with_mark(mark), sep=sep)))


@pytest.mark.parametrize("spelling", ["{}.0", "{:.3f}", '"{},00"', "{:e}", "+{}", '"{:,.2f}"'])
def test_whole_numbers_may_have_decimals(read, spelling):
    assert is_clean(read(text([spelling.format(count) for count in COUNTS])))


def test_a_point_that_could_be_either_needs_the_option(read, refusal):
    cells = [f"{1 + k % 3}.25{k}" for k in range(8)]
    assert "--thousands '.'" in refusal(text(cells))
    assert values(read(text(cells), thousands="."))[0] == 1250
    assert says(read(text(cells, sep=";")), "'1.250' is 1250")


def test_decimal_commas_elsewhere_show_that_points_group_thousands(read):
    cells = [f"{1 + k % 3}.25{k}\t0,5" for k in range(8)]
    assert values(read(text(cells, sep="\t", header="date,cases,share")))[0] == 1250


@pytest.mark.parametrize("mark", ".,")
def test_averages_with_three_decimals_are_not_taken_for_thousands(refusal, mark):
    cells = [f"133{mark}143", 150, f"166{mark}857", 140, 120, 130, 110]
    assert "averages" in refusal(text(cells, sep=";"))


@pytest.mark.parametrize("cell", ["12.5", '"12,5"', "0.125"])
def test_fractions_are_refused(refusal, cell):
    message = refusal(text([3, cell, *COUNTS]))
    assert "row 3" in message and "rates and averages" in message


def test_a_stored_fraction_is_never_taken_for_thousands(refusal):
    counts = [1.234 if count > 1000 else count for count in COUNTS]
    assert "fraction" in refusal(workbook(data=[["date", "n"], *zip(DAYS, counts, strict=True)]))


@pytest.mark.parametrize(
    "cell", [">5", "ca. 5", "5*", "4-1", "12%", "inf", "1e999", "#DIV/0!", "1 2", "TRUE", "1e30"]
)
@pytest.mark.parametrize("row", [2, 12])
def test_a_cell_that_is_no_count_is_refused(refusal, cell, row):
    cells = [cell, *COUNTS] if row == 2 else [*COUNTS, cell]
    assert f"row {row}: '{cell}' in column 'cases'" in refusal(text(cells))
