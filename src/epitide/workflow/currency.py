"""Telling Snakemake which results are current, by their records rather than by their dates.

Snakemake reruns a job whose inputs or script are newer than its outputs, and remembers parameters
only in the folder where it ran. So results that a copy has put out of order are dated anew, and
every rule gains one input, `CHECK`, which is new for a job that differs from its record.
"""

import atexit
import json
import os
import shutil
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from epitide.errors import InputError
from epitide.files import checksum, write_text
from epitide.home import HOME
from epitide.workflow import records
from epitide.workflow.job import CHECK
from epitide.workflow.records import PREPARING, Record

_WRITE_MORE = ("report_rt", "report_backtest")  # than their outputs, such as figures by region
_REMEMBERED = Path(".snakemake/checksums.json")
_LATER = 10**6  # nanoseconds from an input's date to its output's
_SECOND = 10**9  # some file systems keep no finer dates
_FUTURE = 60 * _SECOND  # a later date than this is a copy's, from another clock


class Checksums:
    """Of files, remembered for as long as the file system says that they have not changed."""

    def __init__(self) -> None:
        self._known: dict[str, list[Any]] = {}
        with suppress(OSError, ValueError):
            self._known = json.loads(_REMEMBERED.read_bytes())
        atexit.register(self._save, _REMEMBERED.resolve(), dict(self._known))

    def differ(self, recorded: dict[str, str]) -> bool:
        """A file that is absent does not differ: Snakemake remakes it if it is needed."""
        return any(self._of(path) not in (None, each) for path, each in recorded.items())

    def _of(self, path: str) -> str | None:
        with suppress(OSError):
            found = Path(path).stat()
            state = [found.st_size, found.st_mtime_ns, found.st_ctime_ns]
            if self._known.get(path, [])[:3] != state:
                self._known[path] = [*state, checksum(path)]
            return self._known[path][3]
        return None

    def _save(self, file: Path, before: dict[str, list[Any]]) -> None:
        if self._known != before and file.parent.is_dir():
            with suppress(InputError):
                write_text(file, json.dumps(self._known))


class Currency:
    def __init__(self, run: Path) -> None:
        self.run, self._checksums = run, Checksums()
        self._records = records.by_output(run)

    def borrow(self, original: Path, task_of: Callable[[Record], str | None]) -> list[Path]:
        """Take what this run lacks and would make just as `original` did. Gives the new files."""
        theirs, taken = records.by_output(original, self.run), []

        def source(path: str) -> str:
            return (original / Path(path).relative_to(self.run)).as_posix()

        @cache
        def serves(first: str) -> bool:
            record = theirs[first]
            if record.rule in _WRITE_MORE:
                return False
            if any(Path(path).exists() for path in record.outputs) or not _is_for(
                record, task_of(record)
            ):
                return False
            for path, as_read in record.inputs.items():
                if Path(path).is_relative_to(self.run) and not provides(path, as_read):
                    return False
            made = {source(path): each for path, each in record.outputs.items()}
            return not self._checksums.differ(record.inputs | made)

        def provides(path: str, as_read: str) -> bool:
            if own := Path(path).exists() and self._records.get(path):
                return _is_for(own, task_of(own))
            return (
                path in theirs
                and theirs[path].outputs[path] == as_read
                and serves(theirs[path].first)
            )

        for record in [
            each for first, each in theirs.items() if first == each.first and serves(first)
        ]:
            for path in (path for path in record.outputs if Path(source(path)).exists()):
                copy_result(Path(source(path)), Path(path))
                taken.append(Path(path))
            record.save()
            taken.append(records.place_of(record.first))
            self._records |= dict.fromkeys(record.outputs, record)
        return taken

    def put_in_order(self, downloads: Iterable[Path]) -> None:
        """Date each result after its inputs and the scripts, if those are what it was made from."""
        Path(CHECK).mkdir(parents=True, exist_ok=True)
        os.utime(CHECK)
        now = Path(CHECK).stat().st_mtime_ns  # by the file system's clock
        scripts = [each.stat().st_mtime_ns for each in (HOME / "workflow/scripts").glob("*.py")]
        earliest = min(max(scripts) + _SECOND, now)

        def redate(path: Path, after: int, may: Callable[[], bool]) -> int:
            """An absent file counts as dated in order, and so passes the date on."""
            with suppress(OSError):
                own = path.stat().st_mtime_ns
                if own < now + _FUTURE and (own > after or not may()):
                    return own
                os.utime(path, ns=(after + _LATER,) * 2)
            return after + _LATER

        @cache
        def date(path: str) -> int:
            if record := self._records.get(path):
                newest = max([earliest, *map(date, record.inputs)])
                return redate(Path(path), newest, lambda: not self._inputs_differ(record))
            return min(Path(path).stat().st_mtime_ns, now) if Path(path).exists() else 0

        for path in downloads:
            redate(path, earliest, lambda: True)
        for name in self._records:
            date(name)

    def has_record(self, output: str) -> bool:
        return output in self._records

    def is_stale(self, output: str, task: str, forcing: bool) -> bool:
        """Of a job with a record. A result that was altered is made again, unless it is a fit."""
        record = self._records[output]
        if not _is_for(record, task) or self._inputs_differ(record):
            return True
        if record.kind == "report" and not all(Path(each).exists() for each in record.inputs):
            return True
        altered = record.kind not in PREPARING and self._checksums.differ(record.outputs)
        if altered and output.endswith(".nc") and not forcing:
            raise InputError(
                f"{output}: this fit is damaged or was replaced, since its checksum is not the "
                "one recorded. Delete the file and run again, or vouch for it with --touch."
            )
        return altered

    def spare_edits(self, output: str) -> None:
        """For a job that is about to run."""
        record = self._records.get(output)
        if record and record.kind in PREPARING and self._checksums.differ(record.outputs):
            raise InputError(
                f"{Path(record.first).parent} has a table that was edited by hand, which preparing "
                "it again would overwrite. Move your table elsewhere, and name it in the config "
                "(see docs/varying.md)."
            )

    def accept(self, output: str, task: str) -> None:
        """For `--touch`, by which a user vouches for a result. An edited table stays one."""
        if record := self._records.get(output):
            made = [] if record.kind in PREPARING else [*record.outputs]
            replace(
                record,
                task=records.task_hash(json.loads(task)),
                inputs=record.inputs | records.checksums([*record.inputs]),
                outputs=record.outputs | records.checksums(made),
            ).save()

    def _inputs_differ(self, record: Record) -> bool:
        """An input that is gone is what its own record says that it was."""
        gone = (path for path in record.inputs if path in self._records and not Path(path).exists())
        return self._checksums.differ(record.inputs) or any(
            self._records[path].outputs[path] != record.inputs[path] for path in gone
        )


def lent(files: list[Path]) -> None:
    """Delete borrowed files at the end, so that a dry run leaves nothing behind."""

    def give_back(paths: list[Path]) -> None:
        for path in paths:
            with suppress(OSError):
                path.unlink()
                os.removedirs(path.parent)

    atexit.register(give_back, [path.resolve() for path in files])


def _is_for(record: Record, task: str | None) -> bool:
    return task is not None and record.task == records.task_hash(json.loads(task))


def copy_result(source: Path, path: Path) -> None:
    """Fits are large, and are only ever replaced whole, so two runs can share one file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with suppress(OSError):
        if source.suffix == ".nc":
            return path.hardlink_to(source)
    shutil.copy2(source, path)
