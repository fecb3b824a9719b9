"""One small study at the test scale, copied, varied and handed on."""

import os
import re
import shlex
import shutil
import time
import zipfile
from hashlib import sha256

import pytest
from dry_runs import EPITIDE, SNAKEFILE, SNAKEMAKE, call
from rocrate.rocrate import ROCrate

import epitide
from epitide.provenance import commit
from epitide.workflow.reference import keep
from epitide.workflow.run import Run
from epitide.yaml_files import read_yaml

pytestmark = pytest.mark.xdist_group("handing_on")

STUDY, NOTHING = "sampling_distribution", "Nothing to be done"
DATA = [] if os.environ.get("EPITIDE_MIRROR") else ["data=simulated"]
CONFIG = ["--config", "scale=test", *DATA]
RUN = "results/test" + "-simulated" * len(DATA)
PRIOR = "models={seir: {priors: {negative_binomial: {mean: 2}}}}"


def run(folder, *arguments, status=0, **variables):
    done = call(folder, EPITIDE, "run", *arguments, status=status, **variables)
    return done.stdout + done.stderr


def planned(folder, *arguments):
    return set(re.findall(r"^    output: ([^,\s]+)", run(folder, "-n", *arguments), re.MULTILINE))


def fits(paths):
    return {path.rpartition("/")[2] for path in paths if path.endswith(".nc")}


def state(folder):
    return {path: path.stat().st_mtime_ns for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("original")
    (folder / "said").write_text(run(folder, f"{RUN}/{STUDY}/report.html"))
    return folder


@pytest.fixture
def copied(original, tmp_path):
    """The results alone, older than the code, and with every input newer than its outputs."""
    shutil.copytree(original / "results", tmp_path / "results")
    files = state(tmp_path / "results")
    for rank, path in enumerate(sorted(files, key=files.get, reverse=True)):
        os.utime(path, (1e9 + rank,) * 2)
    return tmp_path


def test_the_terminal_has_a_plan_and_progress_and_the_log_has_the_rest(original):
    said = (original / "said").read_text()
    assert re.match(r"To do, at the test scale: .*1 data set, 6 fits", said)
    assert "100% of the work" in said and len(said.splitlines()) < 20 and "jobid" not in said
    assert "jobid" in (original / re.search(r"log: (.*)", said)[1]).read_text()


def test_fits_and_reports_name_the_commit(original):
    attributes = epitide.load_fit(original / RUN / STUDY / "fits/poisson.nc").attrs
    assert (attributes["commit"], attributes["tree_changed"]) == commit()
    assert commit().id in (original / RUN / STUDY / "report.html").read_text()


def test_a_copy_needs_no_job_and_no_download(copied):
    assert NOTHING in run(copied, STUDY, *CONFIG, EPITIDE_MIRROR=str(copied))


def test_plain_snakemake_finds_a_copy_current_too(copied):
    target = f"{RUN}/{STUDY}/report.html"
    assert NOTHING in call(copied, *SNAKEMAKE, "-s", SNAKEFILE, target).stderr


def test_a_copy_still_notices_a_changed_setting(copied):
    assert len(fits(planned(copied, STUDY, *CONFIG, "seed=1"))) == 6
    assert not planned(copied, STUDY, *CONFIG)


def test_an_input_that_is_changed_and_backdated_is_noticed(copied):
    assert not planned(copied, STUDY, *CONFIG)
    cases = copied / RUN / "data/geneva/cases.csv"
    dates = cases.stat()
    cases.write_bytes(cases.read_bytes().replace(b",1\n", b",2\n", 1))
    os.utime(cases, ns=(dates.st_atime_ns, dates.st_mtime_ns))
    assert len(fits(planned(copied, STUDY, *CONFIG))) == 6


def test_forcing_a_fit_remakes_what_reads_it(copied):
    outputs = planned(copied, STUDY, "--forcerun", f"{RUN}/{STUDY}/fits/poisson.nc", *CONFIG)
    assert fits(outputs) == {"poisson.nc"} and f"{RUN}/{STUDY}/report.html" in outputs


@pytest.mark.parametrize("fault", ["dates in the future", "no records"])
def test_a_changed_setting_is_noticed_in_a_faulty_copy(copied, fault):
    if fault == "no records":
        shutil.rmtree(copied / RUN / "records")
    for path in state(copied / "results"):
        os.utime(path, (time.time() + 3600 * (fault != "no records"),) * 2)
    assert "negative_binomial.nc" in fits(planned(copied, STUDY, *CONFIG, PRIOR))


def test_a_result_that_was_altered_or_deleted_is_made_again(copied):
    (copied / RUN / STUDY / "claims.csv").write_text("verdict\nreproduced\n")
    (copied / RUN / STUDY / "figures/prior_predictive.png").unlink()
    outputs = {path.rpartition("/")[2] for path in planned(copied, STUDY, *CONFIG)}
    assert outputs == {"claims.csv", "prior_predictive.png", "report.html"}


@pytest.mark.slow
def test_results_that_replace_those_of_other_settings_need_no_job(copied, original):
    run(copied, f"{RUN}/{STUDY}/fits/negative_binomial.nc", *CONFIG, PRIOR)
    for path in (copied / RUN / STUDY).glob("fits/*.nc"):
        path.unlink()
    assert f"{RUN}/{STUDY}/tables/comparison.csv" in planned(copied, STUDY, *CONFIG, PRIOR)
    shutil.copytree(original / "results", copied / "results", dirs_exist_ok=True)
    assert not planned(copied, STUDY, *CONFIG)


@pytest.mark.slow
def test_touch_vouches_for_what_is_out_of_date(copied):
    run(copied, STUDY, "--touch", "-n", *CONFIG, "seed=1")
    assert planned(copied, STUDY, *CONFIG, "seed=1")
    run(copied, STUDY, "--touch", *CONFIG, "seed=1")
    assert not planned(copied, STUDY, *CONFIG, "seed=1")


@pytest.mark.slow
def test_a_named_run_refits_only_what_its_change_touches_and_remembers_it(copied):
    assert not planned(copied, STUDY, *CONFIG)
    before, named = state(copied / RUN), copied / f"{RUN}-wide"
    changed = {"negative_binomial", "authors-negative_binomial"}
    assert fits(planned(copied, STUDY, *CONFIG, "name=wide", PRIOR)) == {f"{n}.nc" for n in changed}
    assert not named.exists()

    time.sleep(0.01)
    said = run(copied, STUDY, *CONFIG, "name=wide", PRIOR)
    assert " 2 fits," in said and "reuses 4 fits" in said and state(copied / RUN) == before
    same = {
        path.stem: path.read_bytes() == (named / STUDY / "fits" / path.name).read_bytes()
        for path in (copied / RUN / STUDY / "fits").iterdir()
    }
    assert len(same) == 6 and {name for name in same if not same[name]} == changed
    assert "negative_binomial.mean" in (named / STUDY / "report.html").read_text()
    run(copied, "no_such_rule", *CONFIG, "name=wide", "seed=3", status=1)
    assert NOTHING in run(copied, f"{RUN}-wide/{STUDY}/report.html")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["results/paper/report.html", "--config", "scale=quick"], "needs scale=paper"),
        (["results/paper/report.html", "results/quick/report.html"], "one run at a time"),
        (["--config", "name=../elsewhere"], "cannot name a run"),
        (["--config", "name=simulated"], "cannot name a run"),
    ],
)
def test_a_command_that_names_no_single_run_is_refused(tmp_path, arguments, message):
    assert message in run(tmp_path, *arguments, status=2)
    assert not (tmp_path / "results").exists()


