"""Cases, deaths, hospital load and measures in Bavaria."""

import pandas as pd

from epitide.datasets.prepare import Files, Values, rehms
from epitide.tables import Tables

_STREAMS = {
    "repC_t": "cases",
    "D_t": "deaths",
    "H_t": "hospitalisations_7d",  # a seven-day sum here, unlike H_t in the European file
    "Hicu_t": "icu_occupancy",
}
_MEASURES = {
    "Curfew": "curfew",
    "EventsUpTo10": "events_up_to_10",
    "EventsUpTo100": "events_up_to_100",
    "MaskShoppingcenters": "mask_shoppingcenters",
    "ContactrestrictionLessThan5": "contactrestriction_less_than_5",
    "ContactrestrictionStrict": "contactrestriction_strict",
    "SchoolClosure": "school_closure",
    "RestaurantClosure": "restaurant_closure",
    "RestaurantTestRequired": "restaurant_test_required",
    "generalBehavioralChanges": "general_behavioral_changes",
}


def prepare(files: Files, values: Values) -> Tables:
    states = pd.read_csv(files["germany_daily"], parse_dates=["date"])
    daily = states[states["country"] == "Bayern"].assign(country="Bavaria")
    return rehms.regions(files, values, daily=daily, streams=_STREAMS, measures=_MEASURES)
