"""Writing a tree of data sets as netCDF-4, which is HDF5 with a scale for each dimension.

xarray encodes the values and reads the file. Its own writers take most of a second for each small
fit, or time that grows with the square of their number, which is too slow for many regions.
"""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import IO, Any

import h5py
import numpy as np
import xarray as xr
from xarray import conventions

_BARE = "This is a netCDF dimension but not a netCDF variable."  # the format's own words


def write(tree: xr.DataTree, target: IO[bytes]) -> None:
    """Arrays of numbers get a checksum."""
    numbers = count()
    with h5py.File(target, "w", track_order=True) as file:
        for node in tree.subtree:
            group = file if node is tree else file.create_group(node.relative_to(tree), True)
            _write_group(group, node.to_dataset(inherit=node is tree), numbers)


def _write_group(group: h5py.Group, data: xr.Dataset, numbers: Iterator[int]) -> None:
    variables, attributes = conventions.cf_encoder(*conventions.encode_dataset_coordinates(data))
    _write_attributes(group, attributes)
    written, scales = {}, {}
    for name, variable in variables.items():
        hidden = name in data.sizes and variable.dims != (name,)
        written[name] = _write_variable(group, f"{'_nc4_non_coord_' * hidden}{name}", variable)
    for name, size in data.sizes.items():
        if name in variables and variables[name].dims == (name,):
            scales[name] = written.pop(name)
            scales[name].make_scale(name)
        else:
            scales[name] = group.create_dataset(name, (size,), ">f4")
            scales[name].make_scale(f"{_BARE}{size:10}")
        scales[name].attrs["_Netcdf4Dimid"] = np.int32(next(numbers))
    for name, each in written.items():
        for axis, dimension in enumerate(variables[name].dims):
            h5py.h5ds.attach_scale(each.id, scales[dimension].id, axis)


def _write_variable(group: h5py.Group, name: str, variable: xr.Variable) -> h5py.Dataset:
    values = variable.to_numpy()
    if values.dtype.kind in "OUST":
        text = values.astype(str).astype(object)
        written = group.create_dataset(name, data=text, dtype=h5py.string_dtype())
    else:
        checked = bool(values.ndim and values.size)
        chunks = values.shape if checked and values.nbytes < 2**24 else None
        written = group.create_dataset(name, data=values, fletcher32=checked, chunks=chunks)
    _write_attributes(written, variable.attrs)
    return written


def _write_attributes(holder: Any, attributes: Mapping[Any, Any]) -> None:
    for key, value in attributes.items():
        holder.attrs[key] = np.int8(value) if isinstance(value, bool | np.bool_) else value
