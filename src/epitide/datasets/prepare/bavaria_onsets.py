"""Bavarian cases by symptom onset and report date, and the onsets that were known in the end."""

from pathlib import Path

import pandas as pd

from epitide.datasets.prepare import Files, Values
from epitide.tables import Tables

_WITHDRAWN = -1  # NeuerFall of a case that was in the day before's release only


def prepare(files: Files, values: Values) -> Tables:
    return {
        "triangle": _triangle(files["germany_case_table"]),
        "final": _final(files["bavaria_final_onsets"]),
    }


def _triangle(path: Path) -> pd.DataFrame:
    rows = pd.read_csv(path, compression="gzip", parse_dates=["Refdatum", "Meldedatum"])
    rows = rows[(rows["Bundesland"] == "Bayern") & (rows["NeuerFall"] != _WITHDRAWN)]
    # Where the onset is unknown, Refdatum only repeats the report date.
    onsets = rows["Refdatum"].where(rows["IstErkrankungsbeginn"] == 1)
    cells = [onsets.rename("event_date"), rows["Meldedatum"].rename("report_date")]
    return rows["AnzahlFall"].groupby(cells, dropna=False).sum().reset_index(name="count")


def _final(path: Path) -> pd.DataFrame:
    days = pd.read_csv(path, sep="\t", usecols=["date", "n_dis"], parse_dates=["date"])
    return days.rename(columns={"n_dis": "count"})
