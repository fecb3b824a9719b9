"""Days, weeks and calendar months as the steps of a series."""

import numpy as np

from epitide.arrays import Array

MONTH = 30  # the step of counts by calendar month
UNIT = {1: "day", 7: "week", MONTH: "month"}


def days_of(slots: Array | int, origin: Array | np.datetime64, step: int) -> Array:
    """The days that are so many steps after the `origin`, which for months is a first day."""
    unit, size = ("M", 1) if step == MONTH else ("D", step)
    moved = np.asarray(origin, f"datetime64[{unit}]") + np.asarray(
        slots * size, f"timedelta64[{unit}]"
    )
    return moved.astype("datetime64[D]")


def slots_of(days: Array, origin: np.datetime64, step: int) -> Array:
    kind, size = ("datetime64[M]", 1) if step == MONTH else ("datetime64[D]", step)
    return (days.astype(kind) - origin.astype(kind)).astype(int) // size


def last_days(starts: Array | np.datetime64, step: int) -> Array:
    return days_of(1, starts, step) - np.timedelta64(1, "D")


def on_one_weekday(days: Array) -> bool:
    return not (np.diff(days).astype(int) % 7).any()
