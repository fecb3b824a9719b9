"""What a user can tell the reader about a file of counts."""

from typing import Literal

from pydantic import ConfigDict, Field

from epitide.settings import Strict


class ReadOptions(Strict):
    """How to read a file of counts. What is left at None is worked out, or asked for."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    date_column: str | None = Field(default=None, description="The column of dates.")
    count_column: str | None = Field(default=None, description="The column of counts.")
    group_column: str | None = Field(
        default=None, description="The column of regions or age groups."
    )
    as_of_column: str | None = Field(
        default=None, description="The column that dates each version of the counts."
    )
    date_format: str | None = Field(
        default=None, description="How dates are written, in strftime codes such as %d/%m/%Y."
    )
    week_date: Literal["start", "end"] | None = Field(
        default=None, description="Whether a weekly count is dated by its first day or its last."
    )
    missing: Literal["missing", "zero", "accumulate"] = Field(
        default="missing",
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
    sheet: str | None = Field(default=None, description="The sheet of an Excel workbook.")
    encoding: str | None = Field(
        default=None, description="The encoding of a text file, such as cp1250."
    )
