"""Containers, encodings and layouts that are read as the clean file, or refused as broken."""

import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, grouped, is_clean, saved, says, text, values, workbook

from epitide.errors import InputError
from epitide.reader import read_counts

CLEAN = text()
LINES = CLEAN.splitlines()
BODY = text(header="")
FRAME = pd.DataFrame({"date": DAYS, "cases": COUNTS})
CELLS = [["date", "cases"], *zip(DAYS, COUNTS, strict=True)]


def each_line(change):
    return "".join(f"{change(line)}\n" for line in LINES)


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SPELLINGS = {
    "csv": CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(cases=CLEAN),
    "excel": workbook(data=CELLS),
    "excel with titles": workbook(data=[["Cases"], [], *[[None, *row] for row in CELLS]]),
    "excel with a cover": workbook(about=[["Made in", 2020]], blank=[], data=CELLS),
    "excel in gzip": gzip.compress(workbook(data=CELLS)),
    "excel in a zip": zipped(book=workbook(data=CELLS)),
    "parquet in gzip": gzip.compress(saved(FRAME.to_parquet)),
    "parquet": saved(FRAME.to_parquet),
    "parquet with an index": saved(FRAME.set_index("date").to_parquet),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    "cp1252": text(header="Datum,Fälle").encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.rstrip(),
    **{f"separator {sep!r}": text(sep=sep) for sep in ";\t|"},
    "sep line": "sep=;\n" + text(sep=";"),
    "quoted": each_line(lambda line: '"' + line.replace(",", '","') + '"'),
    "padded": each_line(lambda line: f" {line.replace(',', '  , ')}\u00a0"),
    "padded quotes": each_line(lambda line: '"' + line.replace(",", '" , "') + '" '),
    "title": "Cases in Bern, by day\n\n" + CLEAN,
    "metadata": "Exported,2024-01-31\nRows,10\nSource,Health office\n\n" + CLEAN,
    "metadata, dates last": "Exported,2024-01-31\n" + FRAME[["cases", "date"]].to_csv(index=False),
    "a date as title": "2020-03-01\n" + CLEAN,
    "two header rows": "When,What\n" + CLEAN,
    "units": "date,cases\nday,persons\n" + BODY,
    "total": CLEAN + "Total,9991\n",
    "total first": "date,cases\nTOTAL,9991\n" + BODY,
    "footnotes": CLEAN + "\nSource: FOPH, Bern, 2020\nThe last 3 days are provisional\n",
    "header repeated": "\n".join([*LINES[:5], LINES[0], *LINES[5:], ""]),
    "empty rows": CLEAN.replace("\n", "\n,\n \n"),
    "empty columns": each_line(lambda line: f",{line.replace(',', ',,')},"),
    "separator after data only": "date,cases\n" + BODY.replace("\n", ",\n"),
    "index": FRAME.to_csv(),
    "index saved twice": FRAME.to_csv(index_label="Unnamed: 0"),
    "unnamed dates": text(header=",cases"),
    "upper case": text(header="DATE,Cases"),
    "no header": BODY,
    "any order": "\n".join([LINES[0], *LINES[:0:-2], *LINES[1::2], ""]),
    "markdown": "```\n" + each_line(lambda line: f"| {line.replace(',', ' | ')} |") + "```\n",
    "notes with separators": FRAME.assign(note="late; see|ward\nB").to_csv(index=False),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_an_ordinary_spelling_is_read_as_the_clean_file(read, spelling):
    assert is_clean(read(SPELLINGS[spelling]))


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        FRAME.astype(str),
        FRAME.astype(object),
        FRAME.astype({"cases": "float32"}),
        FRAME.astype({"cases": "Int64", "date": "category"}),
        FRAME.set_index("date").rename_axis(None),
        FRAME.set_index("date").to_period("D"),
        FRAME.set_index("date").tz_localize("Asia/Tokyo"),
        FRAME.sample(frac=1, random_state=1),
    ],
)
def test_a_dataframe_is_read_like_a_file_and_left_unchanged(frame):
    before = frame.copy()
    assert is_clean(read_counts(frame))
    pd.testing.assert_frame_equal(frame, before)


def test_skipped_rows_are_noted(read):
    counts = read("Title\n" + CLEAN + "Total,9991\n")
    assert says(counts, "header is row 2") and says(counts, "row 13 ('Total')")


def test_rows_are_numbered_as_in_the_file(refusal):
    assert "row 7:" in refusal('sep=,\n"A title\nof two lines"\n\n' + text([1, "x", *COUNTS]))
    assert "row 5:" in refusal(workbook(data=[[], [], *CELLS[:2], [DAYS[1], "x"], *CELLS[3:]]))


@pytest.mark.parametrize(
    ("name", "encoding", "option"),
    [("Genève", "cp1252", None), ("Łódź", "cp1250", "cp1250"), ("Сочи", "cp1251", "cp1251")],
)
def test_group_names_survive_a_code_page(read, name, encoding, option):
    content = grouped(**{name: COUNTS}).encode(encoding)
    assert set(read(content, group_column="region", encoding=option).table["group"]) == {name}


