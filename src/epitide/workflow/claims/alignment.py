"""Matching the rows of two runs' versions of a table."""

import pandas as pd

INTERVAL = ["median", "lower", "upper"]
THEIRS = "_theirs"  # ends the name of a column of the second table
_NO_LABELS = {"status", "data", "faults", "observed"}


def labels_of(first: pd.DataFrame, second: pd.DataFrame) -> list[str]:
    """The columns that tell rows apart: those of text and dates, and then of whole numbers."""

    def distinct(columns: list[str]) -> int:
        return sum(len(each.drop_duplicates(columns)) if columns else 1 for each in (first, second))

    shared = [name for name in first if name in second and name not in _NO_LABELS]
    labels = [name for name in ("fit", "parameter", "label", "quantity") if name in shared]
    for kinds in ("OM", "i"):
        for name in map(str, shared):
            same_kind = first[name].dtype.kind == second[name].dtype.kind in kinds
            if same_kind and name not in labels and distinct([*labels, name]) > distinct(labels):
                labels.append(name)
    return labels


def aligned(first: pd.DataFrame, second: pd.DataFrame, labels: list[str]) -> pd.DataFrame:
    """The rows that both have, side by side. Rows with the same labels are matched in order."""

    def numbered(table: pd.DataFrame) -> pd.DataFrame:
        table = table.astype(dict.fromkeys(labels, object)).assign(_place=0)
        return table.assign(_place=table.groupby([*labels, "_place"], dropna=False).cumcount())

    both = numbered(first).merge(numbered(second), on=[*labels, "_place"], suffixes=("", THEIRS))
    return both.drop(columns="_place")


def numbers_of(first: pd.DataFrame, second: pd.DataFrame, labels: list[str]) -> list[str]:
    shared = (str(name) for name in first if name in second and name not in labels)
    return [
        name for name in shared if {first[name].dtype.kind, second[name].dtype.kind} <= set("if")
    ]


def gaps_in_sds(both: pd.DataFrame) -> pd.Series:
    """Between the medians of aligned rows, where an sd is a share of the wider 95% interval."""
    widths = (both[f"upper{side}"] - both[f"lower{side}"] for side in ("", THEIRS))
    sds = pd.concat(widths, axis=1).max(axis=1) / 3.92
    return (both["median"] - both[f"median{THEIRS}"]).abs() / sds.where(sds > 0)
