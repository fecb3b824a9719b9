"""The settings file of `epitide rt`: its flags as YAML, which each run also writes."""

import datetime
from pathlib import Path
from typing import Any

import yaml

from epitide.analyses.results import OWN_SETTINGS
from epitide.analyses.rt.options import BACKTEST_KEYS, Options
from epitide.analyses.rt.regions import Region
from epitide.errors import InputError
from epitide.reader import read_delay
from epitide.reader.calendars import names_countries
from epitide.reader.delays import names_a_file, spelled
from epitide.reader.populations import is_a_number
from epitide.yaml_files import read_yaml

_DELAYS = ("generation_time", "delay", "secondary_delay", "truncation", "then_delay")
_PATHS = ("counts", "out", *_DELAYS, "holidays", "population", "against", "truth", "exclude")


def read(path: Path) -> dict[str, Any]:
    """Keys may have hyphens, as flags do. Files are found from the folder of this one."""
    settings: dict[str, Any] = {}
    for written, value in read_yaml(path.expanduser()).items():
        key = str(written).lstrip("-").replace("-", "_")
        if key in settings:
            raise InputError(f"{path}: '{written}' is given twice. Keep one.")
        if key in ("counts", "out") and isinstance(value, list | dict):
            raise InputError(f"{path}, {key}: is a list or a mapping. Give one path.")
        several = isinstance(value, list) and (
            key in ("against", "exclude") or (key == "then_delay" and not _numbers(value))
        )
        found = [
            _given(key, each, path.expanduser().parent) for each in (value if several else [value])
        ]
        settings[key] = found if several else found[0]
    return {key: value for key, value in settings.items() if value is not None}


def for_command(command: str, given: dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """The counts, and the options that `rt` or `backtest` takes, since one file serves both."""
    if (counts := given.get("file", given.get("counts"))) is None:
        raise InputError(
            f"epitide {command} needs a FILE of counts. Name it before any flag, or as `counts`."
        )
    if "generation_time" not in given:
        raise InputError("--generation-time is required. Give MEAN,SD in days, such as 4.8,2.3.")
    others = ("file", "counts", "out", *(BACKTEST_KEYS if command == "rt" else ()))
    return counts, {key: each for key, each in given.items() if key not in others}


def _given(key: str, value: Any, folder: Path) -> Any:
    if key in _DELAYS and isinstance(value, list) and len(value) == 2:
        weights = _numbers(value) and abs(sum(value) - 1) <= 0.05
        return value if weights else tuple(value)  # YAML has no tuple for a mean and an sd
    if key in (*_PATHS, "target") and key not in ("holidays", "population"):
        value = str(value) if isinstance(value, int | float | datetime.date) else value
    if key == "exclude" and not (folder / str(value)).exists():  # then it names a place
        return value
    return str(folder / Path(value).expanduser()) if _is_a_path(key, value) else value


def _numbers(values: list[Any]) -> bool:
    return all(isinstance(each, int | float) for each in values)


def _is_a_path(key: str, value: Any) -> bool:
    if key not in _PATHS or not isinstance(value, str | Path) or value == "-":
        return False
    if key in _DELAYS:
        return names_a_file(value)
    return not (key == "holidays" and names_countries(value)) and not (
        key == "population" and is_a_number(value)
    )


def repeating(counts: Any, options: Options, regions: list[Region]) -> dict[str, Any]:
    """The settings of a run, with whole paths. What came from memory is written out, but counts."""
    given = {"counts": counts} | dict(options) | {"then_delay": options.further_delays or None}
    given |= options.model_dump(
        mode="json", include={"hub", "only", "reporting_change", "unreliable"}
    )
    settings = {}
    for key, value in given.items():
        if key == "then_delay" and value:
            settings[key] = [_written(key, each, regions) for each in value]
        elif value is not None and key != "cores" and (key != "counts" or _is_a_path(key, value)):
            settings[key] = _written(key, value, regions)
    return settings


def _written(key: str, value: Any, regions: list[Region]) -> Any:
    if _is_a_path(key, value):
        return str(Path(value).expanduser().absolute())
    if key not in _PATHS or (isinstance(value, str) and value != "-"):
        return value
    if key == "population":
        return {region.name: round(region.population or 0) for region in regions}
    if key == "holidays":
        return {region.name: _dates(region) for region in regions}
    if isinstance(value, tuple) and len(value) == 2:
        return spelled(value)
    if value is None or isinstance(value, str):
        return value
    lag = read_delay(value, day_zero=key != "generation_time", what=key)
    return {"weights": lag.weights.tolist(), "errors": list(lag.errors)}


def _dates(region: Region) -> list[datetime.date]:
    return [day.date() for day in region.tables["holidays"].date]


def inputs(settings: dict[str, Any]) -> list[Path | str]:
    """The files that a run read."""
    return [
        each
        for key, value in settings.items()
        for each in (value if key == "then_delay" else [value])
        if _is_a_path(key, each)
    ]


def text(settings: dict[str, Any]) -> str:
    counts = "" if "counts" in settings else " FILE"
    command = f"# To repeat that run: epitide rt{counts} --settings THIS_FILE --out DIR\n"
    content = yaml.safe_dump(settings, sort_keys=False, default_flow_style=None, allow_unicode=True)
    return OWN_SETTINGS + command + content
