import datetime
import pickle
import tracemalloc

import pandas as pd
import pytest
import yaml

from epitide.analyses.fit.settings import Analysis
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.options import Options
from epitide.analyses.rt.plan import planned
from epitide.errors import InputError
from epitide.home import HOME
from epitide.inference.settings import Sampler
from epitide.settings import validated
from epitide.workflow.settings import as_given
from epitide.yaml_files import read_yaml

CODES = ["013", "01", "08", "NO", "on", "1e3", "1_000", "12:30", "0x1F", "1.10", "+44", "6", "True"]
DECOYS = ["011", "1000", "750", "31", "1.1", "44", "False"]


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "s.yaml").write_text(text)
        return tmp_path / "s.yaml"

    return saved


@pytest.mark.parametrize("code", CODES)
def test_a_code_stays_text_wherever_it_names_a_group_and_when_it_is_written_again(saved, code):
    counts = pd.concat(
        pd.DataFrame({"date": pd.date_range("2024-03-04", periods=9), "place": name, "cases": 5})
        for name in [code, *DECOYS]
    )
    text = (
        f"generation_time: 5,2\ngroup_column: place\nwhere: {{place: [{code}]}}\nonly: {code}\n"
        f"population: {{{code} : 1e5}}\nholidays: {{{code} : [2024-03-06]}}\n"
    )
    for _ in range(2):
        plan = planned(counts, settings_file.read(saved(text)), "s.yaml")
        (region,) = (job.region for job in plan.jobs)
        assert plan.wanted == [region.name] == [code] and region.population == 100_000
        assert list(region.tables["holidays"].date) == [pd.Timestamp("2024-03-06")]
        text = settings_file.text(plan.settings)
    assert settings_file.read(saved(f"exclude: [{code}]"))["exclude"] == [code]
    assert list(as_given([saved(f"{code} : 1")], {})) == [code]


def test_numbers_and_booleans_are_such_where_they_are_wanted(saved):
    text = (
        "generation_time: [4.80, 2.30]\ndelay: [0.50, .5]\npool: yes\nscreen: off\nseed: 013\n"
        "cumulative: false\nwindow: 1_000\nsheet: 2024-06-03\ncount_column: 1.10\n"
        "sampler: {draws: 1e3, target_accept: 0.90, retry: no}"
    )
    found = Options(**settings_file.read(saved(text)))
    assert (found.generation_time, found.delay) == ((4.8, 2.3), [0.5, 0.5])
    assert (found.pool, found.screen, found.cumulative) == (True, False, False)
    assert (found.seed, found.window, found.sheet) == (13, 1000, "2024-06-03")
    assert found.count_column == "1.10"
    assert Sampler(**found.sampler) == Sampler(draws=1000, target_accept=0.9, retry=False)


def test_an_analysis_names_its_regions_and_variants_by_their_codes(saved):
    text = "data: {}\nmodel: {family: seir}\nview: {regions: [NO, 013, 1.10, 6]}\n"
    found = Analysis(**read_yaml(saved(text + "variants: {2: {}, on: {}}")))
    assert found.view.regions == ("NO", "013", "1.10", "6") and list(found.variants) == ["2", "on"]


def test_what_was_read_can_be_pickled_and_written(saved):
    found = pickle.loads(pickle.dumps(read_yaml(saved("a: 1.10\nb: 2024-06-03\nc: 2024-13-45"))))
    assert str(found["a"]) == "1.10"
    wanted = {"a": 1.1, "b": datetime.date(2024, 6, 3), "c": "2024-13-45"}
    assert yaml.safe_load(yaml.safe_dump(found)) == wanted


def with_text_keys(content):
    if isinstance(content, dict):
        return {str(key): with_text_keys(each) for key, each in content.items()}
    return list(map(with_text_keys, content)) if isinstance(content, list) else content


def test_the_shipped_config_with_its_anchors_means_what_any_yaml_reader_says():
    for path in (HOME / "config").rglob("*.yaml"):
        ours, theirs = read_yaml(path), yaml.load(path.read_bytes(), yaml.CSafeLoader)
        assert ours == with_text_keys(theirs), path


def laughs(opening, closing):
    lines = [f"a{k}: &a{k} {opening}{','.join([f'*a{k - 1}'] * 9)}{closing}" for k in range(1, 12)]
    return "\n".join(["a0: &a0 {x: 1}", *lines])


REFUSED = {
    "twice": ("a:\n  b: 1\n  c: 2\n  b: 3", "line 4: 'b' is given twice, first on line 2"),
    "twice, once quoted": ("a: [{6: 1, '6': 2}]", "line 1: '6' is given twice"),
    "aliases": (laughs("[", "]"), "the aliases stand for over"),
    "merges": (laughs("{<<: [", "]}"), "the aliases stand for over"),
    "long aliases": (f"a: &a {'x' * 99_999}\nb: [{'*a,' * 999}]", "the aliases stand for over"),
    "a loop": ("a: &a [*a]", "names no anchor"),
    "deep": ("a: " + "[" * 200_000, "nest"),
    "deep by aliases": (
        "a0: &a0 1\n" + "".join(f"a{k + 1}: &a{k + 1} [*a{k}]\n" for k in range(99)),
        "nested over 32 deep",
    ),
    "huge": ("#" * 17_000_000, "larger than the limit"),
    "a tag": ("a: !!python/name:os.system", "is not read"),
    "two documents": ("a: 1\n---\na: 2", "line 2: a second document"),
    "a list as key": ("[a]: 1", "a key is a list"),
    "binary": ("a: \0", "not valid YAML"),
}


@pytest.mark.parametrize("kind", REFUSED)
def test_a_bad_file_is_refused_in_little_memory(saved, kind):
    text, message = REFUSED[kind]
    path = saved(text)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=rf"s\.yaml.*{message}"):
            read_yaml(path)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "sizes",
    [
        *({key: 10**9} for key in ("draws", "chains", "warmup", "thin", "dispersed_starts")),
        {"chains": 500, "draws": 5000},
        {"draws": 100_000, "thin": 1000},
    ],
)
def test_a_sampler_that_could_never_finish_is_refused(sizes):
    with pytest.raises(InputError, match=r"limit is|less than or equal"):
        validated(Sampler, sizes, "sampler")


def test_the_longest_sampler_can_still_be_retried_and_replicates_have_a_limit():
    assert Sampler(draws=250_000, thin=33).with_more_effort().thin == 99
    given = {"data": {}, "model": {"family": "seir"}, "calibration_replicates": 10**9}
    with pytest.raises(InputError, match=r"calibration_replicates.*100000"):
        validated(Analysis, given, "analysis.yaml")
