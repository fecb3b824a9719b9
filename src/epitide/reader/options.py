"""What a user can tell the reader about a file of counts."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, field_validator

from epitide.settings import Day, Strict


class Selection(Strict):
    """How to open any table, and which of its rows to keep."""

    where: tuple[str, ...] | None = Field(
        default=None, description="The rows to keep, each filter as COLUMN=VALUE[,VALUE]."
    )
    since: Day | None = Field(default=None, description="The first date to keep.")
    until: Day | None = Field(default=None, description="The last date to keep.")
    date_format: str | None = Field(
        default=None, description="How dates are written, in strftime codes such as %d/%m/%Y."
    )
    sheet: str | None = Field(default=None, description="The sheet of an Excel workbook.")
    encoding: str | None = Field(
        default=None, description="The encoding of a text file, such as cp1250."
    )

    @field_validator("where", mode="before")
    @classmethod
    def _as_filters(cls, given: Any) -> Any:
        """One filter, a list of them, or a mapping from columns to a value or several."""
        filters = []
        for each in given if isinstance(given, list | tuple) else [] if given is None else [given]:
            if not isinstance(each, Mapping):
                if "=" not in str(each):
                    raise ValueError(f"{each!r} is not a filter. Write it as COLUMN=VALUE.")
                filters.append(each)
                continue
            for column, values in each.items():
                for value in values if isinstance(values, list | tuple | set) else [values]:
                    if value is None:
                        raise ValueError(f"'{column}' has no value. Give one, or '' for a blank.")
                    filters.append(f"{column}={value}")
        return tuple(filters) or None


class ReadOptions(Selection):
    """How to read a file of counts. What is left at None is worked out, or asked for."""

    date_column: str | None = Field(
        default=None, description="The column of dates, or YEAR,WEEK or YEAR,MONTH[,DAY]."
    )
    count_column: str | None = Field(default=None, description="The column of counts.")
    group_column: str | tuple[str, ...] | None = Field(
        default=None, description="The column of regions or age groups, or several columns."
    )
    as_of_column: str | None = Field(
        default=None, description="The column that dates each version of the counts."
    )
    sum: bool = Field(
        default=False, description="Whether to add up the rows of each date and group."
    )
    wide: bool = Field(
        default=False, description="Whether each date, or each group, has a column of its own."
    )
    week_system: Literal["iso", "mmwr"] | None = Field(
        default=None, description="Whether numbered weeks begin on Monday (iso) or Sunday (mmwr)."
    )
    week_date: Literal["start", "end"] | None = Field(
        default=None, description="Whether a weekly count is dated by its first day or its last."
    )
    missing: Literal["missing", "zero", "accumulate"] | None = Field(
        default=None,
        description="Whether a date without a count is unknown, zero, or in the next report.",
    )
    negative: Literal["redistribute", "missing"] | None = Field(
        default=None,
        description="Whether a negative count is taken from earlier days, or is unknown.",
    )
    cumulative: bool | None = Field(
        default=None, description="Whether the counts are running totals."
    )
    line_list: bool = Field(default=False, description="Whether each row is one case.")
    thousands: Literal[",", "."] | None = Field(
        default=None, description="The mark that groups thousands. The other marks decimals."
    )

    @field_validator("group_column", mode="before")
    @classmethod
    def _one_is_no_list(cls, given: Any) -> Any:
        several = isinstance(given, list | tuple)
        return next(iter(given), None) if several and len(given) < 2 else given

    @property
    def group_columns(self) -> tuple[str, ...]:
        given = self.group_column
        return () if given is None else (given,) if isinstance(given, str) else given

    @property
    def omits_zeros(self) -> bool:
        """Whether a date without a row had no cases."""
        return self.line_list or (self.missing == "zero" and not self.cumulative)

    @property
    def accumulates(self) -> bool:
        """Whether a count is of the days since the report before it."""
        return bool(self.cumulative) or self.missing == "accumulate"
