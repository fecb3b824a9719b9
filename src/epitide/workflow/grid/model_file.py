"""A user's own model, from the Python file that the config names."""

import runpy
import sys
import traceback
from pathlib import Path
from typing import Any

import pymc as pm
import xarray as xr

from epitide.errors import InputError
from epitide.kernels.environment import standard_settings


def build_from_file(file: str, data: xr.Dataset, settings: dict[str, Any]) -> pm.Model:
    """Call the file's `build(data, **settings)`. A fault in it is reported by its line."""
    sys.path.insert(0, str(Path(file).resolve().parent))  # for the modules beside it
    try:
        with standard_settings():
            build = runpy.run_path(file).get("build")
            model = build(data, **settings) if callable(build) else None
    except Exception as error:
        steps = traceback.extract_tb(error.__traceback__)
        lines = [step.lineno for step in steps if step.filename == file]
        place = f"{file}, line {lines[-1]}" if lines else file
        raise InputError(
            f"{place}: {type(error).__name__}: {error}\nMend the file or its settings. Its data "
            f"hold {', '.join(map(str, data.variables))}."
        ) from None
    finally:
        sys.path.pop(0)
    if not isinstance(model, pm.Model):
        raise InputError(
            f"{file}: it needs a function build(data) that returns a pm.Model. Add one."
        )
    return model
