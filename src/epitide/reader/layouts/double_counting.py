"""Refusing to add up rows that would count the same cases twice."""

from epitide.arrays import Array
from epitide.reader.advice import Changes, NeedsOptionsError
from epitide.reader.layouts.breakdowns import double_breakdowns
from epitide.reader.layouts.selection import only
from epitide.reader.layouts.totals import Evidence, Total, totals_among
from epitide.reader.limits import MAX_GROUPS
from epitide.reader.options import Selection
from epitide.reader.tables.table import Table
from epitide.wording import listed, quoted


def refuse_totals(
    table: Table, split: list[str], keys: Array, counts: Array, slack: Array, options: Selection
) -> None:
    """Before rows are added up. Naming its values with `--where` vouches for a doubtful column."""
    vouched = {table.find(each.partition("=")[0]) for each in options.where or ()}
    for total in totals_among(table.cells[split], keys, counts, slack):
        if total.evidence > (Evidence.COUNTRY if total.columns[0] in vouched else Evidence.LARGE):
            raise _counted_twice(table, total, options)
        table.note(
            f"{listed(total.names)} in column {listed(total.columns)} far exceeds the others. "
            "Check that it is not their total."
        )
    for name, rows in double_breakdowns(table.cells, split, keys, counts) if split else ():
        values = table.cells[name][rows].unique()
        raise NeedsOptionsError(
            f"{table.name}: the rows with {listed(values)} in column {quoted(name)} add up to "
            "about the same as others do, so they look like two breakdowns of the same cases. Keep "
            "one with --where.",
            {"where": only(options.where, table, name, values)},
        )


def _counted_twice(table: Table, total: Total, options: Selection) -> NeedsOptionsError:
    whole, choices = options.where, list[Changes]()
    for name in total.columns:
        cells = table.cells[name]
        whole = only(whole, table, name, [cells.iloc[total.whole or 0]])
        totals = cells[total.rows].unique()
        parts = cells[~cells.isin(totals).to_numpy()].unique()
        # Elsewhere a blank, or a label of several columns' total, may mark a part.
        apart = (len(total.columns) == 1 and all(totals)) or not cells[~total.rows].isin(
            totals
        ).any()
        if apart and total.complete and len(parts) <= MAX_GROUPS:
            choices = [{"where": only(options.where, table, name, parts)}]
    doubt = ", or name every value there if it is no total" * (total.evidence < Evidence.SURE)
    return NeedsOptionsError(
        f"{table.name}, row {table.cells.index[total.rows.argmax()]}: {listed(total.names)} in "
        f"column {listed(total.columns)} looks like a total of other rows, so adding them up "
        f"would count cases twice. Keep the total or its parts with --where{doubt}.",
        *[{"where": whole}] * (total.whole is not None),
        *choices,
    )
