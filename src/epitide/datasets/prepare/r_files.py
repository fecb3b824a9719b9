"""Reading R's data files."""

from pathlib import Path
from typing import Any

import pandas as pd
import rdata
from rdata.conversion import DEFAULT_CLASS_MAP, dataframe_constructor


def read_rds(path: Path) -> Any:
    return rdata.read_rds(path, constructor_dict=_CLASSES)


def read_rda(path: Path) -> Any:
    """The one object that an .rda file holds."""
    (content,) = rdata.read_rda(path, constructor_dict=_CLASSES).values()
    return content


def _dates(days: Any, _attributes: Any) -> Any:
    return pd.to_datetime(days, unit="D").to_numpy()


def _data_frame(columns: Any, attributes: Any) -> pd.DataFrame:
    """A frame without R's row names, which would misalign it with any other."""
    return dataframe_constructor(columns, attributes).reset_index(drop=True).rename(columns=str)


def _unchanged(content: Any, _attributes: Any) -> Any:
    return content


_FRAMES = ("data.frame", "tbl_df", "spec_tbl_df")
_READR_NOTES = (
    "col_spec",
    "collector_character",
    "collector_date",
    "collector_double",
    "collector_guess",
)
_CLASSES: dict[str | bytes, Any] = {
    **DEFAULT_CLASS_MAP,
    "Date": _dates,
    **dict.fromkeys(_FRAMES, _data_frame),
    **dict.fromkeys(_READR_NOTES, _unchanged),
}
