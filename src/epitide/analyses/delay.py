"""`epitide delay`: a delay's distribution from a line list."""

import datetime
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.estimators.delay import DISTRIBUTIONS, fit_delay
from epitide.estimators.delay_faults import Faults, faults_of, shifts_for
from epitide.files import checksum, write_text
from epitide.machine import is_writable
from epitide.reader import Source
from epitide.reader.limits import MAX_DELAY
from epitide.reader.pairs import PairOptions, Pairs, read_pairs
from epitide.settings import Day, validated
from epitide.tables import write_table
from epitide.wording import counted

_FEWEST = 10  # cases
_VAGUE = 0.25  # a standard error, as a share of the mean, beyond which the estimate is doubted
_TOO_VAGUE = 1
_MOST_NAMED = 50  # rows
_FAR = 45  # days between the last date and the one before it


class _Options(PairOptions):
    as_of: Day | None
    screen: bool = True
    distribution: Literal["best", "gamma", "lognormal", "weibull"]


def estimate_delay(
    line_list: Source,
    *,
    as_of: datetime.date | str | None = None,
    distribution: str = "best",
    **reading: Any,
) -> pd.DataFrame:
    """Estimate a delay's distribution from pairs of dates, as `epitide delay`.

    It allows that dates are known only to the day, and that long delays have had less time to end.
    Mistyped dates and a heap of same-day pairs are left out and named. Delays may be negative.

    Args:
        line_list: A file or DataFrame with two dates in each row.
        as_of: The day on which the list was drawn up, by default its last date.
        distribution: `"gamma"`, `"lognormal"`, `"weibull"`, or the `"best"` of them.
        **reading: The command's other flags, such as `from_column`, `to_column` and `screen`.

    Returns:
        A table of `day` and `probability`, which `estimate_rt` takes as a delay. Its `attrs` hold
        `distribution`, `mean`, `sd`, `mean_se`, `sd_se`, `naive_mean`, `naive_sd`, `summary`,
        `notes` and `mistyped_rows`.
    """
    options = validated(
        _Options, reading | {"as_of": as_of, "distribution": distribution}, "options"
    )
    pairs = read_pairs(line_list, options)
    tried = DISTRIBUTIONS if options.distribution == "best" else [options.distribution]
    _require_spread(pairs)
    faults = faults_of(pairs.first, pairs.second, pairs.cases, screen=options.screen)
    found, mistyped = _of_faults(pairs, faults), pairs.rows[faults.mistyped].tolist()
    end = _drawn_up(pairs.kept(~faults.mistyped), options)
    pairs = pairs.kept(~faults.mistyped & ((pairs.days != 0) | (not faults.heap)))
    _require_spread(pairs)
    days, longest, cases = pairs.days, (end - pairs.first).astype(int), int(pairs.cases.sum())
    if (far := np.abs(days) > MAX_DELAY).any():
        raise InputError(
            f"{pairs.name}, row {pairs.rows[far][0]}: the delay is {days[far][0]:,} days, and the "
            f"limit is {MAX_DELAY}. Correct the row, or drop --no-screen."
        )
    fits = [
        fit_delay(days, longest, pairs.cases, name, shift=shift, without_zero=faults.heap > 0)
        for name in tried
        for shift in shifts_for(days)
    ]
    fit = max(fits, key=lambda each: each.log_likelihood)
    naive = np.average(days, weights=pairs.cases)
    if (
        fit.mean_se > _TOO_VAGUE * (size := fit.mean - fit.first_day)
        or fit.mean > 2 * longest.max()
    ):
        raise InputError(
            f"{pairs.name}: long delays have had no time to show, so the mean could be anything "
            f"above {naive:.1f} days. Add earlier cases, wait for "
            "later ones, or give --as-of if the list was drawn up after its last date."
        )
    naive_sd = np.sqrt(np.average((days - naive) ** 2, weights=pairs.cases))
    kind = "shifted " * bool(days.min() < 0) + fit.distribution
    summary = [
        f"The delay has a mean of {fit.mean:.2f} days (standard error {fit.mean_se:.2f}) and an sd "
        f"of {fit.sd:.2f} ({fit.sd_se:.2f}), as a {kind} "
        f"distribution, from {cases:,} cases known by {end}.",
        f"The naive estimate, which overlooks delays that have not ended, is {naive:.2f} and "
        f"{naive_sd:.2f}.",
    ]
    if fit.mean_se > _VAGUE * size:
        summary.append("Warning: the list says little of long delays. Do not rely on this mean.")
    summary += found
    table = pd.DataFrame(
        {"day": fit.first_day + np.arange(len(fit.weights)), "probability": fit.weights}
    )
    table = table.assign(mean_se=fit.mean_se, sd_se=fit.sd_se)
    table.attrs = {
        **{key: getattr(fit, key) for key in ("distribution", "mean", "sd", "mean_se", "sd_se")},
        **{"naive_mean": naive, "naive_sd": naive_sd, "summary": summary, "notes": pairs.notes},
        "mistyped_rows": mistyped,
    }
    return table


