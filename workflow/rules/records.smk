# A result is current if its record shows that it was made from what it would be made from now.
# This file comes last, because it adds an input to every rule that has a job's parameters.

import atexit
import os
from functools import partial

from snakemake.io import apply_wildcards
from snakemake.iocontainers import Wildcards

from epitide.workflow import progress, spares
from epitide.workflow.currency import Currency, lent
from epitide.workflow.job import CHECK

RECORDED = {each.name: each for each in workflow.rules if "job" in each.params.keys()}
CURRENCY = Currency(RUN.results) if workflow.is_main_process else None


def task_now(record):
    """The parameters that a record's job has in this run, if it has such a job."""
    try:
        return RECORDED[record.rule].params.job(Wildcards(fromdict=record.wildcards))
    except (KeyError, InputError, SystemExit):
        return None


@exit_on_input_error()
def check(recorded, wildcards):
    if CURRENCY and "params" in map(str, COMMAND.rerun_triggers):
        output = apply_wildcards(str(recorded.output[0]), wildcards)
        task = partial(recorded.params.job, wildcards)
        if COMMAND.touch:
            CURRENCY.accept(output, task)
        elif CURRENCY.is_stale(output, task):
            return local(CHECK)
    return ancient(local(CHECK))


for recorded in RECORDED.values():
    recorded.set_input(partial(check, recorded))

if workflow.remote_exec:
    os.environ[spares.WANTED] = "1"

if CURRENCY:
    if builds(COMMAND):
        RUN.remember()
        atexit.register(spares.sweep, Path.cwd())
    REUSED = (
        CURRENCY.borrow(RUN.original, task_now) if RUN.settings.name and not RUN.published else []
    )
    if not builds(COMMAND):
        lent(REUSED)
    CURRENCY.put_in_order(map(RUN.raw, RUN.settings.downloads))
    progress.follow(workflow, RUN.settings.scale, REUSED)
