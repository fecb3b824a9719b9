import pandas as pd
import pytest

from epitide.analyses.rt import settings_file
from epitide.analyses.rt.plan import planned
from epitide.errors import InputError


def plan(holidays, places=("x",), year=2024, column="place", **options):
    days = pd.date_range(f"{year}-03-04", periods=56)
    table = pd.concat(pd.DataFrame({"date": days, column: name, "cases": 50}) for name in places)
    given = {"generation_time": "5,2", "group_column": column, "holidays": holidays}
    return planned(table, given | options, "options")


def days(*arguments, **options):
    regions = (job.region for job in plan(*arguments, **options).jobs)
    return {each.name: set(each.tables["holidays"].date.astype(str)) for each in regions}


@pytest.mark.parametrize(
    ("code", "kept", "worked"),
    [
        ("GB", "03-29 04-01 08-26 12-26", "01-02 07-12"),
        ("GB-SCT", "01-02 08-05", "04-01 08-26"),
        ("CH", "03-29 04-01 05-20 12-26", "05-30"),
        ("SE", "06-21 12-24 12-31", "03-10 12-23 04-30"),
        ("CA", "05-20 10-14 12-26", "06-24"),
        ("AU", "06-10", "11-05"),
        ("BR", "02-13", "07-09"),
        ("JP", "01-02 12-31", "12-25"),
        ("DK", "12-24", "12-23"),
        ("DE", "04-01 10-03", "10-31 11-01"),
        ("de-by", "11-01", "10-31"),
    ],
)
def test_a_country_has_the_days_on_which_most_of_it_is_closed(code, kept, worked):
    found = {day[5:] for day in days(code)["x"] if day < "2025"}
    assert set(kept.split()) <= found and found.isdisjoint(worked.split())


def test_the_dates_are_named_and_a_part_is_asked_for_if_it_has_others_in_the_period():
    (note,) = (each for each in plan("GB").notes if "Holidays" in each)
    assert "GB: 2024-03-29, 2024-04-01, 2024-05-06." in note and "2024-03-18" in note
    assert not any("PART" in each for code in ("GB-ENG", "NO") for each in plan(code).notes)


def test_holidays_come_from_each_groups_country_or_from_a_table():
    own = days("groups", ["NO", "SE"])
    assert "2024-05-17" in own["NO"] - own["SE"]
    table = pd.DataFrame({"Datum": ["28.03.2024", "29.03.2024"], "place": ["NO", ""]})
    assert days(table, ["NO", "SE"]) == {"NO": {"2024-03-28", "2024-03-29"}, "SE": {"2024-03-29"}}


@pytest.mark.parametrize(
    ("places", "country"),
    [("CA CO DE", "US"), ("CA TX", "US"), ("CA US", "US"), ("BE FR GR", "CH"), ("BE BY", "DE")],
)
def test_parts_of_a_country_are_not_taken_for_countries(places, country):
    with pytest.raises(InputError, match=f"--holidays {country}-groups"):
        plan("groups", places.split())


def test_groups_can_be_said_to_be_parts_or_countries():
    states = days("US-groups", ["CA", "Texas", "US"])
    assert all("2024-07-04" in each and "2024-07-01" not in each for each in states.values())
    assert "2024-04-01" in states["CA"] - states["US"]  # Cesar Chavez Day, observed
    for found in (days("countries", ["CA", "DE"]), days("groups", ["CA", "DE"], column="country")):
        assert "2024-07-01" in found["CA"] and "2024-10-03" in found["DE"]


@pytest.mark.parametrize(("code", "year"), [("DE", 1985), ("ES", 2003), ("LK", 2060)])
def test_a_year_that_the_library_lacks_is_refused(code, year):
    with pytest.raises(InputError, match=f"{code} in {year} are not known"):
        plan(code, year=year)


@pytest.mark.parametrize(
    ("holidays", "options", "weekmask"),
    [
        ("DE", {}, "1111100"),
        ("IL", {}, "1111001"),
        ("AE", {"year": 2020}, "1111001"),
        ("AE", {}, "1111100"),
        (["2024-03-20"], {"weekend": "Thursday,friday"}, "1110011"),
    ],
)
def test_the_weekend_is_the_countrys_or_the_users(holidays, options, weekmask):
    found = plan(holidays, **options)
    assert set(found.jobs[0].region.tables["holidays"].weekmask) == {weekmask}
    assert ("weekend: [thursday, friday]" in settings_file.text(found.settings)) == (
        "weekend" in options
    )
