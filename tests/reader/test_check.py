"""The `epitide check` command."""

import argparse
import io
import subprocess
import sys

import pandas as pd
import pytest
from reader.samples import COUNTS, grouped, text

import epitide
from epitide.cli.main import main
from epitide.cli.reading import add_read_options, read_options
from epitide.reader import ReadOptions


def test_the_table_goes_to_stdout_and_the_notes_to_stderr(save, capsys):
    assert main(["check", str(save(text(["5.0", "NA", *COUNTS], sep=";")))]) == 0
    printed = capsys.readouterr()
    assert printed.out == text([5, "", *COUNTS], header="date,count")
    assert "taken as missing" in printed.err


def test_a_dash_is_standard_input(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text().encode("utf-16"))))
    assert main(["check", "-"]) == 0
    assert capsys.readouterr().out == text(header="date,count")


def test_a_group_like_a_formula_stays_text(save, capsys):
    main(["check", str(save(grouped(**{"=cmd()": COUNTS}))), "--group-column", "region"])
    assert capsys.readouterr().out.startswith("date,count,group\n2020-03-25,310,'=cmd()\n")


def test_a_refusal_exits_with_status_2_and_prints_no_table(save, capsys):
    assert main(["check", str(save(text([*COUNTS, -1])))]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and "--negative" in printed.err


def test_the_flags_and_the_options_agree():
    parser = argparse.ArgumentParser()
    add_read_options(parser)
    assert vars(parser.parse_args(["-"])) == ReadOptions().model_dump() | {"file": "-"}
    assert read_options(parser.parse_args(["-", "--no-cumulative"]))["cumulative"] is False


def test_python_takes_the_options_as_keywords(save):
    path = save(grouped(north=COUNTS))
    assert set(epitide.read_counts(path, group_column="region").table["group"]) == {"north"}
    with pytest.raises(epitide.InputError, match="Did you mean 'date_column'"):
        epitide.read_counts(path, dates_column="day")


def test_a_dated_series_is_read_and_a_bare_list_is_refused():
    series = pd.Series(COUNTS, pd.date_range("2020-03-25", periods=len(COUNTS)))
    assert list(epitide.read_counts(series).table["count"]) == list(COUNTS)
    with pytest.raises(epitide.InputError, match="type list"):
        epitide.read_counts(list(COUNTS))


def test_help_and_the_reader_import_nothing_heavy():
    script = """
import sys, epitide.cli.check
assert not {"pandas", "pydantic"} & set(sys.modules)
import epitide.reader.counts, epitide.reader.columns
assert not {"pymc", "numba", "scipy"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
