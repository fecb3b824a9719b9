"""What the SLURM profile would submit. tests/slurm.sh submits for real."""

import io
import sys

import pandas as pd
import pytest
from dry_runs import call

from epitide.home import HOME

# Each job or group that Snakemake's scheduler hands on. A dry run calls all of them local.
_SUBMISSIONS = """
import json, sys
from snakemake.scheduling.job_scheduler import JobScheduler
from epitide.cli.main import main

found, run = [], JobScheduler.run
def noted(self, jobs, executor=None):
    for job in jobs:
        rules = [each.rule for each in (job if job.is_group() else [job])]
        local = all(each.norun or each.name in self.workflow._localrules for each in rules)
        asked = {key: job.resources.get(key) for key in ("runtime", "mem_mb")}
        asked |= {"inputs": list(job.input), "works": not rules[0].norun, "name": job.name}
        asked["script"] = job.format_wildcards(self.workflow.remote_execution_settings.jobname)
        found.append({"rules": [each.name for each in rules], "local": local, **asked})
    run(self, jobs, executor)
JobScheduler.run = noted
assert main(sys.argv[1:]) == 0
print(json.dumps(found))
"""


@pytest.mark.slow
def test_the_paper_scale_needs_few_submissions_and_leaves_the_login_node_light_work(tmp_path):
    options = ("--profile", HOME / "profiles/slurm", "--config", "scale=paper", "data=real")
    said = call(tmp_path, sys.executable, "-c", _SUBMISSIONS, "run", "all", "-n", *options)
    jobs = pd.read_json(io.StringIO(said.stdout.splitlines()[-1]))
    sent = jobs[~jobs.local]
    assert len(sent) < 200 and sent.rules.map(len).sum() > 1000
    assert sent.runtime.max() <= 6 * 60 and sent.mem_mb.max() <= 48_000
    # The plugin names files after these, and waits for ever if one cannot be written.
    assert max(map(len, "group_" + sent.name)) <= 255
    assert max(map(len, sent.script + ".waitforfilesfile.txt")) <= 255
    local = jobs[jobs.local & jobs.works]
    assert not local.rules.explode().str.match(r"fit_|batch_").any()
    assert not local.inputs.explode().dropna().str.contains(r"/fits/|/batches/").any()
