"""The command behind `./run benchmarks`."""

import argparse
import logging
import sys

import pandas as pd
from threadpoolctl import threadpool_limits

from benchmarks import RESULTS, log, targets
from benchmarks.errors import DisagreementError
from epitide.errors import InputError
from epitide.tables import read_table, write_table

SECTIONS = ("speed", "sampling", "scaling", "monitoring", "accuracy", "doubts")


def main() -> None:
    options = _options()
    log.addHandler(logging.StreamHandler())
    log.setLevel(logging.INFO)
    log.propagate = False
    for section in options.only:
        table = _measure(section, options)
        write_table(RESULTS / f"{section}.csv", table)
        _show(table)
    paths = {section: RESULTS / f"{section}.csv" for section in SECTIONS}
    ratios = targets.judge(
        {name: read_table(path) for name, path in paths.items() if path.exists()}
    )
    write_table(RESULTS / "ratios.csv", ratios)
    _show(ratios)
    print(f"The tables are in {RESULTS}")


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="./run benchmarks",
        description="Measure Epitide beside Stan, JAX, PyTensor's scan and NumPy, on one core, "
        "and the cost and accuracy of `epitide rt`. "
        "The first run installs and compiles the peers; Stan needs a C++ compiler.",
        epilog="For a longer look at Stan: ./run benchmarks --only sampling "
        "--stan-seconds 7200 --stan-chains 4 --stan-warmup 1000",
    )
    parser.add_argument(
        "--only",
        nargs="+",
        choices=SECTIONS,
        default=SECTIONS,
        metavar="SECTION",
        help=f"measure only these of {', '.join(SECTIONS)}, and keep the others' results",
    )
    for flag, default, meaning in (
        ("--repeats", 15, "of each timing, of which the fastest counts"),
        ("--stan-seconds", 220, "of CPU time for all of Stan's sampling"),
        ("--stan-chains", 1, "in each of Stan's runs; each pays for a warm-up"),
        ("--stan-warmup", 150, "iterations for each of Stan's chains"),
    ):
        described = f"{meaning} (default: {default})"
        parser.add_argument(flag, type=_count, default=default, metavar="N", help=described)
    return parser.parse_args()


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"'{text}' is not a whole number of at least 1")
    return int(text)


def _measure(section: str, options: argparse.Namespace) -> pd.DataFrame:
    # They are slow to import, and --help needs none.
    from benchmarks import accuracy, doubts, monitoring, sampling, scaling, speed

    with threadpool_limits(1):  # idle BLAS threads spin, which would count as CPU time
        if of_rt := {"monitoring": monitoring, "accuracy": accuracy, "doubts": doubts}.get(section):
            return of_rt.measure()
        if section == "sampling":
            budget = sampling.Budget(options.stan_seconds, options.stan_chains, options.stan_warmup)
            return sampling.measure(budget)
        return (speed if section == "speed" else scaling).measure(options.repeats)


def _show(table: pd.DataFrame) -> None:
    print(table.to_string(index=False, na_rep="", float_format="{:.3g}".format), end="\n\n")


if __name__ == "__main__":
    try:
        main()
    except (InputError, DisagreementError) as error:
        sys.exit(str(error))
