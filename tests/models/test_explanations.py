"""Rival explanations of odd counts, and the readings that hold them."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.epidemics import doubts, surveillance
from epitide.analyses.rt.overlap import totals_in
from epitide.models.monitor.history import history_of
from epitide.models.monitor.settings import Monitor
from epitide.models.view import View
from epitide.monitoring.common import common_to
from epitide.monitoring.explanations import Explanation, aligned, event, readings
from epitide.parts.calendar import Calendar, day_numbers
from epitide.parts.delays import gamma_delay


def spec_of(case, **more):
    delays = {
        name: tuple(gamma_delay(*getattr(case, name))) for name in ("generation_time", "delay")
    }
    return Monitor(**delays, **more)


def tables_of(case):
    table = case.counts.rename("count").reset_index()
    step = table.date.diff().min()
    return {
        "cases": table.assign(
            first_date=table.date, last_date=table.date + step - pd.Timedelta(days=1)
        )
    }


def faults(kind, seed, **known):
    case = doubts.case(kind, np.random.default_rng([7, seed]))
    history = history_of(tables_of(case), spec_of(case, **known), View())
    return history.since(-np.inf).streams["cases"].faults


@pytest.mark.parametrize(
    ("kind", "expected"),
    [
        ("partial_week", {"incomplete", "low"}),
        ("lagging_week", {"incomplete", "low"}),
        ("testing", {"shift"}),
        ("cluster", {"cluster"}),
    ],
)
def test_what_happened_is_among_the_explanations(kind, expected):
    assert sum(bool(expected & set(faults(kind, seed).kind)) for seed in range(20)) >= 15


@pytest.mark.parametrize("kind", ["surge", "collapse", "surge_weekly", "collapse_weekly", "ended"])
def test_a_real_change_is_never_ruled_out(kind):
    for seed in range(20):
        for _, rivals in faults(kind, seed).groupby("event"):
            assert {"real", "cluster"} & set(rivals.kind)


@pytest.mark.parametrize(("before", "real"), [([60, 31, 9, 2], True), ([60, 58, 63, 61], False)])
def test_zeros_are_real_after_a_fall_and_a_silence_after_steady_counts(before, real):
    counts = [*np.random.default_rng(1).poisson(60, 24), *before, 0, 0, 0, 0]
    table = pd.DataFrame({"date": pd.date_range("2023-05-01", periods=32), "count": counts})
    spec = Monitor(generation_time=tuple(gamma_delay(3, 1.5)), delay=tuple(gamma_delay(2, 1)))
    stream = history_of({"cases": table}, spec, View()).streams["cases"]
    assert list(stream.reports.used[-4:]) == [real] * 4


def test_a_declared_change_is_sized_and_not_warned_of():
    counts = surveillance.simulate(np.ones(98), 300, np.random.default_rng(1)).reported
    counts.iloc[60:] = (counts.iloc[60:] * 1.3).round()
    case = doubts.Case(counts.rename_axis("date"), None, 0, (5, 2), (6, 3))
    spec = spec_of(case, reporting_changes=[counts.index[60]])
    stream = history_of(tables_of(case), spec, View()).streams["cases"]
    assert stream.faults.empty
    assert stream.reports.ascertainment[[59, 60]].tolist() == pytest.approx([1 / 1.3, 1], rel=0.12)


@given(st.lists(st.lists(st.floats(0.01, 1), min_size=1, max_size=4), max_size=6))
def test_a_few_readings_hold_every_event_by_its_chances(weights):
    events = [
        event([Explanation(str(k), -9 * day, -9 * day, chance=p) for k, p in enumerate(each)])
        for day, each in enumerate(weights)
    ]
    found = readings(rounded := aligned(events, 0))
    assert len(found) <= 4 and sum(chance for _, chance in found) == pytest.approx(1)
    for each in rounded:
        for one in each.explanations:
            held = [p for at, p in found if each.decided(at).explanations[0].kind == one.kind]
            assert sum(held) == pytest.approx(one.chance, abs=1e-4)
    if events:  # the latest has the first say
        likely = {one.kind for one in events[0].explanations if one.chance >= 0.1}
        assert likely <= {one.kind for one in rounded[0].explanations}


def test_a_jump_is_shared_if_all_regions_have_it_and_not_if_one_does():
    shared = alone = 0
    for seed in range(10):
        cases = doubts.shared_jump(np.random.default_rng(seed))
        regions, spec = [tables_of(each) for each in cases], spec_of(cases[0])
        shared += bool(common_to(regions, spec).events)
        regions = [{"cases": each["cases"][:-3].copy()} for each in regions]
        regions[0]["cases"].loc[len(regions[0]["cases"]) - 2 :, "count"] *= 4
        alone += bool(common_to(regions, spec).events)
    assert shared >= 9 and alone <= 1


def test_a_holidays_counts_turn_up_on_the_countrys_own_working_days():
    thursday = day_numbers("2024-04-11")
    days = thursday + np.arange(6)
    _, later = Calendar(np.array([thursday]), "1111001").effects(days)
    assert later[:, 0].tolist() == [0, 0, 0, 0.5, 0.5, 0]  # Sunday and Monday


def regions(**levels):
    rng = np.random.default_rng(1)
    found = {k: surveillance.simulate(np.ones(98), v, rng).reported for k, v in levels.items()}
    return pd.DataFrame(found).rename_axis(index="date", columns="group")


def totals(wide, columns=1):
    return set(totals_in(wide.stack().rename("count").reset_index(), columns))


def test_totals_are_found_at_every_level_and_under_any_name():
    parts = regions(a=50, b=80, c=120, d=30, e=70)
    assert totals(parts) == set()
    assert totals(parts[["a", "b"]].assign(x=parts.a + parts.b)) == {"x"}
    nested = parts.assign(n=parts.a + parts.b, s=parts.c + parts.d + parts.e, x=parts.sum(axis=1))
    assert totals(nested) == {"n", "s", "x"}
    assert totals(parts[["a", "b", "c", "e"]].assign(x=parts.sum(axis=1) + 40)) == {"x"}


def test_a_region_that_is_merely_large_is_no_total():
    assert totals(regions(capital=900, a=50, b=80, c=120)) == set()


def test_a_total_over_one_of_two_columns_is_found():
    parts = regions(**{"N / young": 50, "N / old": 80, "S / young": 120, "S / old": 30})
    sums = {f"{k} / all": parts[f"{k} / young"] + parts[f"{k} / old"] for k in "NS"}
    assert totals(parts.assign(**sums), 2) == set(sums)


def stream_of(counts, freq, **known):
    dates = pd.date_range("2023-01-01", periods=len(counts) + 1, freq=freq)
    table = pd.DataFrame({"date": dates[:-1], "count": counts, "first_date": dates[:-1]})
    table["last_date"] = dates[1:] - pd.Timedelta(days=1)
    spec = Monitor(
        generation_time=tuple(gamma_delay(5, 2)), delay=tuple(gamma_delay(5, 3)), **known
    )
    return history_of({"cases": table}, spec, View()).since(-np.inf).streams["cases"]


@pytest.mark.parametrize(("level", "freq"), [(25, "7D"), (50, "7D"), (700, "7D"), (900, "MS")])
def test_one_last_zero_after_steady_totals_is_probably_a_missing_report(level, freq):
    assert not stream_of([level] * 20 + [0], freq).reports.used.iloc[-1]


def test_last_zeros_that_the_user_insists_on_are_a_fall_and_are_named_once():
    stream = stream_of([500] * 20 + [0, 0], "7D", screen=False)
    assert stream.reports.used.all() and list(stream.faults.kind) == ["unreported"]
    assert stream.taken("real")[0].size < -2


def test_a_zero_week_joins_the_next_only_if_that_catches_up_and_both_are_trusted():
    steady = [500] * 15
    assert len(stream_of([*steady, 0, 1000], "7D").reports) == 16
    lost = stream_of([*steady, 0, 500], "7D")
    declared = stream_of([*steady, 0, 1000], "7D", unreliable=[("2023-04-16", "2023-04-16")])
    assert lost.reports.used.tolist()[-2:] == [False, True] and len(declared.reports) == 17


def test_a_change_declared_on_the_last_count_leaves_no_doubt():
    assert stream_of([500] * 20 + [280], "7D", reporting_changes=["2023-05-21"]).faults.empty
