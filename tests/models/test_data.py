import numpy as np
import pandas as pd
import pytest
import xarray as xr
from designs import HIERARCHICAL, RAW_RENEWAL, STREAMS, as_posterior, assembled, built, tables

from epitide.errors import InputError
from epitide.models.flaxman.settings import Flaxman
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.nowcast.settings import Nowcast
from epitide.models.renewal.settings import Renewal
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seir.settings import Seir
from epitide.settings import validated


def rename(name, old="65+", new="old"):
    return lambda t: t.update({name: t[name].replace(old, new)})


def drop(name, row):
    return lambda t: t.update({name: t[name].drop(t[name].index[row])})


def put(name, column, value, row=4):
    def change(t):
        t[name].loc[t[name].index[row], column] = value

    return change


def assign(name, **columns):
    return lambda t: t.update({name: t[name].assign(**columns)})


def nothing(_):
    pass


FAULTS = [
    (
        "greece",
        Seeiir(),
        rename("population"),
        {},
        r"population.*0-39, 40-64, old.*deaths.*0-39, 40-64, 65\+",
    ),
    ("greece", Seeiir(), rename("ifr"), {}, r"ifr.*old.*deaths.*65\+"),
    ("greece", Seeiir(), rename("contacts"), {}, r"contacts.*old.*deaths.*65\+"),
    ("greece", Seeiir(), drop("deaths", 6), {}, "2020-09-01 is followed by 2020-09-03"),
    ("greece", Seeiir(), put("deaths", "count", -3), {}, "2020-09-01, group 40-64: count is -3"),
    ("greece", Seeiir(), put("ifr", "ifr", 7, 2), {}, "ifr is 7"),
    ("greece", Seeiir(), nothing, {"end": "2022-01-01"}, "to 2021-03-28, but .* to 2022-01-01"),
    ("geneva", Seir(), drop("contacts", 1), {}, "8 entries, but 3 groups need 3 x 3"),
    ("geneva", Seir(), put("serology", "positives", 10**6), {}, "tests 2000.*positives is 1000000"),
    ("europe", Flaxman(), nothing, {"regions": ["Swedn"]}, "Did you mean 'Sweden'"),
    ("europe", Flaxman(), drop("population", 0), {}, "population.*Belgium.*daily.*Austria"),
    (
        "simulated_streams",
        HIERARCHICAL,
        assign("covariates", masks=1),
        {},
        "'masks' never changes.*not identifiable",
    ),
    (
        "simulated_streams",
        HIERARCHICAL,
        assign("covariates", masks=lambda t: t.closure),
        {},
        "'closure' and 'masks'.*not identifiable",
    ),
    (
        "simulated_streams",
        HIERARCHICAL,
        assign("covariates", masks=lambda t: t.closure + t.distancing),
        {},
        "follows from the others",
    ),
    (
        "simulated_streams",
        HIERARCHICAL,
        rename("covariates", "simulated"),
        {},
        "covariates.*old.*counts.*simulated",
    ),
    ("simulated_streams", HIERARCHICAL, drop("covariates", 9), {}, "no 'closure' on 2020-02-27"),
    ("switzerland", Renewal(), assign("cases", count=0), {}, "every count is zero"),
    (
        "switzerland",
        Renewal(),
        nothing,
        {"start": "2020-09-01", "end": "2020-09-08"},
        "less than the mean delay",
    ),
    ("bavaria_onsets", Nowcast(), nothing, {"end": "2021-01-01"}, "the cut-off is 2021-01-01"),
]


@pytest.mark.parametrize(
    ("source", "spec", "spoil", "view", "message"), FAULTS, ids=[f[-1] for f in FAULTS]
)
def test_bad_tables_stop_before_sampling_with_both_sides(source, spec, spoil, view, message):
    spoilt = tables(source)
    spoil(spoilt)
    with pytest.raises(InputError, match=message):
        assembled(spoilt, spec, **view)


