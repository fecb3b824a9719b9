"""Every command that a refusal suggests is run, as a shell would split it, for its counts."""

import io
import shlex
import shutil
import subprocess
import sys
from itertools import accumulate

import pandas as pd
import pytest
from reader.samples import COUNTS, DAYS, PARTS, REGIONS, added, grouped, season, text, workbook

import epitide
from epitide.cli.main import main
from epitide.cli.suggestion import command_with

CROSSED = {" / ".join(labels): counts for labels, counts in PARTS.items()}
TOTALS, BACK = list(accumulate(COUNTS)), COUNTS[::-1]
SIDE_BY_SIDE = pd.DataFrame({"date": DAYS, "a": COUNTS, "b": BACK})
LISTED = pd.DataFrame({"onset": DAYS, "report": DAYS}).loc[[0, 0, *range(10)]]


def csv(table):
    return table.to_csv(index=False)


def indicators():
    cases = season().query("age == '65+'").rename(columns={"cases": "value"})
    kinds = {"positivity": cases.value / 7, "tests": 9 * cases.value, "detections": cases.value}
    return csv(pd.concat(cases.assign(indicator=k, value=v) for k, v in kinds.items()))


def versions():
    first = pd.DataFrame({"date": DAYS, "as_of": "2020-04-04", "cases": 1})
    return csv(pd.concat([first, first.assign(as_of="2020-04-05", cases=COUNTS)]))


def triangle():
    first = pd.DataFrame({"onset": DAYS, "cases": COUNTS})
    later = (
        first.assign(report=first.onset + pd.Timedelta(days=k), cases=first.cases + 9 * (k == 1))
        for k in range(3)
    )
    return csv(pd.concat(later))


def weeks(header, form):
    return f"{header},cases\n" + "".join(f"{form.format(k)},{n}\n" for k, n in enumerate(COUNTS, 1))


# The file, the flags given, and the counts of each suggested command, the likeliest first.
CASES = {
    "groups": (grouped(a=COUNTS, b=BACK), "", [{"a": COUNTS, "b": BACK}]),
    "crossed": (csv(season()), "", [CROSSED, REGIONS]),
    "crossed further": (csv(season()), "--group-column=region", [CROSSED, REGIONS]),
    "crossed with a total": (
        csv(season(age="00+")),
        "",
        [REGIONS, CROSSED | {f"{name} / 00+": counts for name, counts in REGIONS.items()}],
    ),
    "sum with a total": (csv(season(age="All")), "--group-column region --sum", [REGIONS] * 2),
    "sum with two totals": (csv(season(age="T", region="Total")), "--sum", [added()] * 2),
    "line list with a total": (
        csv(season(age="00+")),
        "--line-list --count-column cases",
        [added()] * 2,
    ),
    "indicators": (indicators(), "", [{name: PARTS[name, "65+"] for name in REGIONS}]),
    "a narrower filter": (
        indicators(),
        "--where indicator=tests,detections --where region=South",
        [PARTS["South", "65+"]],
    ),
    "cases by onset and report": (triangle(), "--date-column onset", [[3 * n + 9 for n in COUNTS]]),
    "undated rows": (text() + "NA,7\n", "", [COUNTS]),
    "unnamed rows": (
        grouped(a=COUNTS, **{"": BACK}),
        "--group-column region",
        [{"a": COUNTS}],
    ),
    "codes and denominators": (
        csv(
            season()
            .replace({"North": "01", "South": "02"})
            .query("age == '65+'")
            .assign(tests=range(16))
            .rename(columns={"region": "dep", "cases": "P"})
        ),
        "",
        [{"01": PARTS["North", "65+"], "02": PARTS["South", "65+"]}],
    ),
    "two breakdowns": (
        grouped(
            F=COUNTS,
            M=BACK,
            **{"0-9": [7] * 10, "10+": [a + b - 7 for a, b in zip(COUNTS, BACK, strict=True)]},
        ),
        "--sum",
        [[a + b for a, b in zip(COUNTS, BACK, strict=True)]],
    ),
    "parts that come and go": (
        grouped(a=COUNTS, b=[50, None, None, 60, None, None, 70, None, None, 80]),
        "--sum",
        [[n + (50 + 10 * k // 3) * (k % 3 == 0) for k, n in enumerate(COUNTS)]],
    ),
    "versions": (versions(), "", [COUNTS]),
    "wide": (csv(SIDE_BY_SIDE), "", [{"a": COUNTS, "b": BACK}, COUNTS]),
    "measures": (
        csv(SIDE_BY_SIDE.set_axis(["date", "cases", "deaths"], axis=1)),
        "",
        [COUNTS, BACK],
    ),
    "no column to name": (
        SIDE_BY_SIDE.set_index("date").T.to_csv(),
        "--count-column a",
        [{"a": COUNTS, "b": BACK}],
    ),
    "dates both ways": (
        csv(SIDE_BY_SIDE.assign(c=COUNTS).set_axis(["day", *DAYS[-3:]], axis="columns")),
        "",
        [COUNTS],
    ),
    "running totals": (text(TOTALS), "", [COUNTS, TOTALS]),
    "revised running totals": (text([*TOTALS, 9990], header="date,total"), "", [[*COUNTS, None]]),
    "negative": (text([10, -5, *COUNTS]), "", [[10, None, *COUNTS], [5, 0, *COUNTS]]),
    "thousands": (
        text([f"{1 + k % 3}.250" for k in range(7)]),
        "",
        [[1250, 2250, 3250] * 2 + [1250]],
    ),
    "line list": (csv(LISTED), "", [[3] + [1] * 9] * 2),
    "irregular": (
        text(step=5),
        "",
        [[n for count in COUNTS for n in [count] + [gap] * 4][:-4] for gap in (None, 0)],
    ),
    "a slipped week": (
        text(step=7).replace("04-01", "04-02"),
        "",
        [
            [310, *[None] * 7, 640, *[None] * 5, 520]
            + [n for c in COUNTS[3:] for n in [None] * 6 + [c]]
        ],
    ),
    "week system": (weeks("year,week", "2021,{}"), "", [COUNTS] * 2),
    "week or month": (weeks("period", "2021-{:02}"), "", [COUNTS] * 3),
    "day or month": (
        "date\n" + "01/01/2020\n" + "01/02/2020\n" * 2 + "01/09/2020\n",
        "--line-list --until 2020-02-01",
        [[1, *[0] * 30, 2], [1, 2, *[0] * 6, 1, *[0] * 23]],
    ),
    "sheets": (
        workbook(
            **{
                name: [["date", "n"], *zip(DAYS, n, strict=True)]
                for name, n in (("a b", COUNTS), ("c", BACK))
            }
        ),
        "",
        [COUNTS, BACK],
    ),
    "too long": (text([2, 1] * 5001, start="1990-01-01"), "", [[1] + [2, 1] * 4817]),
}


def suggested(arguments, capsys):
    assert main(arguments) == 2
    lines = capsys.readouterr().err.splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("  epitide ")]
    assert not commands or lines[-1].startswith("  epitide ")
    return commands[::-1]


def counts_from(arguments, capsys):
    assert main(arguments) == 0
    table = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype={"group": str})
    counts = table["count"].astype(object).where(table["count"].notna(), None)
    return counts.groupby(table.group).agg(list).to_dict() if "group" in table else list(counts)


@pytest.mark.parametrize("case", CASES)
def test_each_suggested_command_gives_the_right_counts(save, capsys, case):
    content, flags, expected = CASES[case]
    commands = suggested(["check", str(save(content, "my cases.csv")), *flags.split()], capsys)
    assert [counts_from(each, capsys) for each in commands] == expected


def test_no_command_is_suggested_that_would_not_work(save, capsys):
    content = grouped(a=COUNTS, b=["oops", *BACK])
    assert not suggested(["check", str(save(content))], capsys)
    assert not suggested(["check", str(save(text() + text(header="")))], capsys)


def test_standard_input_is_read_once(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text(TOTALS).encode())))
    assert suggested(["check", "-"], capsys) == [
        ["check", "-", flag] for flag in ("--cumulative", "--no-cumulative")
    ]


