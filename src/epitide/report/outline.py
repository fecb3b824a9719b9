"""A study's page in config/studies/: its text, its outputs and the published claims it checks."""

from typing import Annotated, Any, Literal, Self

from pydantic import StringConstraints, model_validator

from epitide.errors import nearest
from epitide.settings import Strict

_RULES = r"^(interval|inside|within [0-9.]+%?|(above|below) -?[0-9.]+)$"


class FigureEntry(Strict):
    caption: str
    alt: str
    paper: str = ""  # what it remakes
    illustrates: bool = False  # that source, which has no such analysis to remake
    simulated: bool = False  # whether its data are simulated even when the real ones are there


class TableEntry(Strict):
    caption: str
    show: bool = False  # whether the report prints it
    paper: str = ""


class Claim(Strict):
    statement: str
    source: str
    published: float | None = None
    published_lower: float | None = None
    published_upper: float | None = None
    rule: Annotated[str, StringConstraints(pattern=_RULES)]
    kind: Literal["number", "direction", "ours"]  # unless it is ours, its rule decides
    evidence: str  # a figure or a table
    data: Literal["real", "simulated"] = "real"
    rule_after_trial: bool = False  # whether the rule was set after a trial fit had been seen

    @model_validator(mode="before")
    @classmethod
    def _kind_follows_the_rule(cls, values: Any) -> Any:
        if not isinstance(values, dict) or values.get("kind") not in (None, "number", "direction"):
            return values
        sided = str(values.get("rule")).startswith(("above", "below"))
        return values | {"kind": "direction" if sided else "number"}


class Page(Strict):
    title: str
    question: str
    figures: dict[str, FigureEntry]
    tables: dict[str, TableEntry]
    caveats: tuple[str, ...]
    claims: dict[str, Claim] = {}

    @model_validator(mode="after")
    def _evidence_is_on_the_page(self) -> Self:
        shown = [*self.figures, *(name for name, table in self.tables.items() if table.show)]
        for name, claim in self.claims.items():
            if claim.evidence not in shown:
                raise ValueError(
                    f"claim {name} cites '{claim.evidence}'. {nearest(claim.evidence, shown)}"
                )
        return self


def with_user_models(page: Page) -> Page:
    """A study's page, with what it gains when users add models to its grid."""
    comparison = TableEntry(
        caption="Each added model beside the fit whose data it was given. A positive elpd gain "
        "favours the added one; it is left out unless both observe the same counts under one "
        "name. High Pareto k make LOO unreliable. No claim rests on these fits.",
        show=True,
    )
    figure = FigureEntry(
        caption="Counts over the predictive bands of each added model, and of the study's own.",
        alt="A panel of counts with predictive bands for each model and series.",
    )
    predictions = TableEntry(caption="Predictive intervals of the added models.")
    tables = page.tables | {"user_models": comparison, "user_predictive": predictions}
    return page.model_copy(
        update={"tables": tables, "figures": page.figures | {"user_models": figure}}
    )