def test_a_knot_beyond_the_data_is_refused():
    spec = Seir(spline={"first_knot": 50})
    with pytest.raises(InputError, match="week 50, outside the 45 weeks"):
        built(assembled("geneva", spec), spec)


def test_a_stream_must_say_what_it_counts():
    vague = {"hospital": {"column": "beds", "delay": "ward"}}
    with pytest.raises(InputError, match=r"streams\.hospital\.counts: this key is required"):
        validated(Hierarchical, {"streams": vague, "measures": ["masks"]}, "analysis")


@pytest.mark.parametrize(
    ("source", "spec", "end", "view"),
    [
        ("geneva", Seir(), "2020-08-03", {"horizon": 28}),
        ("greece", Seeiir(), "2020-12-01", {"horizon": 14}),
        ("switzerland", RAW_RENEWAL, "2020-10-01", {"smoothing": "stl"}),
        ("simulated_streams", HIERARCHICAL, "2020-04-20", {}),
        ("bavaria_onsets", Nowcast(), "2020-04-05", {}),
    ],
    ids=["seir", "seeiir", "renewal", "hierarchical", "nowcast"],
)
def test_no_forecast_or_nowcast_sees_data_after_its_cut_off(source, spec, end, view):
    changed = tables(source)
    for table in changed.values():
        dated = next((name for name in ("report_date", "end_date", "date") if name in table), None)
        if dated:
            later = table[dated] > pd.Timestamp(end)
            for name in {"count", "positives", "masks", "ifr"} & set(table):
                table.loc[later, name] = 0.5 if name in ("masks", "ifr") else 1
    seen = assembled(changed, spec, end=end, **view)
    xr.testing.assert_identical(seen, assembled(source, spec, end=end, **view))
    assert not assembled(changed, spec).equals(assembled(source, spec))


def test_seven_day_sums_are_fitted_in_separate_weeks():
    days = np.flatnonzero(assembled("simulated_streams", HIERARCHICAL).hospital.notnull())
    assert set(np.diff(days)) == {7}
    assert days[-1] == 99


def test_an_onset_after_its_report_has_no_delay_and_an_unknown_one_is_left_out():
    odd = pd.DataFrame(
        {
            "event_date": pd.to_datetime(["2020-05-03", None]),
            "report_date": pd.Timestamp("2020-05-01"),
            "count": 1000,
        }
    )
    usual = assembled("bavaria_onsets", Nowcast())
    extra = (
        assembled({"triangle": pd.concat([tables("bavaria_onsets")["triangle"], odd])}, Nowcast())
        - usual
    )
    assert extra.reports.sum() == extra.reports.sel(date="2020-05-03", delay=0) == 1000


@pytest.fixture
def posterior():
    spec = Hierarchical(
        streams=STREAMS,
        measures=HIERARCHICAL.measures,
        priors={"r0": {"mean": 1.3, "sd": 0.01}, "effect": {"mean": 0.2, "sd": 0.01}},
    )
    data, rng = assembled("simulated_streams", spec), np.random.default_rng(0)
    data, truth = spec.preset.simulate(data, rng)
    return as_posterior(spec.preset.compose(data), truth, 200), data, spec


def project(posterior, data, spec, *more):
    return spec.preset.project(posterior, data, *more)


def test_a_scenario_with_no_change_equals_the_forecast(posterior):
    forecast = project(*posterior, 14, 1)
    xr.testing.assert_identical(project(*posterior, 14, 1, {"distancing": 1}), forecast)
    lifted = project(*posterior, 14, 1, {"distancing": 0})
    np.testing.assert_allclose(lifted.r / forecast.r, np.exp(posterior[0].effect[0, 0, 2].item()))
    assert (lifted.infections > forecast.infections).all()


def test_a_scenario_with_an_unknown_measure_is_refused(posterior):
    with pytest.raises(InputError, match="Did you mean 'masks'"):
        project(*posterior, 14, 1, {"mask": 1})