@pytest.mark.parametrize(
    "command",
    [
        "rt {} --generation-time 4,2 --method cori --out out",
        "backtest {} --generation-time 4,2 --method cori --origins 2020-04-20 --horizon 3",
        "r0 growth {} --generation-time 4,2",
    ],
)
def test_every_command_keeps_its_own_flags(save, capsys, monkeypatch, tmp_path, command):
    monkeypatch.chdir(tmp_path)
    growing = [round(50 * 1.1**day) + 9 * (day % 2) for day in range(32)]
    content = grouped(cases=list(accumulate(growing)), tests=[9] * 32)
    given = command.format(save(content).name).split()
    (found,) = suggested(given, capsys)
    assert found == [*given, "--where", "region=cases", "--cumulative"]
    assert main(found) == 0


def test_a_line_list_of_delays_gets_a_command_too(save, capsys, tmp_path):
    onset = pd.Series(DAYS * 3)
    report = onset + pd.to_timedelta([1, 3, 2, 5, 2, 4] * 5, "D")
    content = csv(pd.DataFrame({"onset": onset, "report": report, "died": ""}).assign(seen=report))
    given = ["delay", str(save(content)), "--from-column", "onset", "--out", str(tmp_path / "d")]
    commands = suggested([*given, "--as-of", "2020-06-01"], capsys)
    assert [each[-1] for each in commands] == ["report", "seen"]
    assert all(main(each) == 0 for each in commands)


def test_python_is_told_of_keywords(save):
    with pytest.raises(epitide.InputError, match=r"where=\('age=00\+',\), group_column='region'$"):
        epitide.read_counts(save(csv(season(age="00+"))))


@pytest.mark.parametrize("name", ["it's $(x) `y`; z", "-a", "a\x1b[2Jb", 'x "y", z=1', "*"])
def test_a_shell_gets_each_value_as_it_stands(name):
    command = command_with(["check", "--", "-file"], {"group_column": name})
    assert command.isprintable()
    shell = [shutil.which("bash"), "-c", f'epitide() {{ printf "%s\\n" "$@"; }}; {command}']
    words = subprocess.run(shell, capture_output=True, text=True, check=True).stdout.splitlines()
    assert "=".join(words[1:-2]) == f"--group-column={name}" and words[-2:] == ["--", "-file"]
