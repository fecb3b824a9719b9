"""An entry of `own_data`: the user's files, in the place of one of the papers' data sets."""

from pathlib import Path
from typing import Any

from pydantic import Field

from epitide.settings import Strict

SHIPPED = "shipped"  # in place of a file, keeps the paper's table


class OwnData(Strict):
    files: dict[str, Any] = Field(min_length=1)  # by table, as in an analysis.yaml's `data`
    name: str = ""  # what the report calls them; by default the first file's name
    credit: str = ""

    @property
    def kept(self) -> list[str]:
        return [table for table, given in self.files.items() if given == SHIPPED]

    @property
    def given(self) -> dict[str, Any]:
        return {table: each for table, each in self.files.items() if each not in (SHIPPED, None)}

    @property
    def paths(self) -> list[Path]:
        lists = (each if isinstance(each, list) else [each] for each in self.given.values())
        entries = (each for several in lists for each in several)
        names = (each.get("file") if isinstance(each, dict) else each for each in entries)
        return list(dict.fromkeys(Path(str(name)) for name in names if name))

    @property
    def title(self) -> str:
        return self.name or next((path.name for path in self.paths), "your data")
