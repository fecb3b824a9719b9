import re
from pathlib import Path

import pytest
import yaml
from pydantic import ValidationError

from epitide.datasets.prepare import prepare
from epitide.datasets.settings import DataSet, Source
from epitide.errors import InputError

ROOT = Path(__file__).parents[2]
SOURCES = yaml.safe_load((ROOT / "config/sources.yaml").read_bytes())
DATA_SETS = yaml.safe_load((ROOT / "config/datasets.yaml").read_bytes())


def test_every_source_is_valid_and_has_a_location_of_its_own():
    locations = {Source(**entry).location for entry in SOURCES.values()}
    assert len(locations) == len(SOURCES)


def test_the_sources_are_exactly_those_that_data_sets_use():
    used = {name for entry in DATA_SETS.values() for name in DataSet(**entry).sources}
    assert used == set(SOURCES)


@pytest.mark.parametrize(
    "name", [k for k, each in DATA_SETS.items() if not DataSet(**each).generated]
)
def test_every_data_set_that_is_not_generated_is_prepared_from_its_sources(name, tmp_path):
    entry = DataSet(**DATA_SETS[name])
    files = {source: tmp_path / source for source in entry.sources}
    if files:
        with pytest.raises(FileNotFoundError, match=re.escape(str(tmp_path))):
            prepare(name, files, entry.values)
    else:
        assert set(prepare(name, files, entry.values)) == set(entry.tables)


def test_only_the_simulations_are_marked_as_simulated():
    marked = {name for name, entry in DATA_SETS.items() if DataSet(**entry).simulated}
    assert marked == {"simulated_unstratified", "simulated_stratified", "simulated_streams"}


def test_the_manual_describes_every_data_set():
    manual = (ROOT / "docs/data.md").read_text(encoding="utf-8")
    assert [name for name in DATA_SETS if f"`{name}`" not in manual] == []


@pytest.mark.parametrize(
    "fault",
    [
        {"commit": "main"},
        {"sha256": "abc"},
        {"repository": "HETTMO"},
        {"path": "../GE_data.rda"},
        {"path": "/GE_data.rda"},
        {"license": "MIT"},
    ],
    ids=str,
)
def test_a_source_that_is_not_pinned_or_is_misspelt_is_refused(fault):
    with pytest.raises(ValidationError):
        Source(**SOURCES["geneva"] | fault)


def test_an_unknown_data_set_is_answered_with_the_nearest_name():
    with pytest.raises(InputError, match="Did you mean 'geneva'"):
        prepare("genova", {}, {})
