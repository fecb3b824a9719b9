# A result is current if its record shows that it was made from what it would be made from now.
# This file comes last, because it adds an input to every rule that has a job's parameters.

import atexit
import os
from functools import cache, partial

from snakemake.io import IOFile, apply_wildcards
from snakemake.iocontainers import Wildcards

from epitide.workflow import progress, spares
from epitide.workflow.currency import Currency, lent
from epitide.workflow.job import CHECK

RECORDED = {each.name: each for each in workflow.rules if "job" in each.params.keys()}
CURRENCY = Currency(RUN.results) if workflow.is_main_process else None
FORCING = bool(COMMAND.force or COMMAND.forceall or COMMAND.forcerun)


def task_now(record):
    """The parameters that a record's job has in this run, if it has such a job."""
    try:
        return RECORDED[record.rule].params.job(Wildcards(fromdict=record.wildcards))
    except (KeyError, InputError, SystemExit):
        return None


@exit_on_input_error()
def check(recorded, wildcards):
    return local(CHECK) if CURRENCY and is_stale(recorded, wildcards) else ancient(local(CHECK))


def is_stale(recorded, wildcards):
    remember()
    output, task = apply_wildcards(str(recorded.output[0]), wildcards), recorded.params.job
    if "params" not in map(str, COMMAND.rerun_triggers):
        return False
    if COMMAND.touch:
        if not COMMAND.dryrun:
            CURRENCY.accept(output, task(wildcards))
        return False
    remembered = workflow.persistence.params(file := IOFile(output, rule=recorded))
    if not CURRENCY.has_record(output):  # then only Snakemake can vouch for a result
        return Path(output).exists() and not remembered and not recorded.name.startswith("prepare_")
    if CURRENCY.is_stale(output, task(wildcards), FORCING):
        return True
    if remembered and remembered != [repr(task(wildcards))]:  # of a file that a copy has replaced
        workflow.persistence.cleanup_metadata(file)
    return False


@cache
def remember():
    """Not before a target has proved to exist, so that a mistyped command changes nothing."""
    if builds(COMMAND):
        RUN.remember()


onstart:
    with exit_on_input_error():
        for job in workflow.dag.needrun_jobs() if CURRENCY and not FORCING else ():
            CURRENCY.spare_edits(next(iter(job.output), ""))


for recorded in RECORDED.values():
    recorded.set_input(partial(check, recorded))

if workflow.remote_exec:
    os.environ[spares.WANTED] = "1"

if CURRENCY:
    if builds(COMMAND):
        atexit.register(spares.sweep, Path.cwd())
    REUSED = (
        CURRENCY.borrow(RUN.original, task_now) if RUN.settings.name and not RUN.published else []
    )
    if not builds(COMMAND):
        lent(REUSED)
    CURRENCY.put_in_order(map(RUN.raw, RUN.settings.downloads))
    progress.follow(workflow, RUN.settings.scale, REUSED)
