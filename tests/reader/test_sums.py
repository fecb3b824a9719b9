"""Adding rows up, and never a total with its parts."""

import io

import numpy as np
import pandas as pd
import pytest
from reader.samples import PARTS, REGIONS, WEEKS, added, by_group, says, season, values

ADDING = [{"sum": True}, {"line_list": True, "count_column": "cases"}]


def csv(table):
    return table.to_csv(index=False)


def of(**series):
    table = pd.DataFrame(series, WEEKS.rename("date"))
    return table.melt(var_name="part", value_name="cases", ignore_index=False).to_csv()


@pytest.mark.parametrize("adding", ADDING)
def test_what_is_left_is_added_up(read, adding):
    assert by_group(read(csv(season()), group_column="region", **adding)) == REGIONS
    assert values(read(csv(season()), **adding)) == added()
    assert values(read(csv(season(age="Total")), where="age=Total", **adding)) == added()


@pytest.mark.parametrize("adding", ADDING)
@pytest.mark.parametrize(
    "total", [{"age": "Total"}, {"age": "00+"}, {"age": "T"}, {"age": ""}, {"region": "Utopia"}]
)
def test_a_total_is_never_added_to_its_parts(refusal, adding, total):
    ((column, label),) = total.items()
    assert f"'{label}' in column '{column}' looks like a total" in refusal(
        csv(season(**total)), **adding
    )


A, B, C, D = (np.array(counts) for counts in list(PARTS.values())[:4])
TOTALS = {
    "with cases of no part": ({"a": A, "b": B, "c": C, "x": A + B + C + 4}, "x"),
    "of some of the parts": ({"a": A, "b": B, "c": C, "d": D, "x": A + C}, "x"),
    "of ages": ({"0-4": A, "5-14": B, "0-14": A + B + 50, "15+": 9 * C}, "0-14"),
    "beside only some parts": ({"Lazio": A, "Puglia": B, "Italia": 9 * A + 7 * C}, "Italia"),
    "by a word for all": ({"men": A, "Both sexes": A + B}, "Both sexes"),
    "at the top of three levels": (
        {"a": A, "b": B, "c": C, "d": D, "ab": A + B + 1, "cd": C + D, "x": A + B + C + D + 2},
        "x",
    ),
    "of a single part, and blank": ({"Brasília": A, "": A}, ""),
    "beside hidden parts": ({"a": A, "b": B, "c": ["1-99"] * 8, "x": A + B + C}, "x"),
}
NO_TOTALS = {
    "sexes": {"female": 100 * A + 3 * C, "male": 100 * A, "unknown": C},
    "ages": {"0-14": A, "15-59": A + C, "60+": C},
    "countries": {"Germany": 9 * B, "Malta": A, "Luxembourg": C},
    "a remainder": {"London": A, "All other": 9 * B},
    "a capital": {"National Capital Region": B + C, "Ilocos": A + 60, "Bicol": D + 50},
    "twins": {"a": A, "b": A},
}


@pytest.mark.parametrize("kind", TOTALS)
def test_each_kind_of_total_is_recognised(refusal, kind):
    series, name = TOTALS[kind]
    assert f"'{name}' in column 'part' looks like a total" in refusal(of(**series), sum=True)


@pytest.mark.parametrize("kind", NO_TOTALS)
def test_parts_that_only_resemble_a_total_are_added(read, kind):
    assert values(read(of(**NO_TOTALS[kind]), sum=True)) == list(sum(NO_TOTALS[kind].values()))


def test_a_total_row_with_blank_labels_is_recognised(refusal):
    total = season().groupby("date", as_index=False).cases.sum().assign(region="All", age="")
    assert "'All' in column" in refusal(csv(pd.concat([season(), total])), sum=True)


@pytest.mark.parametrize("kinds", [{}, {"kind": lambda t: t.part.isin([*"FM"])}])
def test_two_breakdowns_of_the_same_cases_are_not_added(refusal, kinds):
    series = {"F": A + D, "M": B + C, "0-19": A + B + 1, "20+": C + D - 1}
    table = pd.read_csv(io.StringIO(of(**series))).assign(**kinds)
    assert "two breakdowns of the same cases" in refusal(csv(table), sum=True)


def test_naming_every_value_vouches_for_a_place_named_like_a_country(read, refusal):
    content = of(Georgia=9 * B, Alabama=A)
    assert "name every value" in refusal(content, sum=True)
    assert values(read(content, sum=True, where="part=Georgia,Alabama")) == list(9 * B + A)


@pytest.mark.parametrize("lacking", ["absent", "empty"])
def test_a_sum_that_lacks_a_large_part_is_unknown(read, lacking):
    table = season().astype({"cases": "Int64"})
    table.loc[11, "cases"] = pd.NA
    content, expected = csv(table.dropna() if lacking == "absent" else table), added()
    counts = read(content, sum=True)
    assert values(counts) == [*expected[:3], None, *expected[4:]] and says(counts, "lacked a part")
    assert values(read(content, sum=True, missing="zero"))[3] == expected[3] - 120


def test_a_small_part_is_zero_where_it_has_no_row(read):
    content = csv(season()) + "2023-11-13,North,unknown,2\n"
    assert values(read(content, sum=True)) == [n + 2 * (k == 1) for k, n in enumerate(added())]


def test_a_row_pasted_twice_is_not_added_twice(refusal):
    assert "repeated from row 3" in refusal(csv(season().iloc[[*range(48), 1]]), sum=True)


def test_each_part_counts_with_its_own_latest_version(read):
    first = season().assign(as_of="2024-01-02")
    revised = first.iloc[[7]].assign(cases=128, as_of="2024-01-09")
    counts = read(csv(pd.concat([first, revised])), sum=True, as_of_column="as_of")
    assert values(counts) == [*added()[:7], added()[7] + 100]
    assert list(counts.versions["cases"][""].iloc[-1]) == [added()[7], added()[7] + 100]
