"""What `epitide init` writes: a commented analysis, small example data, or a hub's settings."""

import os
from pathlib import Path

import numpy as np

from epitide.datasets.classic import example_path, hus_triangle
from epitide.datasets.settings import DataSet
from epitide.datasets.simulated import daily, simulated_tables, weekly
from epitide.errors import InputError
from epitide.files import write_bytes
from epitide.home import HOME, shipped
from epitide.tables import Tables, write_tables

_TWO_GROUPS = {
    "groups": ["0-59", "60+"],
    "population": [160_000, 40_000],
    "contacts": [[10.0, 1.2], [4.8, 4.0]],
    "start_week": 0,
    "tests": [2000, 1000],
    "ascertainment": [[0.25, 0.4], [0.45, 0.6]],
}


def write_example(kind: str, folder: Path) -> Path:
    """Write the template of this kind into a folder that has none of its files yet."""
    tables, analysis = _tables(kind), folder / "analysis.yaml"
    _require_new(analysis, *(folder / f"{name}.csv" for name in tables))
    write_tables(folder, tables)
    write_bytes(analysis, (Path(__file__).with_name("templates") / f"{kind}.yaml").read_bytes())
    return analysis


def write_hub_settings(hub: str, folder: Path) -> Path:
    return _copied([HOME / f"examples/hubs/{hub}.yaml"], folder)[0]


def write_sars(folder: Path) -> list[Path]:
    return _copied([example_path("sars2003"), example_path("sars2003_serial_interval")], folder)


def _copied(files: list[Path], folder: Path) -> list[Path]:
    _require_new(*(copies := [folder / each.name for each in files]))
    for file, copy in zip(files, copies, strict=True):
        write_bytes(copy, file.read_bytes())
    return copies


def _require_new(*paths: Path) -> None:
    for path in filter(os.path.lexists, paths):
        raise InputError(f"{path} exists already, and stays as it is. Choose another folder.")


def _tables(kind: str) -> Tables:
    entries = {name: DataSet(**entry) for name, entry in shipped("datasets.yaml").items()}
    rng = np.random.default_rng(0)
    if kind == "seir":
        one_group = entries["simulated_unstratified"].values
        tables = weekly.table_s6(
            one_group | _TWO_GROUPS | {"coefficients": one_group["coefficients"] * 2}, rng
        )
        return {name: tables[name] for name in ("cases", "population", "contacts", "serology")}
    if kind == "seeiir":
        tables = daily.deaths_by_age(
            {"groups": ["0-59", "60+"], "period": ["2020-09-07", "2020-12-27"]}, rng
        )
        return {name: tables[name] for name in ("deaths", "population", "contacts")} | {
            "ifr": tables["ifr"][["group", "ifr"]]
        }
    if kind == "interventions":
        tables = simulated_tables("simulated_streams", entries["simulated_streams"])
        return {name: table for name, table in tables.items() if name != "truth"}
    return {"triangle": hus_triangle()}
