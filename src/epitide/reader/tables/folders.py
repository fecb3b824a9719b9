"""The tables in a folder, and the dates in their names."""

import re
from pathlib import Path

import pandas as pd

CHECKPOINT = ".checkpoint"

_NO_TABLES = (CHECKPOINT, ".md", ".pdf", ".html", ".png", ".json", ".yaml", ".yml", ".log")
_DATE = re.compile(r"(?<!\d)((?:19|20)\d\d)([-_]?)(\d\d)\2(\d\d)(?!\d)")


def date_in(name: str) -> pd.Timestamp | None:
    found = _DATE.findall(name)
    year, _, month, day = found[-1] if found else [""] * 4
    date = pd.to_datetime(year + month + day, format="%Y%m%d", errors="coerce")
    return None if pd.isna(date) else date


def files_in(folder: Path) -> list[Path]:
    """At any depth, without hidden files, prose, pictures, and a backtest's checkpoints."""
    paths = (path for path in sorted(folder.rglob("*")) if path.is_file())
    return [
        path
        for path in paths
        if "/." not in f"/{path.relative_to(folder).as_posix()}"
        and not path.name.lower().endswith(_NO_TABLES)
    ]
