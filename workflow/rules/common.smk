# The validated config, and what several rules share.

import os
import re
import sys
from pathlib import Path

from snakemake.cli import get_argument_parser
from snakemake.exceptions import WorkflowError

import epitide
from epitide.errors import InputError
from epitide.plans.settings import HOME
from epitide.plans.workflow import ALL, CORE, Workflow

# Snakemake tells a Snakefile neither its targets nor whether a report is being made.
COMMAND, _ = get_argument_parser().parse_known_args(sys.argv[1:])

try:
    FLOW = Workflow(config, COMMAND.targets or ())
except InputError as error:
    raise WorkflowError(str(error)) from None

STUDIES = FLOW.studies
RESOURCES = FLOW.settings.resources
ENVIRONMENT = str(HOME / "envs/environment.yaml")

# A conda environment holds the pinned dependencies; its jobs import this very Epitide.
if workflow.deployment_settings.deployment_method:
    os.environ.update(PYTHONPATH=str(Path(epitide.__file__).parents[1]))


onstart:
    if FLOW.reported == ALL:
        FLOW.all_marker.parent.mkdir(parents=True, exist_ok=True)
        FLOW.all_marker.touch()


def one_of(names):
    """A wildcard constraint that matches just these names."""
    return "|".join(map(re.escape, names)) or "(?!)"


def growing(amount):
    """A resource that a retried job gets more of."""
    return lambda wildcards, attempt: amount * attempt


def captioned(path, category, entry, kind):
    """An output for `snakemake --report`, which reads each caption from a file of its own."""
    caption = Path(".snakemake/captions", category, f"{kind}-{path.stem}.rst").resolve()
    if COMMAND.report or COMMAND.reporter:
        caption.parent.mkdir(parents=True, exist_ok=True)
        caption.write_text(entry.caption, encoding="utf-8")
    labels = {"name": path.stem.replace("_", " ")}
    return report(str(path), str(caption), category=category, subcategory=kind, labels=labels)
