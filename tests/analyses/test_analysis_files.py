"""The data files of `epitide fit`, laid out as agencies publish them. Nothing here samples."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
import yaml

from epitide import InputError
from epitide.analyses.fit.inputs import read_inputs
from epitide.analyses.fit.settings import Analysis, specifications
from epitide.cli.main import main


@pytest.fixture
def template(tmp_path):
    def template(kind):
        main(["init", kind, str(tmp_path)])
        analysis = yaml.safe_load((tmp_path / "analysis.yaml").read_text())
        first = next(iter(analysis["data"].values()))
        table = pd.read_csv(tmp_path / first)
        return analysis, table[table.stream != "wastewater"] if "stream" in table else table

    return template


@pytest.fixture
def assembled(tmp_path):
    def assembled(analysis, read=None, **data):
        settings = Analysis(**analysis | {"data": analysis["data"] | data, "read": read or {}})
        spec = specifications(settings, "analysis")["main"]
        inputs = read_inputs(spec, settings.data, tmp_path, settings.read, "analysis", [])
        return spec.preset.assemble(inputs.tables, settings.view)

    return assembled


def test_a_series_may_be_wide_by_numbered_weeks_or_filtered(template, assembled):
    analysis, cases = template("seir")
    expected = assembled(analysis, analysis.get("read"))
    weeks = cases.assign(date=pd.to_datetime(cases.date).dt.strftime("%G%V"))
    wide = weeks.pivot(index="date", columns="group", values="count")
    entry = {"file": wide.assign(total=wide.sum(axis=1)), "wide": True, "week_system": "iso"}
    xr.testing.assert_equal(assembled(analysis, cases=entry), expected)
    both = pd.concat([cases.assign(virus="a"), cases.assign(virus="b", count=1)])
    read = {"where": {"virus": "a"}, "group_column": "group"}
    xr.testing.assert_equal(assembled(analysis, read, cases=both), expected)


def test_the_entry_that_a_refusal_ends_with_reads_the_file(template, assembled, tmp_path):
    analysis, cases = template("seir")
    both = pd.concat([cases.assign(virus="no"), cases.assign(virus="b", count=1)])
    both.to_csv(tmp_path / "all: cases.csv", index=False)
    with pytest.raises(InputError) as caught:
        assembled(analysis, cases="all: cases.csv")
    entry = yaml.safe_load(str(caught.value).splitlines()[-1])
    xr.testing.assert_equal(assembled(analysis, **entry), assembled(analysis, analysis.get("read")))


@pytest.mark.parametrize(
    ("kind", "table", "name"),
    [
        ("seir", "cases", "cases"),
        ("seeiir", "deaths", "deaths"),
        ("interventions", "counts", "cases"),
    ],
)
def test_hidden_counts_reach_the_likelihood(template, assembled, kind, table, name):
    analysis, counts = template(kind)
    whole = assembled(analysis, analysis.get("read"))
    small = counts["count"].between(1, 19)
    counts["count"] = counts["count"].astype("Int64").astype(str).mask(small, "1-19")
    data = assembled(analysis, analysis.get("read"), **{table: counts})
    hidden = ((whole[name] >= 1) & (whole[name] < 20)).to_numpy()
    np.testing.assert_array_equal(data[f"{name}_upper"], np.where(hidden, 19, whole[name]))
    np.testing.assert_array_equal(data[f"{name}_lower"], np.where(hidden, 1, whole[name]))
    spec = Analysis(**analysis).model
    assert spec.preset.build(data)[name].owner.op.name == "censored_counts"


def test_each_stream_may_have_a_file_of_its_own(template, assembled):
    analysis, counts = template("interventions")
    entries = [
        {"file": rows.pivot(index="region", columns="date", values="count"), "stream": stream}
        for stream, rows in counts.groupby("stream", sort=False)
    ]
    found, expected = assembled(analysis, counts=entries), assembled(analysis)
    xr.testing.assert_equal(found.sortby("region"), expected.sortby("region"))


def test_a_triangle_does_not_add_a_total_to_its_parts(template, assembled, tmp_path):
    analysis, triangle = template("nowcast")
    young = triangle.assign(age="0-14", count=triangle["count"] // 2)
    old = triangle.assign(age="15+", count=triangle["count"] - young["count"])
    pd.concat([young, old, triangle.assign(age="00+")]).to_csv(tmp_path / "ages.csv", index=False)
    with pytest.raises(InputError, match="looks like a total") as caught:
        assembled(analysis, triangle="ages.csv")
    for line in str(caught.value).splitlines()[-2:]:
        xr.testing.assert_equal(assembled(analysis, **yaml.safe_load(line)), assembled(analysis))


def test_a_side_table_takes_filters_and_nothing_it_cannot_use(template, assembled, tmp_path):
    analysis, _ = template("seir")
    people, read = pd.read_csv(tmp_path / "population.csv"), analysis.get("read")
    years = pd.concat([people.assign(year=2020), people.assign(year=2010, population=5)])
    found = assembled(analysis, read, population={"file": years, "where": "year=2020"})
    xr.testing.assert_equal(found, assembled(analysis, read))
    with pytest.raises(InputError, match=r"data\.population: unknown key 'wide'"):
        assembled(analysis, read, population={"file": years, "wide": True})
