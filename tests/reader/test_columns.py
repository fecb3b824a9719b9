"""Side tables."""

import pandas as pd
import pytest

from epitide.errors import InputError
from epitide.reader import read_columns

POPULATION = {"age_group": "text", "population": "count"}
PERIODS = {"measure": "text", "start_date": "date", "end_date": "date"}


@pytest.mark.parametrize(
    "content",
    [
        "age_group,population\n0-19,105867\n65+,83574\n",
        "Geneva, 2020\n\nPopulation;Age Group;x\n105.867;0-19;a\n83.574;65+;b\n",
        'AgeGroup,POPULATION\n0-19,"105,867"\n65+,"83,574"\nTotal,"189,441"\nSource: OCSTAT\n',
    ],
)
def test_columns_are_found_in_any_spelling(save, content):
    table = read_columns(save(content), POPULATION)
    assert table.to_dict("list") == {"age_group": ["0-19", "65+"], "population": [105867, 83574]}
    assert table["population"].dtype == "int64"


def test_the_index_holds_the_files_row_numbers(save):
    assert list(read_columns(save("\nage_group,population\n\na,1\n"), POPULATION).index) == [4]


def test_an_absent_column_is_refused(save):
    path = save("age_group,people\na,1\n")
    with pytest.raises(InputError, match=r"no column 'population'.*'age_group', 'people'"):
        read_columns(path, POPULATION)


def test_an_empty_cell_is_refused_unless_allowed(save):
    path = save("measure,start_date,end_date\ncurfew,21.03.2020,\n")
    with pytest.raises(InputError, match="row 2: has no value in column 'end_date'"):
        read_columns(path, PERIODS)
    assert read_columns(path, PERIODS, blanks=["end_date"])["end_date"].isna().all()


@pytest.mark.parametrize("cell", ["-1", "1.5", "many", ""])
def test_a_faulty_count_in_the_last_row_is_not_skipped(save, cell):
    with pytest.raises(InputError, match="row 3"):
        read_columns(save(f"age_group,population\na,1\nCanton of St Gallen,{cell}\n"), POPULATION)


def test_a_measure_without_its_dates_is_not_skipped(save):
    path = save("measure,start_date,end_date\na,2020-03-21,2020-04-01\nban on large events,,\n")
    with pytest.raises(InputError, match="row 3"):
        read_columns(path, PERIODS)


def test_one_date_column_settles_another(save):
    path = save("measure,start_date,end_date\ncurfew,01/04/2020,25/04/2020\n")
    assert read_columns(path, PERIODS)["start_date"].item() == pd.Timestamp("2020-04-01")


def test_ambiguous_dates_need_a_format(save):
    path = save("measure,start_date,end_date\ncurfew,01/04/2020,05/06/2020\n")
    with pytest.raises(InputError, match="either way round"):
        read_columns(path, PERIODS)
    assert read_columns(path, PERIODS, date_format="%m/%d/%Y")["end_date"].item().month == 5


@pytest.mark.parametrize(
    "content",
    ["group,0,20\n0,9.312,1.125\n20,2.125,8.000\n", "group;0;20\n0;9,312;1,125\n20;2,125;8\n"],
)
def test_further_columns_can_be_kept_as_numbers(save, content):
    table = read_columns(save(content), {"group": "text"}, others="number")
    assert table.to_dict("list") == {"group": ["0", "20"], "0": [9.312, 2.125], "20": [1.125, 8]}


def test_a_dataframe_keeps_its_numbers_exactly():
    frame = pd.DataFrame({"IFR": [0.1 + 0.2, 1.234, 1e-30, 0.0001910928655]})
    assert list(read_columns(frame, {"ifr": "number"})["ifr"]) == list(frame["IFR"])