def _require_spread(pairs: Pairs) -> None:
    if (cases := int(pairs.cases.sum())) < _FEWEST:
        raise InputError(
            f"{pairs.name}: has {counted(cases, 'case')} with both dates. Give at least "
            f"{_FEWEST}, or take the delay from the literature."
        )
    if np.ptp(pairs.days) == 0:
        raise InputError(
            f"{pairs.name}: every delay is {pairs.days[0]} days, so there is no spread "
            "to estimate. Check the columns, or give `epitide rt` that delay with an sd of 0."
        )


def _drawn_up(pairs: Pairs, options: _Options) -> np.datetime64:
    latest = np.maximum(pairs.first, pairs.second)
    end: np.datetime64 = np.datetime64(options.as_of) if options.as_of else latest.max()
    before = latest[latest < end]
    if (
        not options.as_of
        and 2 * len(before) >= len(latest)
        and (end - before.max()).astype(int) > _FAR
    ):
        raise InputError(
            f"{pairs.name}, row {pairs.rows[latest.argmax()]}: {end} is long after every "
            "other date, so it looks mistyped. Correct it, or give --as-of."
        )
    if (late := latest > end).any():
        raise InputError(
            f"{pairs.name}, row {pairs.rows[late][0]}: {latest[late][0]} is after the "
            f"list was drawn up, on {end}. Correct that date, or --as-of."
        )
    return end


def _of_faults(pairs: Pairs, faults: Faults) -> list[str]:
    said, wrong = [], pairs.kept(faults.mistyped)
    if len(wrong.rows):
        rows = [f"{row} ({days} days)" for row, days in zip(wrong.rows, wrong.days, strict=True)]
        more = f" and {len(rows) - _MOST_NAMED:,} more" * (len(rows) > _MOST_NAMED)
        said.append(
            f"Left out {counted(len(rows), 'row')} with a date that looks mistyped: "
            f"row{'s' * (len(rows) > 1)} {', '.join(rows[:_MOST_NAMED])}{more}. "
            "--no-screen keeps them."
        )
    if faults.heap:
        same = int(pairs.cases[pairs.days == 0].sum())
        said.append(
            f"There is a heap at 0 days: {faults.heap:.0%} of the cases have the same date twice "
            "beyond what the other delays explain, as when an unknown date is set to the known "
            f"one. The estimate leaves out all {same:,} same-day cases and allows for that. "
            "If their dates are real, use --no-screen."
        )
    if negative := int(pairs.cases[(pairs.days < 0) & ~faults.mistyped].sum()):
        said.append(
            f"The delay is negative in {counted(negative, 'case')}, as a serial interval may be, "
            "and those are fitted too. A generation time has the same mean and a smaller sd, so "
            "`epitide rt` does not take this file."
        )
    return said


def require_room(path: Path, line_list: str) -> None:
    """Only a file that `save_delay` wrote, and that nobody has changed since, may be replaced."""
    path = path.expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give --out a file, such as {path / 'delay.csv'}.")
    if not is_writable(path.parent):
        raise InputError(f"{path.parent} cannot be written to. Choose another with --out.")
    if not os.path.lexists(path):
        return
    with suppress(OSError):
        if path.samefile(Path(line_list).expanduser()):
            raise InputError(f"{path} is the input, and stays as it is. Choose another with --out.")
    with suppress(OSError):
        plain = path.is_file() and not path.is_symlink()
        if plain and _entry(path) == _record(path).read_text("utf-8", "replace"):
            return
    raise InputError(
        f"{path} was not written by Epitide, or has been changed since, and stays as it is. Choose "
        "another with --out, or move it away."
    )


def save_delay(table: pd.DataFrame, path: Path, line_list: str) -> None:
    require_room(path, line_list)
    write_table(path := path.expanduser(), table)
    write_text(_record(path), _entry(path))


def _record(path: Path) -> Path:
    return path.with_name(f".{path.name}.sha256")


def _entry(path: Path) -> str:
    return checksum(path) + "\n"
