"""Asking the real Snakemake what it would do."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from epitide.home import HOME

EPITIDE = str(Path(sys.executable).with_name("epitide"))
SNAKEMAKE = (sys.executable, "-m", "snakemake", "-c1")
SNAKEFILE = HOME / "workflow/Snakefile"
PAPER_FITS = 275

# Snakemake's own graph of jobs, with each one's parameters, as JSON.
_JOBS = """
import json, sys
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import *

snakefile, config, targets = json.loads(sys.argv[1])
sys.argv[1:] = targets
with SnakemakeApi(OutputSettings(quiet={Quietness.ALL})) as api:
    settings = ResourceSettings(cores=1), ConfigSettings(config=config)
    workflow = api.workflow(*settings, snakefile=Path(snakefile))
    workflow.dag(DAGSettings(targets=targets)).printrulegraph()
    jobs = workflow._workflow.dag.jobs
    files = lambda job: [str(each) for each in job.input if not each.startswith(".snakemake")]
    about = lambda job: [job.name, job.params.get("job"), files(job)]
    found = {str(out): about(job) for job in jobs for out in job.output}
    print(json.dumps(found))
"""


def call(folder, *command, status=0, **variables):
    done = subprocess.run(
        command, cwd=folder, capture_output=True, text=True, env=os.environ | variables
    )
    assert done.returncode == status, done.stderr[-4000:]
    return done


def graph(folder, config, targets=("all",), snakefile=SNAKEFILE, **variables):
    """By output file: the rule that makes it, and that job's parameters and inputs."""
    request = json.dumps([str(snakefile), config, targets])
    found = json.loads(
        call(folder, sys.executable, "-c", _JOBS, request, **variables).stdout.splitlines()[-1]
    )
    return {
        path: (rule, json.loads(job or "{}"), read) for path, (rule, job, read) in found.items()
    }


def jobs(*arguments, **options):
    return {path: entry[:2] for path, entry in graph(*arguments, **options).items()}


@cache
def shipped_jobs(scale):
    """Those of `all` under the shipped config. Tests share the result, and must not change it."""
    with TemporaryDirectory() as folder:
        return jobs(folder, {"scale": scale})


def cells(found):
    return {path: job for path, (rule, job) in found.items() if rule.startswith(("fit_", "batch_"))}
