"""The outcome of a run that Epitide ships, for reruns to be compared with."""

from pathlib import Path

from epitide.tables import write_table
from epitide.workflow import costs
from epitide.workflow.outcomes import checked_table


def keep(results: Path, study: str, reference: Path) -> None:
    """Make a finished study's outcome the reference, with what its rules used."""
    for name in ("claims.csv", "diagnostics.csv", "posteriors.csv"):
        write_table(reference / study / name, checked_table(results / study / name))
    write_table(reference / study / "costs.csv", costs.by_rule(results / "logs" / study))
