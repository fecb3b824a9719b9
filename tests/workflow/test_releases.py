"""What users keep from a release still works.

Each zip in `releases/` has that commit's `config/` and SLURM profile. Its `known.json` has what the
commit's own code gave: the names of its rules, its results' paths and its validated settings.
"""

import json
import re
import shutil
from pathlib import Path

import pytest
import yaml
from dry_runs import EPITIDE, SNAKEFILE, SNAKEMAKE, call, shipped_jobs

from epitide.workflow.settings import as_given, load_settings, overrides_in

RELEASES = sorted(Path(__file__).with_name("releases").glob("*.zip"))
GONE = "longer"  # a key, its rule, its fits and its table; CHANGELOG.md says to delete the key
ON_REQUEST = "/seeds-spline-k1-ckrk-"  # batches that no claim reads now, and that `all` leaves out
OTHER_DEFAULTS = ".models.monitor."  # which no config states


def without_gone(value):
    if isinstance(value, dict):
        return {key: without_gone(each) for key, each in value.items() if GONE not in str(key)}
    if isinstance(value, list):
        return [each for each in value if not (isinstance(each, str) and GONE in each)]
    return value


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def known(request, tmp_path):
    """The release is unpacked in `tmp_path`, with the upgrade step that its config needs."""
    shutil.unpack_archive(request.param, tmp_path)
    file = tmp_path / "config/studies/transmission_benchmark.yaml"
    file.write_text(yaml.safe_dump(without_gone(yaml.safe_load(file.read_bytes()))))
    return without_gone(json.loads((tmp_path / "known.json").read_text()))


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    folder = tmp_path_factory.mktemp("today")
    listed = call(folder, *SNAKEMAKE, "--list-rules", "-s", SNAKEFILE).stdout
    paths = {scale: set(shipped_jobs(scale)) for scale in ("quick", "paper")}
    return set(re.findall(r"^\w+", listed, re.MULTILINE)), paths


def differences(new, old, place=""):
    """The keys of `old`, at any depth, that have another value in `new`."""
    if isinstance(old, dict) and isinstance(new, dict):
        return [
            each for key in old for each in differences(new.get(key), old[key], f"{place}.{key}")
        ]
    return [] if new == old else [place]


@pytest.mark.slow
def test_every_rule_name_and_result_path_is_kept(known, today):
    rules, paths = today
    assert len(known["rules"]) > 50 and not set(known["rules"]) - rules
    for scale, old in known["paths"].items():
        assert len(old) > 300
        assert [path for path in set(old) - paths[scale] if ON_REQUEST not in path] == []


@pytest.mark.parametrize("scale", ["quick", "paper"])
def test_a_copy_of_its_config_keeps_every_key_and_value(known, tmp_path, scale):
    settings = load_settings({"scale": scale}, tmp_path).model_dump(mode="json")
    found = differences(settings, known["settings"][scale])
    assert [each for each in found if not each.startswith(OTHER_DEFAULTS)] == []


def test_its_whole_config_does_not_undo_the_paper_scale(known, tmp_path):
    files, flags = [tmp_path / "config/config.yaml"], {"scale": "paper"}
    overrides = overrides_in(as_given(files, flags), files, flags)
    assert load_settings(overrides).sampler == load_settings(flags).sampler


@pytest.mark.slow
def test_its_whole_config_and_its_cluster_profile_are_accepted(known, tmp_path):
    options = ["--configfile", "config/config.yaml", "--profile", "profiles/slurm"]
    options += ["--config", "scale=paper", "data=real"]
    said = call(tmp_path, EPITIDE, "run", "all", "--summary", *options).stdout
    assert said.count("/fits/") >= sum("/fits/" in path for path in known["paths"]["paper"])
