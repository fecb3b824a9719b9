"""What each table, claim and figure of the `age_stratified` study reads."""

from epitide.grid.summary import Summary
from epitide.studies.age_stratified.settings import Grid

FIGURES = {
    "geneva_fit": ["cases", "removed_share", "serosurveys"],
    "geneva_transmission": ["rho", "effective_r"],
    "geneva_ascertainment": ["ascertainment"],
    "simulated_fit": ["simulated_cases", "simulated_removed_share", "simulated_serosurveys"],
    "simulated_transmission": ["simulated_rho"],
    "simulated_ascertainment": ["simulated_ascertainment"],
}
_OF_BOTH = ("cases", "removed_share", "serosurveys", "ascertainment", "rho")


def summaries(grid: Grid) -> list[Summary]:
    return [
        Summary(
            "geneva",
            "tables.geneva",
            [*_OF_BOTH, "effective_r"],
            claims=["ascertainment_*", "*_transmit_*"],
            fits=["geneva"],
            published=["ascertainment_*"],
        ),
        Summary(
            "simulated",
            "tables.simulated",
            [f"simulated_{name}" for name in _OF_BOTH],
            claims=["simulated_*"],
            fits=["simulated"],
            data=["simulated_stratified"],
        ),
    ]
