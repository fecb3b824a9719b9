"""`epitide delay`: a delay's distribution from a line list."""

import datetime
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from epitide.errors import InputError
from epitide.estimators.delay import DISTRIBUTIONS, fit_delay
from epitide.reader import Source
from epitide.reader.pairs import PairOptions, read_pairs
from epitide.reader.wording import counted
from epitide.settings import Day, validated
from epitide.tables import write_table

_FEWEST = 10  # cases
_VAGUE = 0.25  # a standard error, as a share of the mean, beyond which the estimate is doubted
_TOO_VAGUE = 1
_FAR = 45  # days between the last date and the one before it


class _Options(PairOptions):
    as_of: Day | None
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

    Args:
        line_list: A file or DataFrame with two dates in each row.
        as_of: The day on which the list was drawn up, by default its last date.
        distribution: `"gamma"`, `"lognormal"`, `"weibull"`, or the `"best"` of them.
        **reading: The command's other flags, such as `from_column` and `to_column`.

    Returns:
        A table of `day` and `probability`, which `estimate_rt` takes as a delay. Its `attrs` hold
        `distribution`, `mean`, `sd`, `mean_se`, `sd_se`, `naive_mean`, `naive_sd`, `summary` and
        `notes`.
    """
    options = validated(
        _Options, reading | {"as_of": as_of, "distribution": distribution}, "options"
    )
    pairs = read_pairs(line_list, options)
    if (cases := int(pairs.cases.sum())) < _FEWEST:
        raise InputError(
            f"{pairs.name}: has {counted(cases, 'case')} with both dates. Give at least "
            f"{_FEWEST}, or take the delay from the literature."
        )
    end = np.datetime64(options.as_of) if options.as_of else pairs.second.max()
    before = pairs.second[pairs.second < end]
    if (
        not options.as_of
        and len(before) >= len(pairs.second) / 2
        and (end - before.max()).astype(int) > _FAR
    ):
        raise InputError(
            f"{pairs.name}, row {pairs.rows[pairs.second.argmax()]}: {end} is long after every "
            "other date, so it looks mistyped. Correct it, or give --as-of."
        )
    if (late := pairs.second > end).any():
        raise InputError(
            f"{pairs.name}, row {pairs.rows[late.argmax()]}: {pairs.second[late][0]} is after the "
            f"list was drawn up, on {end}. Correct that date, or --as-of."
        )
    days, longest = ((each - pairs.first).astype(int) for each in (pairs.second, end))
    if np.ptp(days[pairs.cases > 0]) == 0:
        raise InputError(
            f"{pairs.name}: every delay is {days[pairs.cases > 0][0]} days, so there is no spread "
            "to estimate. Check the columns, or give `epitide rt` that delay with an sd of 0."
        )
    tried = DISTRIBUTIONS if options.distribution == "best" else [options.distribution]
    fits = [fit_delay(days, longest, pairs.cases, name) for name in tried]
    fit = max(fits, key=lambda each: each.log_likelihood)
    naive = np.average(days, weights=pairs.cases)
    if fit.mean_se > _TOO_VAGUE * fit.mean or fit.mean > 2 * longest.max():
        raise InputError(
            f"{pairs.name}: long delays have had no time to show, so the mean could be anything "
            f"above {naive:.1f} days. Add earlier cases, wait for "
            "later ones, or give --as-of if the list was drawn up after its last date."
        )
    naive_sd = np.sqrt(np.average((days - naive) ** 2, weights=pairs.cases))
    summary = [
        f"The delay has a mean of {fit.mean:.2f} days (standard error {fit.mean_se:.2f}) and an sd "
        f"of {fit.sd:.2f} ({fit.sd_se:.2f}), as a {fit.distribution} distribution, from {cases:,} "
        f"cases known by {end}.",
        f"The naive estimate, which overlooks delays that have not ended, is {naive:.2f} and "
        f"{naive_sd:.2f}.",
    ]
    if fit.mean_se > _VAGUE * fit.mean:
        summary.append("Warning: the list says little of long delays. Do not rely on this mean.")
    table = pd.DataFrame({"day": range(len(fit.weights)), "probability": fit.weights})
    table = table.assign(mean_se=fit.mean_se, sd_se=fit.sd_se)
    table.attrs = {
        **{key: getattr(fit, key) for key in ("distribution", "mean", "sd", "mean_se", "sd_se")},
        **{"naive_mean": naive, "naive_sd": naive_sd, "summary": summary, "notes": pairs.notes},
    }
    return table


def save_delay(table: pd.DataFrame, path: Path, line_list: str) -> None:
    if path.expanduser().resolve() == Path(line_list).expanduser().resolve():
        raise InputError(f"{path} is the input, and stays as it is. Choose another with --out.")
    if path.expanduser().is_dir():
        raise InputError(f"{path} is a folder. Give --out a file, such as {path / 'delay.csv'}.")
    write_table(path.expanduser(), table)
