import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, is_clean, says, text, workbook

from epitide.errors import InputError


@pytest.mark.parametrize(
    "dates",
    [
        *["%Y/%m/%d", "%d.%m.%Y", "%d/%m/%y", "%-m/%-d/%Y", "%y-%m-%d", "%Y%m%d", "%G-W%V-%u"],
        *["%d %b %Y", "%d-%b-%y", "%d%b%Y", '"%B %-d, %Y"', "%a %-d %B %Y"],
        *["%Y-%m-%d 23:59", "%Y-%m-%dT00:30:00.000+02:00", "%m/%d/%Y 11:00:00 PM"],
    ],
)
def test_common_date_formats_are_recognised(read, dates):
    assert is_clean(read(text(dates=dates)))


@pytest.mark.parametrize("time", ["", ".75"])
def test_excel_serial_numbers_are_dates(read, time):
    rows = "".join(f"{43915 + k}{time},{n}\n" for k, n in enumerate(COUNTS))
    assert is_clean(read("date,cases\n" + rows))


def test_iso_weeks_run_through_week_53(read):
    counts = read(text([5, 9, 7, 3], start="2020-12-21", step=7, dates="%G-W%V"))
    assert counts.step == 7
    assert list(counts.table["date"]) == list(pd.date_range("2020-12-21", periods=4, freq="7D"))


def test_a_week_that_its_year_lacks_is_refused(refusal):
    assert "'2021-W53'" in refusal("week,cases\n2021-W50,4\n2021-W51,3\n2021-W52,5\n2021-W53,1\n")


@pytest.mark.parametrize("dates", ["%d/%m/%Y", "%m/%d/%Y", "%d/%m/%y"])
def test_a_regular_series_settles_day_and_month(read, dates):
    counts = read(text(start="2020-03-01", dates=dates))
    assert counts.table["date"].iloc[-1] == pd.Timestamp("2020-03-10")
    assert says(counts, "is 2020-03-01")


def test_day_and_month_that_fit_either_way_need_a_format(read, refusal):
    content = "date\n01/02/2020\n05/03/2020\n09/04/2020\n"
    assert "--date-format '%d/%m/%Y' for 2020-02-01 or" in refusal(content, line_list=True)
    counts = read(content, line_list=True, date_format="%m/%d/%Y")
    assert counts.table["date"].iloc[0] == pd.Timestamp("2020-01-02")


@pytest.mark.parametrize("cell", ["27/03/2020", "2020-02-30", "0020-03-27", "today", "unknown"])
def test_one_format_holds_for_a_whole_column(refusal, cell):
    assert f"row 4: '{cell}'" in refusal(text().replace("2020-03-27", cell))


def test_a_mistyped_year_is_refused(refusal):
    assert "2002-03-27 (row 4)" in refusal(text().replace("2020-03-27", "2002-03-27"))


@pytest.mark.parametrize("dates", ["%d%m%Y", "day %j of %Y", "%d/%m/%Y %H:%M"])
def test_any_format_can_be_declared(read, dates):
    assert is_clean(read(text(dates=dates), date_format=dates))


def test_a_declared_format_does_not_reject_true_excel_dates(read):
    book = workbook(data=[["date", "cases"], *zip(DAYS, COUNTS, strict=True)])
    assert is_clean(read(book, date_format="%d/%m/%Y"))


def test_a_declared_format_is_not_overruled(refusal):
    assert "of the form %m/%d/%Y" in refusal(text(dates="%d/%m/%Y"), date_format="%m/%d/%Y")


@pytest.mark.parametrize("date_format", ["dd/mm/yyyy", "%d/%m", "%d/%M/%Y", "%d%d", "%Q"])
def test_a_format_that_names_no_whole_date_is_refused(read, date_format):
    with pytest.raises(InputError, match="strftime"):
        read(text(), date_format=date_format)
