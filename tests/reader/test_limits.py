"""The size limit is lowered to 1 MB here, so that the files are quick to make."""

import gzip
import io
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pytest
from reader.samples import grouped, saved, text, workbook

from epitide.reader import limits

LIMIT = 10**6


def far_corner():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    return saved(book.save)


def rewritten(**parts):
    """A workbook with other contents, which openpyxl would not write."""
    buffer = io.BytesIO(workbook(data=[[1]]))
    with zipfile.ZipFile(buffer, "a", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(f"xl/{name}.xml", content)
    return buffer.getvalue()


BOMBS = {
    "plain": lambda: "2020-03-01,1\n" * LIMIT,
    "gzip": lambda: gzip.compress(b"0" * LIMIT) * 100,
    "ragged": lambda: "," * 9000 + "\n" + "1\n" * 9000,
    "xlsx": lambda: rewritten(padding=" " * 20 * LIMIT),
    "xlsx with a far corner": far_corner,
    "xlsx with repeated text": lambda: rewritten(
        moreSharedStrings=f"<si>{'x' * 30_000}</si>", cells='<c t="s"><v>0</v></c>' * 999
    ),
    "parquet": lambda: saved(pd.DataFrame({"cases": [0] * LIMIT}).to_parquet),
    "parquet with repeated text": lambda: saved(pd.DataFrame({"a": ["x" * 9999] * 999}).to_parquet),
}


@pytest.mark.parametrize("bomb", BOMBS)
def test_a_file_too_large_once_unpacked_is_refused_in_little_memory(refusal, monkeypatch, bomb):
    content = BOMBS[bomb]()
    content = content.encode() if isinstance(content, str) else content
    monkeypatch.setattr(limits, "MAX_BYTES", LIMIT)
    tracemalloc.start()
    try:
        assert "1 MB once unpacked" in refusal(content)
        assert tracemalloc.get_traced_memory()[1] < 10 * LIMIT
    finally:
        tracemalloc.stop()


def test_ten_thousand_days_are_the_most(read, refusal):
    assert len(read(text([2, 1] * 5000)).table) == 10_000
    assert "10,001 days" in refusal(text([2, 1] * 5000 + [2]))


def test_weekly_counts_may_go_back_further(read):
    assert len(read(text([2, 1] * 1500, start="1960-01-04", step=7)).table) == 3000


def test_every_us_county_is_read_and_far_more_groups_are_refused(read, refusal):
    counties = grouped(a=[3, 1, 4, 1, 5, 9, 2]).splitlines(keepends=True)
    rows = [row.replace("a", f"{k:05d}") for k in range(3143) for row in counties[1:]]
    assert read(counties[0] + "".join(rows), group_column="region").table.group.nunique() == 3143
    content = counties[0] + "".join(f"g{k},2020-03-01,1\n" for k in range(50_001))
    assert "50,001 groups" in refusal(content, group_column="region")


def test_a_small_line_list_whose_zeros_would_fill_the_memory_is_refused(refusal):
    days = pd.date_range("2000-01-01", periods=9000).strftime("%F")
    content = "place,date\n" + "".join(f"g{k},{day}\n" for k, day in enumerate(days))
    assert "81,000,000 counts" in refusal(content, group_column="place", line_list=True)


@pytest.mark.slow
@pytest.mark.parametrize("line", ["x" * 2**21, "1," * 20_000], ids=["long", "wide"])
def test_an_endless_line_is_refused(refusal, line):
    assert "Give each date a row" in refusal(line)


def test_far_too_many_dates_are_refused_before_they_are_parsed(refusal):
    content = "date\n" + "\n".join(map(str, range(50_000)))
    assert "50,000 different values" in refusal(content, line_list=True)
