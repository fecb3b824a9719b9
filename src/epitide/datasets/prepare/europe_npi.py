"""Cases, deaths, hospital load and measures in twenty European countries."""

import pandas as pd

from epitide.datasets.prepare import Files, Values, rehms
from epitide.tables import Tables

_STREAMS = {
    "repC_t": "cases",
    "D_t": "deaths",
    "H_t": "hospital_occupancy",
    "Hicu_t": "icu_occupancy",
}
_MEASURES = {
    "closingSchools": "closing_schools",
    "restrictGatherings": "restrict_gatherings",
    "lockdown": "lockdown",
    "subsequentLockdown": "subsequent_lockdown",
    "generalBehavioralChanges": "general_behavioral_changes",
}


def prepare(files: Files, values: Values) -> Tables:
    daily = pd.read_csv(files["europe_npi_daily"], parse_dates=["date"])
    daily = daily.replace({"country": {"UnitedKingdom": "United Kingdom"}})
    return rehms.regions(files, values, daily=daily, streams=_STREAMS, measures=_MEASURES)
