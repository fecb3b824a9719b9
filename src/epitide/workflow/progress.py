"""What `epitide run` shows of a run: its plan, its progress by cost, and what failed."""

import logging
import sys
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from epitide.wording import counted
from epitide.workflow.costs import Measured, duration

_STEPS = 10  # lines of progress, at most
_NOUNS = {
    "download": "download",
    "prepare": "data set",
    "fit": "fit",
    "batch": "batch",
    "tables": "job for tables",
    "figures": "job for figures",
}
_OF_A_FAILED_JOB = ("CalledProcessError", "RuleException")  # which has said what went wrong


class Progress(logging.Filter):
    """A filter of Snakemake's messages, which keeps its chatter off the terminal but in its log."""

    def __init__(self, dry_run: bool) -> None:
        super().__init__()
        self.dry_run = dry_run
        self.workflow: Any = None
        self.scale, self.reused = "", 0
        self.plan = ""
        self._seconds: dict[int, float] = {}  # by job
        self._finished: set[int] = set()
        self._shown, self._began, self._log = 0, 0.0, ""

    def filter(self, record: logging.LogRecord) -> bool:
        for handler in logger.handlers:
            if isinstance(handler, logging.FileHandler):
                self._log = handler.baseFilename
            elif not self.dry_run:
                handler.addFilter(_for_the_terminal)
        event, details = getattr(record, "event", None), vars(record)
        if event == LogEvent.RUN_INFO and not self.plan:
            self._start()
        elif event == LogEvent.JOB_FINISHED and not self.dry_run:
            self._finish(details["job_id"])
        elif event == LogEvent.JOB_ERROR:
            output, log = (next(iter(details[key]), "") for key in ("output", "log"))
            _say(f"Failed: {output or details['rule_name']}" + f" (see {log})" * bool(log))
        elif record.getMessage().startswith("Trying to restart job"):
            _say("That job is tried again, with any others of its group.")
        return True

    def _start(self) -> None:
        jobs = [job for job in self.workflow.dag.needrun_jobs() if job.log]
        measured = Measured(self.scale)
        costs = {job: measured.seconds(job.rule.name, Path(job.log[0])) for job in jobs}
        self._seconds = {job.jobid: cost or 1.0 for job, cost in costs.items()}
        kinds = Counter(_NOUNS.get(job.rule.name.partition("_")[0], "other job") for job in jobs)
        order = [*_NOUNS.values(), "other job"]
        parts = [_counted(kinds[noun], noun) for noun in order if kinds[noun]]
        self.plan = f"To do, at the {self.scale} scale: {', '.join(parts) or 'no job'}."
        self.plan += f"\n{self._forecast(costs)}" * bool(jobs)
        if self.reused:
            self.plan += f"\nIt reuses {counted(self.reused, 'fit')} of the original run."
        self._began = time.monotonic()
        if not self.dry_run:
            _say(f"{self.plan}\nSnakemake's log: {self._log}")

    def _forecast(self, costs: dict[Any, float | None]) -> str:
        known = {job: cost for job, cost in costs.items() if cost is not None}
        if not known:
            return "The cost of these jobs has not been measured."
        total, cores = sum(known.values()), self.workflow.cores
        longest = max(cost / max(job.threads, 1) for job, cost in known.items())
        wait = (
            f"That takes about {duration(max(total / cores, longest))} on {counted(cores, 'core')}"
        )
        if not self.workflow.local_exec:
            wait = f"The longest job takes about {duration(longest)}"
        unknown = len(costs) - len(known)
        beside = f", and {counted(unknown, 'job')} of unmeasured cost" * bool(unknown)
        return f"{wait}, going by our own run: {duration(total)} of CPU time in all{beside}."

    def _finish(self, job: int) -> None:
        if job not in self._seconds:
            return
        self._finished.add(job)
        share = sum(self._seconds[each] for each in self._finished) / sum(self._seconds.values())
        every, elapsed = len(self._finished) == len(self._seconds), time.monotonic() - self._began
        if every or self._shown < int(share * _STEPS) < _STEPS:
            self._shown = int(share * _STEPS)
            left = f", about {duration(elapsed * (1 - share) / share)} to go" * (not every)
            _say(
                f"{100 if every else int(100 * share):3}% of the work ({len(self._finished)} of "
                f"{counted(len(self._seconds), 'job')}) in {duration(elapsed)}{left}"
            )


@contextmanager
def showing(dry_run: bool) -> Iterator[None]:
    """A dry run keeps Snakemake's own list of jobs, and ends with the plan."""
    logger.addFilter(progress := Progress(dry_run))
    try:
        yield
    finally:
        logger.removeFilter(progress)
    if dry_run and progress.plan:
        print(progress.plan)


def follow(workflow: Any, scale: str, reused: list[Path]) -> None:
    """For the Snakefile, which alone knows the workflow."""
    for each in logger.filters:
        if isinstance(each, Progress):
            each.workflow, each.scale = workflow, scale
            each.reused = sum(path.suffix == ".nc" for path in reused)


def _for_the_terminal(record: logging.LogRecord) -> bool:
    if getattr(record, "event", None) in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
        return False
    if getattr(record, "exception", None) in _OF_A_FAILED_JOB:
        return "returned non-zero exit status" not in record.getMessage()
    return record.levelno > logging.INFO or record.getMessage().startswith("Nothing to be done")


def _counted(count: int, noun: str) -> str:
    head, _, rest = noun.partition(" for ")
    many = head + ("es" if head == "batch" else "s") * (count != 1)
    return f"{count} {many}" + f" for {rest}" * bool(rest)


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)
