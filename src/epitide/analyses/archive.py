"""A region's results as bytes. Unlike a pickle, these run no code of their own when read."""

import dataclasses
import datetime
import io
import json
import sys
import zipfile
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from pydantic import BaseModel

from epitide.inference.store import as_netcdf

_OUTLINE = "outline.json"
_SEQUENCES = {"list": list, "tuple": tuple, "set": set}


def packed(value: Any) -> bytes:
    """Fits, tables, arrays, dates and plain values, in containers, dataclasses or our settings.

    The bytes do not depend on the time.
    """
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_OUTLINE), json.dumps(_outline(value, archive)))
    return content.getvalue()


def unpacked(content: bytes) -> Any:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _value(json.loads(archive.read(_OUTLINE)), archive)


def _outline(value: Any, archive: zipfile.ZipFile) -> Any:
    """A kind and its content, which for a fit, a table or an array is a member's name."""
    member = io.BytesIO()
    match value:
        case xr.DataTree():
            kind = "fit"
            member.write(as_netcdf(value))
        case pd.DataFrame():
            kind = "table"
            value.to_parquet(member, compression=None)
        case pd.Series():
            return "series", _outline((value.to_frame("values"), value.name), archive)
        case np.ndarray() | np.generic():
            kind = "array"
            np.save(member, value, allow_pickle=False)
        case pd.Timestamp() if value is not pd.NaT:
            return "time", _outline(value.to_datetime64(), archive)
        case _ if value is pd.NaT:
            return "time", ("plain", None)
        case datetime.date():
            return "date", value.isoformat()
        case dict():
            return "dict", _outline(list(value.items()), archive)
        case list() | tuple() | set():
            return type(value).__name__, [_outline(each, archive) for each in value]
        case _ if dataclasses.is_dataclass(value):
            fields = {each.name: getattr(value, each.name) for each in dataclasses.fields(value)}
            return "dataclass", (value.__module__, type(value).__name__, _outline(fields, archive))
        case BaseModel():
            fields = {name: getattr(value, name) for name in type(value).model_fields}
            return "settings", (value.__module__, type(value).__name__, _outline(fields, archive))
        case _:
            return "plain", value
    archive.writestr(zipfile.ZipInfo(name := str(len(archive.filelist))), member.getvalue())
    return kind, name


def _value(outline: Any, archive: zipfile.ZipFile) -> Any:
    match outline:
        case "fit", name:
            return xr.load_datatree(archive.read(name), engine="h5netcdf")
        case "table", name:
            return pd.read_parquet(io.BytesIO(archive.read(name)))
        case "series", inner:
            table, label = _value(inner, archive)
            return table["values"].rename(label)
        case "array", name:
            return np.load(io.BytesIO(archive.read(name)), allow_pickle=False)[()]
        case "time", inner:
            return pd.Timestamp(_value(inner, archive))
        case "date", text:
            return datetime.date.fromisoformat(text)
        case "dict", items:
            return dict(_value(items, archive))
        case "dataclass", (module, name, fields) if module.startswith("epitide."):
            kind: Any = getattr(sys.modules[module], name)
            if isinstance(kind, type) and dataclasses.is_dataclass(kind):
                return kind(**_value(fields, archive))
        case "settings", (module, name, fields) if module.startswith("epitide."):
            kind = getattr(sys.modules[module], name)
            if isinstance(kind, type) and issubclass(kind, BaseModel):
                return kind.model_construct(**_value(fields, archive))
        case "plain", value:
            return value
        case kind, items if kind in _SEQUENCES:
            return _SEQUENCES[kind](_value(each, archive) for each in items)
    raise ValueError(f"an archive cannot hold {outline[0]}")
