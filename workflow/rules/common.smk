# The validated config, and the helpers that the studies' rules use.

import re
import sys
from functools import cache
from pathlib import Path

from snakemake.cli import get_argument_parser
from snakemake.exceptions import WorkflowError

try:
    from epitide.errors import InputError, exit_on_input_error, nearest
except ModuleNotFoundError:
    raise WorkflowError(
        "This workflow needs the Python package epitide beside Snakemake. Install it with pip, "
        "from the same commit as these rules (see docs/clusters.md)."
    ) from None
from epitide.home import HOME
from epitide.workflow.command import builds, implied_by
from epitide.workflow.environment import lend_epitide, make_python_safe_for_the_shell
from epitide.workflow.layout import EMBEDDED
from epitide.workflow.run import Run
from epitide.workflow.settings import ALL, CORE, as_given, overrides_in

# Snakemake tells a Snakefile neither its targets nor whether a report is being made.
COMMAND, _ = get_argument_parser().parse_known_args(sys.argv[1:])

try:
    GIVEN = workflow.config_settings
    OURS = config == GIVEN.overwrite_config  # unless a parent workflow passed a config of its own
    ASKED = as_given(GIVEN.configfiles, GIVEN.config or {}) if OURS else config
    OVERRIDES, TARGETS = overrides_in(ASKED, GIVEN.configfiles, GIVEN.config), COMMAND.targets or ()
    if COMMAND.executor in (None, "local"):  # a cluster's jobs would not learn what is implied
        OVERRIDES |= implied_by(TARGETS, OVERRIDES)
    RUN = Run(OVERRIDES, TARGETS)
except InputError as error:
    raise WorkflowError(str(error)) from None

STUDIES = RUN.studies
RESOURCES = RUN.settings.resources
ENVIRONMENT = str(HOME / "envs/environment.yaml")

make_python_safe_for_the_shell()
if workflow.deployment_settings.deployment_method:
    lend_epitide()


def data(name):
    """A data set's tables, as input. Its name may hold a wildcard."""
    return lambda wildcards: RUN.data(name.format(**wildcards))


def below(folder, names_of):
    """Files of a folder, as input. `names_of` takes the rule's wildcards."""

    @exit_on_input_error()
    def paths(wildcards):
        return [folder / name for name in names_of(**wildcards)]

    return paths


@exit_on_input_error()
def stored_fit(study, name, key):
    """The file of a fit that the config names under `key`."""
    path = RUN.results / study / f"fits/{name}.nc"
    if not any(each.is_producer(str(path)) for each in workflow.rules):
        owns_fits = study in STUDIES and study != "calibration"
        known = [f"{study}/{each.stem}" for each in listed(STUDIES[study])[0]] if owns_fits else []
        hint = nearest(f"{study}/{name}", known or STUDIES)
        raise InputError(f"config, {key}: there is no fit '{study}/{name}'. {hint}")
    return path


def headline_fits(wildcards):
    """The fits of other studies that the config names, as far as the report covers them."""
    named = [Path(each).parts for each in STUDIES["calibration"].settings.headline_fits]
    fits = [(study, stored_fit(study, fit, "calibration.headline_fits")) for study, fit in named]
    return [path for study, path in fits if study in RUN.reported]


def user_model_inputs(wildcards):
    entry = STUDIES[wildcards.study].user_model(wildcards.name)
    key = f"{wildcards.study}.user_models.{wildcards.name}.beside"
    return {
        "file": Path(entry.file).expanduser(),
        "beside": stored_fit(wildcards.study, entry.beside, key),
    }


@cache
@exit_on_input_error()
def analysis(name):
    """One of the config's `analyses`. Only a run that needs it reads its settings file."""
    from epitide.workflow.analysis import AnalysisRun

    return AnalysisRun(RUN.settings.analyses[name], RUN.results / "analyses" / name)


def is_changed(rulename, wildcards, input):
    """Whether a fit or a batch is not the one that we measured. Tables keep their measurements."""
    if rulename.startswith(("tables_", "figures_")):
        return False
    study, parameters = RUN.study_of(rulename), workflow.get_rule(rulename).params.job
    ours = RUN.shipped.studies[study.name]
    return RUN.reads_other_data(input) or study.differs_from(ours, parameters, wildcards)


def measured_memory(wildcards, input, attempt, rulename):
    return attempt * RUN.requests.memory_mb(rulename, is_changed(rulename, wildcards, input))


def measured_minutes(wildcards, input, attempt, rulename):
    return attempt * RUN.requests.minutes(rulename, None, is_changed(rulename, wildcards, input))


def fit_minutes(wildcards, input, attempt, rulename):
    changed = is_changed(rulename, wildcards, input)
    return attempt * RUN.fit_minutes(RUN.study_of(rulename), rulename, changed)


def minutes_like(rule):
    """For fits that share a submission with those of `rule`, and take no longer than they do."""
    return lambda wildcards, attempt: attempt * RUN.fit_minutes(RUN.study_of(rule), rule)


def tables_group(study):
    """The first word of the study's name, if a profile has `group-components` for such a group.

    It is short because a group's log is named after it and five of its rules.
    """
    name, settings = study.name.partition("_")[0], workflow.group_settings
    return name if settings and name in settings.group_components else None


def one_of(names):
    """A wildcard constraint that matches just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def listed(study):
    """The fits and the batches of a study's grid, as its rule tables_<study> lists them."""
    inputs = getattr(rules, f"tables_{study.name}").rule.input
    entries = inputs.get("fits", []), inputs.get("batches", [])
    return [[Path(path) for path in (each(None) if callable(each) else each)] for each in entries]


def captioned(path, study, entry, kind):
    """An output for `snakemake --report`, which reads each caption from a file of its own."""
    category = study.page.title
    caption = Path(".snakemake/captions", study.name, f"{kind}-{path.stem}.rst").resolve()
    if COMMAND.report or COMMAND.reporter:
        caption.parent.mkdir(parents=True, exist_ok=True)
        caption.write_text(entry.caption, encoding="utf-8")
    labels = {"name": path.stem.replace("_", " ")}
    return report(str(path), str(caption), category=category, subcategory=kind, labels=labels)
