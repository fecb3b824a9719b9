"""The reporting triangle of the 2011 outbreak, which ships with the package."""

from epitide.datasets.classic import hus_triangle
from epitide.datasets.prepare import Files, Values
from epitide.tables import Tables


def prepare(files: Files, values: Values) -> Tables:
    return {"triangle": hus_triangle()}
