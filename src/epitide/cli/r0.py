"""`epitide r0`: R0 and the critical vaccination coverage, from final size or from early growth."""

from __future__ import annotations

import argparse
import json
import sys
from datetime import date
from typing import TYPE_CHECKING, Any

from epitide.cli.reading import add_read_options, read_options
from epitide.errors import InputError

if TYPE_CHECKING:
    from epitide.analyses.r0 import Answer


def register(commands: Any) -> None:
    size_example = "epitide r0 final-size --infected 239 --population 651"
    growth_example = "epitide r0 growth cases.csv --generation-time 6.5,4 --end 2020-03-20"
    methods = commands.add_parser(
        "r0",
        help="estimate R0 from an outbreak's final size or early growth",
        description="Estimate R0 and the critical vaccination coverage, with 95% intervals.",
        epilog=f"Example: {size_example}",
    ).add_subparsers(title="methods", required=True, metavar="METHOD")

    size = methods.add_parser(
        "final-size",
        help="from the size of an outbreak that is over",
        description="Estimate R0 from the number infected in one major outbreak.",
        epilog=f"Example: {size_example}",
    )
    add = size.add_argument
    add("--infected", type=int, required=True, metavar="N", help="the number infected in all")
    add("--population", type=int, required=True, metavar="N", help="everyone, immune or not")
    add("--immune", type=float, default=0.0, metavar="SHARE", help="immune beforehand (default 0)")
    add("--cv", type=float, default=1.0, help="the infectious period's sd / mean (default 1)")
    size.set_defaults(handle=final_size)

    early = methods.add_parser(
        "growth",
        help="from the early growth of daily or weekly counts",
        description="Estimate R0 from the exponential growth of new cases or deaths.",
        epilog=f"Example: {growth_example}",
    )
    add = early.add_argument
    add("--generation-time", required=True, metavar="MEAN,SD", help="in days; taken to be gamma")
    add("--start", metavar="DATE", help="the first day of growth (default: the first case)")
    add("--end", metavar="DATE", help="the last day of growth (default: before it slows)")
    add_read_options(early)
    early.set_defaults(handle=growth)

    for method in (size, early):
        add = method.add_argument
        add("--efficacy", type=float, default=1.0, metavar="E", help="of the vaccine (default 1)")
        add("--json", action="store_true", help="print the answer as JSON")


def final_size(arguments: argparse.Namespace) -> None:
    from epitide.analyses.r0 import from_final_size

    answer = from_final_size(
        arguments.infected, arguments.population, arguments.immune, arguments.efficacy, arguments.cv
    )
    print(json.dumps(answer, indent=2) if arguments.json else _text(answer))


def growth(arguments: argparse.Namespace) -> None:
    from epitide.analyses.counts import by_group, read_counts
    from epitide.analyses.r0 import between, from_growth
    from epitide.estimators.reproduction import critical_coverage
    from epitide.reader import parse_mean_sd

    mean, sd = parse_mean_sd(arguments.generation_time, "--generation-time")
    critical_coverage(1, arguments.efficacy)  # so that a bad efficacy is not blamed on the file
    start = _date(arguments.start, "--start", date.min)
    end = _date(arguments.end, "--end", date.max)
    counts = read_counts(arguments.file, **read_options(arguments))

    answers, refused = {}, {}
    for group, series in by_group(counts).items():
        try:
            period, asked = between(series, start, end), bool(arguments.end)
            answers[group] = from_growth(period, mean, sd, arguments.efficacy, to_the_end=asked)
            answers[group]["warnings"] += counts.warnings
        except InputError as error:
            refused[group] = f"{counts.place(group)}: {error}"
    if not answers:
        raise InputError(next(iter(refused.values())))
    for note in [*counts.named_notes, *refused.values()]:
        print(note, file=sys.stderr)

    if not counts.grouped:
        print(json.dumps(answers["all"], indent=2) if arguments.json else _text(answers["all"]))
    elif arguments.json:
        print(json.dumps({"groups": answers, "refused": counts.refused | refused}, indent=2))
    else:
        print("\n\n".join(f"{group}\n{_text(answer)}" for group, answer in answers.items()))


def _date(text: str | None, option: str, default: date) -> date:
    try:
        return date.fromisoformat(text) if text else default
    except ValueError:
        raise InputError(f"{option}: '{text}' is not a date; write it like 2020-03-20.") from None


def _text(answer: Answer) -> str:
    def line(label: str, key: str, style: str) -> str:
        value, lower, upper = (format(answer[key + end], style) for end in ("", "_lower", "_upper"))
        return f"{label}: {value} (95% interval {lower} to {upper})"

    lines = [
        line("R0", "r0", ".3f"),
        line("Critical vaccination coverage", "critical_coverage", ".1%"),
    ]
    if "growth_rate" in answer:
        doubling = f", doubling in {answer['doubling_time']:.1f} days"
        lines.append(line("Daily growth rate", "growth_rate", ".3f") + doubling)
    return "\n".join([*lines, answer["assumptions"], *answer["warnings"]])
