"""Files with two plausible readings, over many seeds, beside ordinary files that look like them."""

import datetime

import numpy as np
import pandas as pd
import pytest
from reader.samples import by_group, grouped, text, values

from epitide.errors import InputError
from epitide.reader import ReadOptions, read_counts
from epitide.reader.advice import AdvisedError
from epitide.reader.layouts.window import Cutoff

SEEDS = range(20)
START = pd.Timestamp("2023-05-01")  # a Monday


def noisy(rng, means, size=40):
    return rng.negative_binomial(size, size / (size + means))


def wave(length, peak):
    return peak * np.exp(-(np.linspace(-2, 1.5, length) ** 2))


def frame(counts, step=1):
    return pd.DataFrame(
        {"date": pd.date_range(START, periods=len(counts), freq=f"{step}D"), "cases": counts}
    )


def offered(table, **options):
    """The options that a refusal offers, the likeliest first. None if the table is read."""
    try:
        read_counts(table, ReadOptions(**options))
    except AdvisedError as error:
        return error.solutions
    return None


@pytest.mark.parametrize(("length", "peak", "step"), [(18, 200, 7), (30, 5000, 7), (70, 40, 1)])
def test_running_totals_are_refused_though_they_were_revised_down(length, peak, step):
    for rng in map(np.random.default_rng, SEEDS):
        totals = noisy(rng, wave(length, peak)).cumsum()
        for at in rng.choice(range(4, length - 1), 2 + length // 20, replace=False):
            totals[at] = totals[at - 1] - rng.integers(1, 4)
        assert offered(frame(totals.clip(0), step))[0]["cumulative"] is True


def test_running_totals_are_refused_though_early_suspects_were_ruled_out():
    for rng in map(np.random.default_rng, SEEDS):
        new = noisy(rng, np.r_[np.full(10, 4), np.full(12, 0.1), 5 * 1.12 ** np.arange(35)], 4)
        for at in (4, 11, 15):
            new[at] = -new[:at].sum() // 2
        assert offered(frame(new.cumsum().clip(0)))[0]["cumulative"] is True


def test_new_counts_that_rise_with_a_few_falls_are_read():
    for rng in map(np.random.default_rng, SEEDS):
        counts = noisy(rng, 3 * np.exp(0.15 * np.arange(35)), 20)
        assert values(read_counts(frame(counts))) == list(counts)
        weeks = noisy(rng, 300 * np.exp(0.2 * np.arange(13)), 200)
        weeks[-1] = 0.85 * weeks[-2]  # an unfinished week
        assert offered(frame(weeks, 7)) is None


def test_counts_that_rise_every_week_are_offered_both_readings():
    for rng in map(np.random.default_rng, SEEDS):
        weeks = np.sort(noisy(rng, 100 * np.exp(0.3 * np.arange(12)), 300))
        assert {each["cumulative"] for each in offered(frame(weeks, 7))} == {True, False}


@pytest.mark.parametrize(("length", "peak", "step"), [(150, 2, 1), (60, 9, 1), (50, 2.5, 7)])
def test_a_file_without_its_zeros_is_refused_until_it_is_said_what_they_are(length, peak, step):
    for rng in map(np.random.default_rng, SEEDS):
        counts = np.r_[1, 1, 0, 0, 1, 0, noisy(rng, wave(length, peak), 3), 1]
        table = frame(counts, step).query("cases > 0")
        assert offered(table) == [{"missing": "zero"}, {"missing": "missing"}]
        assert values(read_counts(table, ReadOptions(missing="zero"))) == list(counts)
        unknown = read_counts(table, ReadOptions(missing="missing"))
        assert values(unknown) == [count or None for count in counts]


@pytest.mark.parametrize("blank", [False, True])
@pytest.mark.parametrize("skipped", [[5, 6], [6], [4, 5], [1, 3, 5, 6]])
def test_weekdays_that_never_have_a_count_are_refused_with_every_reading(skipped, blank):
    for rng in map(np.random.default_rng, range(5)):
        table = frame(noisy(rng, wave(rng.integers(25, 90), 300) + 20))
        table = table[~table.date.dt.day_of_week.isin(skipped)]
        held = frame(noisy(rng, wave(60, 300) + 20)).assign(cases=lambda t: t.cases.cumsum())
        held = held[~held.date.dt.day_of_week.isin(skipped)].assign(cases=lambda t: t.cases.diff())[
            1:
        ]
        for each, likeliest in ((table, "missing"), (held, "accumulate")):
            each = each.set_index("date").asfreq("D") if blank else each
            found = [solution["missing"] for solution in offered(each)]
            assert found[0] == likeliest and set(found) == {"missing", "accumulate", "zero"}


def test_weekends_that_stop_being_reported_and_irregular_catching_up_are_refused():
    rng = np.random.default_rng(1)
    table = frame(noisy(rng, np.full(120, 200)))
    assert offered(table[(table.index < 90) | (table.date.dt.day_of_week < 5)])
    totals = table.assign(cases=table.cases.cumsum()).drop([5, 17, 18, 40, 55, 72, 88, 101])
    assert offered(totals.assign(cases=totals.cases.diff())[1:])[0] == {"missing": "accumulate"}


@pytest.mark.parametrize(("mean", "share"), [(1, 0.1), (6, 0.05), (50, 0.1), (5000, 0.03)])
def test_gaps_at_random_are_unknown(mean, share):
    for rng in map(np.random.default_rng, SEEDS):
        table = frame(noisy(rng, np.full(100, mean)))
        gaps = rng.choice(range(1, 99), round(100 * share), replace=False)
        assert values(read_counts(table.drop(gaps))).count(None) == len(gaps)


def breakdowns(rng, weeks, size, unknown, kinds):
    rows = []
    for day, total in frame(noisy(rng, wave(weeks, size) + size / 5), 7).to_numpy():
        for kind, parts in kinds.items():
            known = rng.binomial(total, 1 - unknown * rng.uniform(0.5, 1.5) * (kind == "b"))
            split = rng.multinomial(known, np.ones(len(parts)) / len(parts))
            rows += [(day, kind, *each) for each in zip(parts, split, strict=True)]
    return pd.DataFrame(rows, columns=["date", "by", "stratum", "cases"])


@pytest.mark.parametrize(("size", "unknown"), [(40, 0.03), (300, 0.08), (50_000, 0.2)])
@pytest.mark.parametrize("layout", ["named", "no column", "shared unknown"])
def test_two_breakdowns_are_not_added_though_one_lacks_some_cases(size, unknown, layout):
    rest = ["Unknown"] * (layout == "shared unknown")
    kinds = {"a": ["0-17", "18-64", "65+", *rest], "b": ["Hill", "Dale", "Port", "Moor", *rest]}
    for rng in map(np.random.default_rng, range(5)):
        table = breakdowns(rng, 10, size, unknown, kinds)
        truth = list(table.query("by == 'a'").groupby("date").cases.sum())
        table = table.replace({"by": {"a": "age group", "b": "district"}})
        table = table.drop(columns="by") if layout == "no column" else table
        (solution,) = offered(table, sum=True)
        assert values(read_counts(table, ReadOptions(sum=True, **solution))) == truth


def test_breakdowns_without_telling_names_differ_from_two_regions_of_like_size():
    kinds = {"a": ["Ash", "Elm", "Oak"], "b": ["Hill", "Dale", "Port", "Moor"]}
    for rng in map(np.random.default_rng, SEEDS):
        table = breakdowns(rng, 20, 300, 0.05, kinds)
        assert offered(table, sum=True) == [{"where": ("by=a",)}]
        means = table.groupby(["date", "by"]).cases.transform("mean")
        assert offered(table.assign(cases=rng.poisson(means)), sum=True) is None


LIST = pd.DataFrame(
    {"onset": START + pd.to_timedelta([0, 1, 1, 3, 8, 2, 9, 12], "D"), "ward": list("aaaaabbb")}
)
WARD_A = [1, 2, 0, 1, 0, 0, 0, 0, 1]


@pytest.mark.parametrize(
    ("options", "reference", "zeros"),
    [
        ({}, None, 4),
        ({"until": "2023-05-11"}, None, 2),
        ({"until": "2023-05-30"}, None, 21),
        ({}, "2023-05-30", 21),
        ({}, "2023-05-12", 3),
        ({"until": "2023-05-30"}, "2023-05-20", 11),
    ],
)
def test_a_line_list_has_zeros_up_to_the_day_that_it_reaches(options, reference, zeros):
    cutoff = reference and Cutoff.on(pd.Timestamp(reference))
    for choice in ({"where": "ward=a"}, {"group_column": "ward"}):
        found = read_counts(LIST, ReadOptions(line_list=True, **options, **choice), cutoff=cutoff)
        assert (by_group(found)["a"] if found.grouped else values(found)) == WARD_A + [0] * zeros


def test_a_filter_that_chooses_a_period_adds_no_zeros():
    table = LIST.assign(wave=np.where(LIST.onset > "2023-05-09", "second", "first"))
    found = read_counts(table, ReadOptions(line_list=True, where="wave=first"))
    assert found.table.date.max() == pd.Timestamp("2023-05-09")


def test_omitted_zeros_run_to_the_end_of_the_file_or_to_until_in_whole_weeks(read):
    content = grouped(a=[3, 1, None, 2, 1, 4, 1], b=[2, 5, 1, 2, 1, 3, 1, 2, 1])
    assert by_group(read(content, group_column="region", missing="zero"))["a"][6:] == [1, 0, 0]
    assert (
        values(read(content, where="region=a", missing="zero", until="2020-04-04"))[7:] == [0] * 4
    )
    weeks = text([3, 1, 2, 1], start=START, step=7)
    for edge, zeros in (("start", 1), ("end", 2)):
        found = read(weeks, missing="zero", until="2023-06-06", week_date=edge)
        assert values(found)[4:] == [0] * zeros


def test_zeros_are_not_added_for_days_to_come_or_for_a_mistyped_year():
    today = datetime.date.today()
    recent = LIST.assign(onset=LIST.onset + (pd.Timestamp(today) - LIST.onset.max()))
    for table, until in ((recent, today + datetime.timedelta(9)), (LIST, "2024-05-30")):
        with pytest.raises(InputError, match="days without a case"):
            read_counts(table, ReadOptions(line_list=True, until=until))
