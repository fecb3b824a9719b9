"""A tree of data sets as netCDF-4, which is HDF5 with a scale for each dimension.

xarray encodes and decodes the values. Its own readers and writers take most of a second for each
small fit, which is too slow for many regions or a grid's cells.
"""

from collections.abc import Iterator, Mapping
from itertools import count
from typing import IO, Any

import h5py
import numpy as np
import xarray as xr
from xarray import conventions

_BARE = "This is a netCDF dimension but not a netCDF variable."  # the format's own words
_HIDDEN = "_nc4_non_coord_"  # leads the name of a variable that has a dimension's name
_OF_THE_FORMAT = (
    "CLASS",
    "DIMENSION_LIST",
    "NAME",
    "REFERENCE_LIST",
    "_NCProperties",
    "_Netcdf4Coordinates",
    "_Netcdf4Dimid",
)
_COMPRESSED = {"shuffle": True, "compression": "gzip", "compression_opts": 4}


def write(tree: xr.DataTree, target: IO[bytes]) -> None:
    """Arrays of numbers get a checksum, and are compressed if their encoding has `zlib`."""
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
        written[name] = _write_variable(group, f"{_HIDDEN * hidden}{name}", variable)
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
        options = _COMPRESSED if checked and variable.encoding.get("zlib") else {}
        written = group.create_dataset(
            name, data=values, fletcher32=checked, chunks=chunks, **options
        )
    _write_attributes(written, variable.attrs)
    return written


def _write_attributes(holder: Any, attributes: Mapping[Any, Any]) -> None:
    for key, value in attributes.items():
        holder.attrs[key] = np.int8(value) if isinstance(value, bool | np.bool_) else value


def read(source: IO[bytes], group: str = "/") -> xr.DataTree:
    """A group and all those within it.

    HDF5 would lock a file that it opened itself, which fails on some network file systems.
    """
    with h5py.File(source) as file:
        return xr.DataTree.from_dict(dict(_read_groups(file[group], "", {})))


def read_attributes(source: IO[bytes]) -> dict[str, Any]:
    with h5py.File(source) as file:
        return _attributes_of(file)


def _read_groups(
    group: h5py.Group, place: str, outer: Mapping[Any, str]
) -> Iterator[tuple[str, xr.Dataset]]:
    """`outer` names the scales of the enclosing groups."""
    members = {name: group[name] for name in group}
    arrays = {name: each for name, each in members.items() if isinstance(each, h5py.Dataset)}
    scales = {**outer, **{each.id: name for name, each in arrays.items() if each.is_scale}}
    variables = {
        name.removeprefix(_HIDDEN): _read_variable(each, scales)
        for name, each in arrays.items()
        if _BARE not in str(each.attrs.get("NAME"))
    }
    yield place or "/", xr.decode_cf(xr.Dataset(variables, attrs=_attributes_of(group))).load()
    for name in [name for name in members if name not in arrays]:
        yield from _read_groups(members[name], f"{place}/{name}", scales)


def _read_variable(array: h5py.Dataset, scales: Mapping[Any, str]) -> xr.Variable:
    axes = [array] if array.id in scales else [axis[-1] for axis in array.dims]
    values = np.array(array.asstr()[()], str) if array.dtype.kind == "O" else array[()]
    encoding = {"zlib": True} if array.compression else {}
    return xr.Variable([scales[each.id] for each in axes], values, _attributes_of(array), encoding)


def _attributes_of(holder: Any) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, h5py.Empty):
            return "" if value.dtype.kind in "OS" else np.zeros(0, value.dtype)
        if isinstance(value, np.ndarray) and value.size == 1:
            return plain(value.flat[0])
        if isinstance(value, np.ndarray) and value.dtype.kind in "OS":
            return [plain(each) for each in value]
        return value.decode() if isinstance(value, bytes) else value

    own = (key for key in holder.attrs if key not in _OF_THE_FORMAT)
    return {key: plain(holder.attrs[key]) for key in own}