@pytest.mark.parametrize("options", [[], ["--without-fits"]])
def test_an_archive_is_a_crate_that_needs_no_job_elsewhere(copied, tmp_path_factory, options):
    elsewhere, secret = tmp_path_factory.mktemp("elsewhere"), "https://me:hunter2@127.0.0.1:9"
    (copied / "config").mkdir()
    (copied / "config/config.yaml").write_text(f"mirror: {secret}")
    said = run(copied, "archive", *options, *CONFIG)
    with zipfile.ZipFile(re.search(r"Archive: (\S+)", said)[1]) as archive:
        archive.extractall(elsewhere)
        assert not [name for name in archive.namelist() if b"hunter2" in archive.read(name)]
    crate = ROCrate(elsewhere)
    assert crate.root_dataset["isBasedOn"]["version"] == commit().id
    sums = {each.id: each["sha256"] for each in crate.data_entities}
    assert all(sha256((elsewhere / name).read_bytes()).hexdigest() == sums[name] for name in sums)
    assert {"provenance/requirements.txt", "provenance/settings.yaml"} < set(sums)
    assert len(fits(sums)) == (0 if options else 6)

    command = shlex.split(re.search(r"`./run (.*)` then has nothing to do", said)[1])
    assert NOTHING in run(elsewhere, *command, EPITIDE_MIRROR=str(elsewhere))
    assert len(fits(planned(elsewhere, STUDY, *CONFIG, "seed=1"))) == 6


def test_an_archive_says_when_its_results_are_out_of_date(copied):
    with (copied / RUN / "config.yaml").open("a") as config:
        config.write("seed: 1\n")
    assert "has jobs to do" in run(copied, "archive", RUN)
    assert "no results to archive" in run(copied, "archive", "results/paper", status=2)


def test_the_published_run_is_drawn_from_kept_tables_alone(original, tmp_path, monkeypatch):
    config = [*CONFIG, f"reference={tmp_path / 'kept'}"]
    assert "nothing to draw" in run(tmp_path, "published", *config, status=2)
    monkeypatch.chdir(original)
    keep(Run(read_yaml(original / RUN / "config.yaml")).studies[STUDY], tmp_path / "kept")
    assert (tmp_path / "kept" / RUN.removeprefix("results/") / STUDY / "commits.txt").read_text()

    said = run(tmp_path, "published", *config, EPITIDE_MIRROR=str(tmp_path))
    assert "lacks some of their tables: transmission_benchmark" in said
    assert not (tmp_path / "data").exists() and not list(tmp_path.rglob("*.nc"))
    figures = list((original / RUN / STUDY).glob("figures/*.png"))
    drawn = tmp_path / f"{RUN}-published" / STUDY / "figures"
    assert len(figures) == 3
    assert all(each.read_bytes() == (drawn / each.name).read_bytes() for each in figures)
    assert "Count distributions" in (tmp_path / f"{RUN}-published/report.html").read_text()
