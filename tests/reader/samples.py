"""One small outbreak, and ways to write it down."""

import io

import openpyxl
import pandas as pd

COUNTS = [310, 640, 520, 987, 1234, 1100, 2050, 1800, 950, 400]
DAYS = list(pd.date_range("2020-03-25", periods=len(COUNTS)))


def text(counts=COUNTS, *, start=DAYS[0], step=1, dates="%Y-%m-%d", header="date,cases", sep=","):
    """A CSV file. A count of None leaves its row out."""
    days = pd.date_range(start, periods=len(counts), freq=f"{step}D")
    rows = [f"{day:{dates}}{sep}{n}" for day, n in zip(days, counts, strict=True) if n is not None]
    return "".join(f"{line}\n" for line in [header.replace(",", sep), *rows] if line)


def grouped(**groups):
    rows = [
        f"{name},{line}\n"
        for name, counts in groups.items()
        for line in text(counts, header="").splitlines()
    ]
    return "region,date,cases\n" + "".join(rows)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return saved(book.save)


def saved(write):
    buffer = io.BytesIO()
    write(buffer)
    return buffer.getvalue()


def values(counts):
    return [None if pd.isna(count) else count for count in counts.table["count"]]


def is_clean(counts):
    return list(counts.table["date"]) == DAYS and values(counts) == COUNTS


def says(counts, words):
    return any(words in note for note in counts.notes)


def by_group(counts):
    return {
        group: [None if pd.isna(count) else count for count in rows["count"]]
        for group, rows in counts.table.groupby("group")
    }


# A season by region and age, in which no part is the sum of others.
WEEKS = pd.date_range("2023-11-06", periods=8, freq="7D")
PARTS = {
    ("North", "0-17"): [31, 52, 47, 90, 81, 66, 40, 28],
    ("North", "18-64"): [75, 61, 133, 120, 164, 99, 104, 50],
    ("North", "65+"): [12, 30, 22, 41, 39, 58, 20, 23],
    ("South", "0-17"): [44, 37, 70, 65, 112, 73, 35, 42],
    ("South", "18-64"): [58, 96, 85, 171, 140, 128, 77, 69],
    ("South", "65+"): [19, 14, 36, 27, 55, 33, 46, 17],
}


def season(**totals):
    """As a long frame. Each keyword is a column that gains a total, with its label."""
    rows = [
        (f"{week:%Y-%m-%d}", *labels, count)
        for labels, counts in PARTS.items()
        for week, count in zip(WEEKS, counts, strict=True)
    ]
    table = pd.DataFrame(rows, columns=["date", "region", "age", "cases"])
    for column, label in totals.items():
        keys = [name for name in ("date", "region", "age") if name != column]
        added = table.groupby(keys, as_index=False)["cases"].sum().assign(**{column: label})
        table = pd.concat([table, added], ignore_index=True)
    return table


def added(*wanted):
    """The weekly sums of the parts that have all these labels."""
    parts = [counts for labels, counts in PARTS.items() if set(wanted) <= set(labels)]
    return [sum(week) for week in zip(*parts, strict=True)]


REGIONS = {region: added(region) for region in ("North", "South")}
