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
