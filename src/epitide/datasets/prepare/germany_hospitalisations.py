"""German hospitalisations of all ages, by the date of the positive test and of their report."""

from epitide.datasets.prepare import Files, Values
from epitide.datasets.prepare.r_files import read_rda
from epitide.tables import Tables

_ALL_AGES = "00+"


def prepare(files: Files, values: Values) -> Tables:
    rows = read_rda(files["germany_hospitalisations"])
    rows = rows[rows["age_group"] == _ALL_AGES].rename(columns={"reference_date": "event_date"})
    counts = rows.set_index(["event_date", "report_date"])["count"]
    return {"triangle": counts.astype(int).sort_index().reset_index()}
