"""Whose data a result rests on, and which commits made it, by following its records back."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from epitide.files import checksum
from epitide.workflow import records
from epitide.workflow.records import Record

_EDITED = "an edited table"


@dataclass(frozen=True)
class Foreign:
    """Data in the place of one of the papers' data sets."""

    edited: bool  # by hand, rather than named in the config
    files: dict[str, str]  # SHA-256, by path


class Origins:
    def __init__(self, run: Path) -> None:
        self._run, self._records = run, records.by_output(run)

    def foreign(self, paths: Iterable[Path | str]) -> dict[str, Foreign]:
        """By data set. A table is the paper's only if it has the checksum of its record."""
        paths = [Path(each).as_posix() for each in paths]
        read = {each: checksum(each) for each in paths if self._is_prepared(each)}
        for record in self._behind(paths):
            read |= {path: each for path, each in record.inputs.items() if self._is_prepared(path)}
        found: dict[str, Foreign] = {}
        for path, as_read in sorted(read.items()):
            data_set, made = Path(path).parent.name, self._records.get(path)
            if not made or made.outputs[path] != as_read:
                files = found.pop(data_set).files if data_set in found else {}
                found[data_set] = Foreign(True, files | {path: as_read})
            elif made.kind == "own_data":
                found.setdefault(data_set, Foreign(False, made.inputs))
        return found

    def names(self, paths: Iterable[Path | str], called: Mapping[str, Any]) -> dict[str, str]:
        """What to call the other data behind these files, by the name of what they replace."""
        return {
            called[name][0] or name: _EDITED if each.edited else called[name][1]
            for name, each in self.foreign(paths).items()
            if name in called
        }

    def commits(self, paths: Iterable[Path | str]) -> list[str]:
        return sorted({each.commit for each in self._behind(Path(p).as_posix() for p in paths)})

    def _is_prepared(self, path: str) -> bool:
        return Path(path).parents[1:2] == (self._run / "data",)

    def _behind(self, paths: Iterable[str]) -> Iterator[Record]:
        waiting, seen = list(paths), set[str]()
        while waiting:
            if (record := self._records.get(waiting.pop())) and record.first not in seen:
                seen.add(record.first)
                waiting += record.inputs
                yield record
