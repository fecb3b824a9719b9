"""One HTML page that needs no network and runs no script. All text is escaped."""

import base64
import platform
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.metadata import version
from numbers import Real
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import pandas as pd
import yaml

from epitide.report.contents import Place
from epitide.report.outline import Page
from epitide.report.tally import tally, word_for
from epitide.tables import Tables

_PACKAGES = (
    "epitide",
    "pymc",
    "pytensor",
    "nutpie",
    "numba",
    "arviz",
    "numpy",
    "scipy",
    "sundials4py",
    "snakemake",
)


@dataclass(frozen=True)
class Section:
    name: str
    page: Page
    tables: Tables
    figures: dict[str, bytes]  # PNG
    diagnostics: pd.DataFrame
    claims: pd.DataFrame = field(default_factory=pd.DataFrame)
    findings: Sequence[str] = ()  # sentences that open the section
    places: Sequence[Place] = ()  # each has a figure, and with several there is an overview
    left_out: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Provenance:
    config: dict[str, Any]
    data_sets: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, Any] = field(default_factory=dict)


def render(
    title: str,
    subtitle: str,
    warnings: Sequence[str],
    sections: Sequence[Section],
    provenance: Provenance,
) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.filters |= {
        "cell": cell,
        "span": span,
        "verdict": word_for,
        "across": lambda r: round(float(50 + 50 * np.log2(np.clip(r, 0.5, 2))), 1),
        "base64": lambda content: base64.b64encode(content).decode(),
        "yaml": lambda content: yaml.safe_dump(content, sort_keys=False, default_flow_style=None),
    }
    claims = [row for section in sections for row in section.claims.to_dict("records")]
    return environment.get_template("page.html").render(
        title=title,
        subtitle=subtitle,
        warnings=warnings,
        sections=sections,
        provenance=provenance,
        counts=tally(claims),
        versions={"python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
    )


def cell(value: Any) -> str:
    """A value as a reader wants it: three figures, whole thousands, plain dates."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d}"
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if not isinstance(value, Real):
        return str(value)
    number = float(value)
    if 100 <= abs(number) < 1e12:
        return f"{number:,.1f}".removesuffix(".0") if abs(number) < 1e4 else f"{number:,.0f}"
    return f"{number:.4g}" if 1 <= abs(number) < 1.1 else f"{number:.3g}"


def span(value: float, lower: float, upper: float) -> str:
    if pd.isna(lower):
        return cell(value)
    limits = f"{cell(lower)} to {cell(upper)}"
    return limits if pd.isna(value) else f"{cell(value)} ({limits})"
