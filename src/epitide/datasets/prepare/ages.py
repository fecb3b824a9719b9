"""Pooling age bands into wider groups. A band is known by its first age and ends at the next."""

import re
from collections.abc import Iterable

import numpy as np

from epitide.arrays import Array
from epitide.errors import InputError


def first_age(label: str) -> int:
    """The youngest age in a band such as `20-39`, `05_09`, `90 and over`, `<5` or `>84`."""
    number = re.search(r"([<>]?)(\d+)", label)
    if number is None:
        raise InputError(f"'{label}' is no age band. Write it like 20-39 or 65+.")
    sign, age = number[1], int(number[2])
    return {"<": 0, ">": age + 1}.get(sign, age)


def membership(bands: Iterable[str], groups: Iterable[str]) -> Array:
    """A matrix, band by group, with 1 where the band lies in the group and 0 elsewhere.

    Counts by band times this matrix are counts by group. A band below the first group is in none.
    """
    band_starts = [first_age(band) for band in bands]
    group_starts = [first_age(group) for group in groups]
    if cuts := set(group_starts) - set(band_starts):
        raise InputError(
            f"An age group starts at {min(cuts)}, inside one of the data's age bands. "
            f"Start each group at one of these ages: {', '.join(map(str, band_starts))}."
        )
    group_of_band = np.searchsorted(group_starts, band_starts, side="right") - 1
    return (group_of_band[:, None] == np.arange(len(group_starts))).astype(int)


def weighted_mean(by_band: Array, population: Array, members: Array) -> Array:
    """Each group's mean over its bands, weighted by their populations. Bands are the last axis."""
    return (by_band * population) @ members / (population @ members)
