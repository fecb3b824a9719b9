"""Fits on disk: one netCDF file each, written atomically and checked when read."""

import errno
import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import xarray as xr

from epitide.errors import InputError
from epitide.files import write_bytes
from epitide.fingerprint import versions
from epitide.inference.likelihood import without_gaps
from epitide.inference.settings import Sampler
from epitide.provenance import commit

FORMAT_VERSION = 2
CONVERGED, NOT_CONVERGED, TIMED_OUT = "converged", "not converged", "timed out"
_PACKAGES = ("epitide", "pymc", "pytensor", "nutpie", "numba", "numpy")
_CHECKED = {"fletcher32": True}
_COMPRESSED = _CHECKED | {"zlib": True, "shuffle": True}
DIAGNOSTICS = [
    *("chains", "draws", "rhat_max", "ess_bulk_min", "ess_tail_min", "divergences", "gradients"),
    *("cpu_seconds", "compile_seconds", "status", "dispersed_starts"),
]


def provenance(data: xr.Dataset, specification: str, sampler: Sampler, seed: int) -> dict[str, Any]:
    """The attributes that say what a fit was made from."""
    content = json.dumps(data.to_dict(), sort_keys=True, default=str)
    return {
        "format_version": FORMAT_VERSION,
        "specification": specification,
        "sampler": sampler.model_dump_json(),
        "seed": seed,
        "data_checksum": hashlib.sha256(content.encode()).hexdigest(),
        "versions": json.dumps(versions(*_PACKAGES)),
        "commit": commit().id,
        "tree_changed": int(commit().changed),
    }


def save_fit(fit: xr.DataTree, path: Path | str) -> None:
    """Store a fit as netCDF, atomically and with checksums."""
    write_bytes(path, as_netcdf(fit))  # HDF5 does not survive a full disk, so it writes to memory


def as_netcdf(fit: xr.DataTree) -> bytes:
    """Arrays of numbers get a checksum, and are compressed if their encoding has `zlib`."""
    encoding = {
        node.path: {
            name: _COMPRESSED if each.encoding.get("zlib") else _CHECKED
            for name, each in node.to_dataset(inherit=False).variables.items()
            if each.ndim and each.size and each.dtype.kind not in "OUST"
        }
        for node in fit.subtree
    }
    return bytes(fit.to_netcdf(engine="h5netcdf", encoding=encoding))


def load_fit(path: Path | str) -> xr.DataTree:
    """Read a stored fit, whole. A damaged one, or one of an unknown format, is refused by name."""
    fit_attributes(path)
    with _reading(path) as file:
        fit = xr.load_datatree(file, engine="h5netcdf")
    return _from_format_1(fit) if fit.attrs["format_version"] == 1 else fit


def load_posterior(path: Path | str) -> xr.Dataset:
    with _reading(path) as file:
        return xr.load_dataset(file, engine="h5netcdf", group="posterior")


def _from_format_1(fit: xr.DataTree) -> xr.DataTree:
    """Format 1 gave each missing count a log likelihood of 0."""
    for node in list(fit.subtree):
        if "format_version" in node.attrs:
            node.attrs["format_version"] = FORMAT_VERSION
        if node.name == "log_likelihood":
            node.dataset = without_gaps(node.to_dataset())
    return fit


def fit_attributes(path: Path | str) -> dict[str, Any]:
    """How a stored fit was made, and its diagnostics, without its draws."""
    if os.path.isdir(path) or not _looks_like_a_fit(path):  # noqa: PTH112
        raise InputError(f"{path}: this is not a stored fit. Name a .nc file that Epitide wrote.")
    with _reading(path) as file, xr.open_dataset(file, engine="h5netcdf") as root:
        attributes = root.attrs
    if (found := attributes.get("format_version", "missing")) not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"{path}: its format version is {found}, and this Epitide reads versions up to "
            f"{FORMAT_VERSION}. Upgrade Epitide, or move the file away and run again."
        )
    return attributes


def _looks_like_a_fit(path: Path | str) -> bool:
    """Anything named like one counts, so that a fit whose start is damaged is reported as such."""
    with _reading(path) as file:
        return Path(path).suffix == ".nc" or file.read(4) == b"\x89HDF"


@contextmanager
def _reading(path: Path | str) -> Iterator[IO[bytes]]:
    """Only a fit whose bytes could be had, and are wrong, is called damaged.

    HDF5 would lock a file that it opened itself, which fails on some network file systems.
    """
    try:
        with Path(path).open("rb") as file:
            yield file
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except Exception as error:  # HDF5 reports damage through many kinds of exception
        if isinstance(error, MemoryError) or "memory allocation failed" in str(error).lower():
            fault = "there is too little memory to read this fit. Free some, or ask for more."
        elif isinstance(error, OSError) and error.errno not in (None, errno.EINVAL):  # a wild seek
            fault = f"cannot be read ({error.strerror}). Check its permissions and its disk."
        else:
            fault = f"this fit is damaged ({error}). Delete the file and run again."
        raise InputError(f"{path}: {fault}") from error


def worst_status(statuses: Iterable[str]) -> str:
    """That of a result which rests on several fits."""
    return next((each for each in statuses if each != CONVERGED), CONVERGED)
