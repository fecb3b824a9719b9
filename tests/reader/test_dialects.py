"""Properties: any dialect gives the same table, and no damage gives a traceback."""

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
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
DATES = ["%Y-%m-%d", "%d.%m.%Y", "%d/%m/%y", "%-m/%-d/%Y", "%d %b %Y", "%Y%m%d", "%Y-%m-%d 08:15"]


@st.composite
def dialects(draw, rows):
    def pick(*choices):
        return draw(st.sampled_from(choices))

    dates, mark, decimals = pick(*DATES), pick("", ",", "'", " "), pick("", ".0")
    absent, case, pad = pick("", "NA", "-"), pick(str.lower, str.upper), pick("", " ")
    cells = [
        [f"{day:{dates}}", absent if n is None else f"{n:,}".replace(",", mark) + decimals, group]
        for day, n, group in draw(st.permutations(rows))
    ]
    table = [[case(name) for name in ("date", "cases", "region")], *cells]
    table += pick([], [["Total", "12345", ""]])
    order = draw(st.permutations(range(3)))
    table = [[f"{pad}{row[k]}{pad}" for k in order] for row in table]
    if draw(st.booleans()):
        table = [[k or "", *row] for k, row in enumerate(table[: len(rows) + 1])]
    buffer, delimiter = io.StringIO(), pick(*",;\t|")
    csv.writer(
        buffer,
        delimiter=delimiter,
        lineterminator=pick("\n", "\r\n", "\r"),
        quoting=pick(csv.QUOTE_MINIMAL, csv.QUOTE_ALL),
    ).writerows(pick([], [["Daily cases, 2020"], []]) + table + pick([], [[], ["Source: us"]]))
    content = buffer.getvalue().encode(pick("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    # Beside semicolons a comma may mark decimals, which the reader is right to ask about.
    return pick(bytes, gzip.compress)(content), "," if (mark, delimiter) == (",", ";") else None


@quick
@given(
    start=st.dates(datetime.date(1990, 1, 1), datetime.date(2040, 1, 1)),
    step=st.sampled_from([1, 7]),
    counts=st.lists(st.integers(0, 3_000_000), min_size=13, max_size=20),
    data=st.data(),
)
def test_a_table_reads_back_from_any_dialect(read, start, step, counts, data):
    counts = [*counts[:3], None, *counts[3:]]
    days = list(pd.date_range(start, periods=len(counts), freq=f"{step}D"))
    groups = ["Bern; Stadt", "Genève, GE"]
    rows = [(day, n, group) for group in groups for day, n in zip(days, counts, strict=True)]
    content, thousands = data.draw(dialects(rows))
    found = read(content, group_column="region", thousands=thousands, cumulative=False, trim=False)
    assert found.step == step
    assert list(zip(found.table["date"], values(found), found.table["group"], strict=True)) == rows


@quick
@given(
    content=st.sampled_from([text(), text(dates="%d.%m.%y", sep=";"), grouped(a=COUNTS)]),
    cut=st.tuples(st.integers(0, 150), st.integers(0, 150)),
    junk=st.text(',;"\n\t-./ 019eW\0é', max_size=6),
    options=st.sampled_from([{}, {"line_list": True}, {"cumulative": True}, {"missing": "zero"}]),
)
def test_a_damaged_file_is_read_or_refused(read, content, cut, junk, options):
    with suppress(InputError):
        read(content[: cut[0]] + junk + content[cut[0] + cut[1] :], **options)