@pytest.mark.parametrize("name", ["Århus", "Benín", "Côte d’Ivoire", "Égypte", "Gießen", "Ærø"])
def test_a_lone_accent_in_a_short_file_is_of_windows_1252(read, name):
    content = text(header=f"date,{name}").encode("cp1252")
    assert says(read(content), f"counts from {name!r}")


def test_an_accent_at_the_end_of_a_long_file_is_read(read):
    content = grouped(**{f"place {k}": COUNTS for k in range(1200)}, Zürich=COUNTS)
    for encoding in ("utf-8", "cp1252"):
        assert "Zürich" in set(read(content.encode(encoding), group_column="region").table.group)


def test_text_that_is_neither_unicode_nor_western_is_shown_as_it_was_read(read, refusal):
    assert says(read(grouped(Сочи=COUNTS).encode("cp1251")), "gives 'Ñî÷è'. --encoding")
    mixed = grouped(Zürich=COUNTS).encode() + b"Quelle: Z\xfcrich\n"
    assert says(read(mixed), "gives 'ZÃ¼rich'. --encoding")
    assert "row 12: is cut off, or is not utf-8" in refusal(mixed, encoding="utf-8")


def test_a_small_gzip_file_is_never_taken_for_text(read):
    for mtime in range(0, 2**31, 2**26 + 12345):
        assert is_clean(read(gzip.compress(CLEAN.encode(), mtime=mtime)))


def test_a_byte_order_mark_overrules_the_option(read):
    assert is_clean(read(SPELLINGS["utf-16"], encoding="cp1250"))


def test_a_separator_that_is_mistaken_is_refused_and_can_be_named(read, refusal):
    content = "".join(f"Genève, GE, CH;{line}\n" for line in text(header="", sep=";").split())
    assert "sep=;" in refusal(content)
    assert is_clean(read("sep=;\n" + content))


def test_several_sheets_of_data_need_a_choice(read, refusal):
    book = workbook(Deaths=[CELLS[0], *[[day, 1] for day in DAYS]], Cases=CELLS)
    assert "'Deaths', 'Cases'. Choose one with --sheet" in refusal(book)
    assert "no sheet 'x'" in refusal(book, sheet="x")
    assert is_clean(read(book, sheet="cases"))


def test_a_short_row_amid_the_data_is_a_missing_count(read):
    assert values(read(CLEAN.replace(",520", "")))[2] is None


BROKEN = {
    "empty": (b"", "is empty"),
    "blank": ("\n , \n", "is empty"),
    "header only": ("date,cases\n", "no rows"),
    "empty workbook": (workbook(data=[]), "is empty"),
    "binary": (bytes(range(256)) * 9, "binary"),
    "padded with zeros": (CLEAN + "\0" * 9, "binary"),
    "web page": ("<!DOCTYPE html><p>404</p>", "web page"),
    "two files": (zipped(a=CLEAN, b=CLEAN), "archive"),
    "cut gzip": (SPELLINGS["gzip"][:-12], "cut off"),
    "cut excel": (SPELLINGS["excel"][:-99], "cut off"),
    "cut parquet": (SPELLINGS["parquet"][:-99], "cut-off"),
    "cut xls": (b"\xd0\xcf\x11\xe0" + bytes(99), "damaged"),
    "cut utf-16": (SPELLINGS["utf-16"][:-1], "cut off"),
    "cut utf-8": (grouped(Zürich=COUNTS).encode() + b"Z\xc3", "row 12: is cut off, or is not"),
    "another archive": (lzma.compress(CLEAN.encode()), "archive of a kind that is not read"),
    "archives in archives": (gzip.compress(gzip.compress(SPELLINGS["gzip"])), "Unpack it"),
    "cut row": (CLEAN + "2020-04-0", "row 12: stops short"),
    "open quote": (CLEAN.replace(",520", ',"520'), "row 4: a cell does not end"),
    "ditto marks": ("date,cases,note\n" + BODY.replace("\n", ',"\n'), "row 2: a cell does not end"),
    "unquoted thousands": (CLEAN.replace("1234", "1,234"), "row 6: has 3 cells"),
    "all unquoted": (text([f"1,{n}" for n in range(100, 90, -1)]), "row 2: has 3 cells"),
}


@pytest.mark.parametrize("fault", BROKEN)
def test_a_broken_file_is_refused_with_its_cause(refusal, fault):
    content, cause = BROKEN[fault]
    assert cause in refusal(content)


def test_an_unknown_encoding_is_refused(refusal):
    assert "not an encoding" in refusal(CLEAN, encoding="klingon")


@pytest.mark.parametrize("name", ["absent.csv", "."])
def test_a_path_that_is_no_file_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="cannot be read"):
        read_counts(tmp_path / name)
