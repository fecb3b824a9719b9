"""Properties: any layout in any dialect gives the same table, and no damage gives a traceback."""

import csv
import datetime
import gzip
import io
from contextlib import suppress

import pandas as pd
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from reader.samples import COUNTS, grouped, text, values

from epitide.errors import InputError

quick = settings(
    max_examples=60,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%y", "%-m/%-d/%Y", "%d %b %Y", "%Y%m%d", "%Y-%m-%d 08:15"]


WEEKS = ["%G-W%V", "%G%V", "KW %V/%G", "%G-%V"]
OTHERS = [
    "place,3/1/20,3/2/20,3/3/20,3/4/20\na,1,<5,3,2\nb,4,5,*,1\nTotal,5,9,6,3\n",
    text(step=7, dates="%G,%V", header="isoyear,isoweek,a"),
    text(step=31, dates="%Y-%m"),
    "date,a,b,c,total\n" + "2020-03-01,1,2,3,6\n2020-03-02,2,2,1,5\n" * 2,
]
LAYOUTS = ["long", "filtered", "in parts", "column a group", "column a date"]


@st.composite
def layouts(draw, rows, dates, number):
    """The header and the rows of the table, with the options that it needs."""
    layout, total = draw(st.sampled_from(LAYOUTS)), draw(st.booleans())
    frame = pd.DataFrame(rows, columns=["date", "cases", "region"])
    frame["date"], options = frame.date.dt.strftime(dates), {"group_column": "region"}
    if layout == "filtered":
        frame = pd.concat([frame.assign(kind="new"), frame.assign(kind="old", cases=1)])
        options["where"] = "kind=new"
    elif layout == "in parts":
        young = frame.assign(age="0-17", cases=frame.cases // 3)
        frame = pd.concat([young, frame.assign(age="18+", cases=frame.cases - young.cases.values)])
        options["sum"] = True
    elif layout != "long":
        frame = frame.pivot(index="date", columns="region", values="cases")
        frame = frame.assign(Total=frame.sum(axis="columns")) if total else frame
        frame, options = (frame.T, {}) if layout == "column a date" else (frame, {"wide": True})
        frame = frame.reset_index()
    counts = frame.select_dtypes("number").columns
    frame = frame.assign(**{name: frame[name].map(number) for name in counts})
    order = draw(st.permutations(list(frame))) if options else list(frame)
    table = [order, *draw(st.permutations(frame[order].to_numpy().tolist()))]
    if layout == "long" and total:
        table.append([{"date": "Total", "cases": "12345"}.get(name, "") for name in order])
    return table, options


@st.composite
def dialects(draw, rows, dates):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    mark, decimals, absent, pad = (
        pick("", ",", "'", " "),
        pick("", ".0"),
        pick("", "NA", "-"),
        pick("", " "),
    )

    def number(n):
        return absent if pd.isna(n) else f"{n:,.0f}".replace(",", mark) + decimals

    table, options = draw(layouts(rows, dates, number))
    case = pick(str.lower, str.upper)
    table[0] = [case(name) if name in ("date", "cases", "region") else name for name in table[0]]
    table = [[f"{pad}{cell}{pad}" for cell in row] for row in table]
    if draw(st.booleans()):
        table = [[k or "", *row] for k, row in enumerate(table)]
    buffer, delimiter = io.StringIO(), pick(*",;\t|")
    csv.writer(
        buffer,
        delimiter=delimiter,
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(pick([], [["Daily cases, 2020"], []]) + table + pick([], [[], ["Source: us"]]))
    content = buffer.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    # Beside semicolons a comma may mark decimals, which the reader is right to ask about.
    options["thousands"] = "," if (mark, delimiter) == (",", ";") else None
    return pick(bytes, gzip.compress)(content), options


@quick
@given(
    start=st.dates(datetime.date(1990, 1, 1), datetime.date(2040, 1, 1)),
    step=st.sampled_from([1, 7]),
    counts=st.lists(st.integers(0, 3_000_000), min_size=13, max_size=20),
    data=st.data(),
)
def test_a_table_reads_back_from_any_layout_and_dialect(read, start, step, counts, data):
    counts = [*counts[:3], None, *counts[3:]]
    dates = data.draw(st.sampled_from(DATES + WEEKS * (step == 7)))
    start -= datetime.timedelta(start.weekday() * (dates in WEEKS))
    days = list(pd.date_range(start, periods=len(counts), freq=f"{step}D"))
    groups = ["Bern; Stadt", "Genève, GE"]
    rows = [(day, n, group) for group in groups for day, n in zip(days, counts, strict=True)]
    content, options = data.draw(dialects(rows, dates))
    found = read(content, **options, week_system="iso", cumulative=False, trim=False)
    assert found.step == step
    assert list(zip(found.table["date"], values(found), found.table["group"], strict=True)) == rows


@quick
@given(
    content=st.sampled_from([text(), text(dates="%d.%m.%y", sep=";"), grouped(a=COUNTS), *OTHERS]),
    cut=st.tuples(st.integers(0, 150), st.integers(0, 150)),
    junk=st.text(',;"\n\t-./ 019eW\0é', max_size=6),
    options=st.sampled_from(
        [
            {},
            {"line_list": True},
            {"cumulative": True},
            {"missing": "zero"},
            {"sum": True},
            {"wide": True},
        ]
    ),
)
def test_a_damaged_file_is_read_or_refused(read, content, cut, junk, options):
    with suppress(InputError):
        read(content[: cut[0]] + junk + content[cut[0] + cut[1] :], **options)
