"""The columns of each data set's tables, for reading a user's files in their place."""

from dataclasses import replace

from epitide.models.flaxman import data as flaxman
from epitide.models.layouts import BY_DAY, Layout, counts_by_age
from epitide.models.nowcast import data as nowcast
from epitide.models.renewal import data as renewal
from epitide.models.seeiir import data as seeiir
from epitide.models.seir import data as seir
from epitide.models.streams import data as hierarchical

_BOUNDS = {"lower": "number", "upper": "number"}
_DATED = {"date": "date", "group": "text"}
_SIMULATION = seir.TABLES | {
    "truth": Layout(_DATED | {"rho": "number"}, required=False),
    "coefficients": Layout({"group": "text", "basis": "count", "coefficient": "number"}),
    "ascertainment": Layout(
        {"period": "count", "group": "text", "start_date": "date", "ascertainment": "number"}
    ),
}
_DEATHS = seeiir.TABLES | {
    "cases": replace(counts_by_age(step=1), required=False),
    "ifr": replace(seeiir.TABLES["ifr"], options={"others": "number"}),
}

LAYOUTS = {
    "geneva": seir.TABLES,
    "simulated_unstratified": _SIMULATION,
    "simulated_stratified": _SIMULATION,
    "greece": _DEATHS,
    "greece_reports": _DEATHS,
    "austria": _DEATHS,
    "england": _DEATHS
    | {"react2": Layout({"method": "text", "group": "text", "infections": "number"} | _BOUNDS)},
    "switzerland": {
        "cases": replace(renewal.TABLES["cases"], step=1),
        "eth": Layout(
            {"date": "date", "median": "number"} | _BOUNDS, {"blanks": [*_BOUNDS]}, required=False
        ),
    },
    "europe": flaxman.TABLES
    | {
        "daily": Layout(
            BY_DAY | {"cases": "number", "deaths": "count"}, {"blanks": ["cases", "deaths"]}
        ),
        "published": Layout(
            {"parameter": "text", "index": "text", "median": "number"} | _BOUNDS,
            {"blanks": ["index"]},
            required=False,
        ),
    },
    "europe_npi": hierarchical.TABLES,
    "bavaria": hierarchical.TABLES,
    "simulated_streams": hierarchical.TABLES
    | {"truth": Layout({"parameter": "text", "truth": "number"})},
    "bavaria_onsets": nowcast.TABLES
    | {"final": Layout({"date": "date", "count": "count"}, required=False)},
    "germany_hospitalisations": nowcast.TABLES,
    "hus2011": nowcast.TABLES,
}
