"""What each table, claim and figure of the `age_stratified` study reads."""

from epitide.studies.age_stratified.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "geneva_fit": ["cases", "removed_share", "serosurveys"],
    "geneva_transmission": ["rho", "effective_r"],
    "geneva_ascertainment": ["ascertainment"],
    "simulated_fit": ["simulated_cases", "simulated_removed_share", "simulated_serosurveys"],
    "simulated_transmission": ["simulated_rho"],
    "simulated_ascertainment": ["simulated_ascertainment"],
}
_OF_BOTH = ("cases", "removed_share", "serosurveys", "ascertainment", "rho")
_OF_GENEVA = (
    *("ascertainment_*", "geneva_*", "*_transmit_*", "transmission_*"),
    *("groups_diverge_from_july", "autumn_rise_largest_in_adults"),
)


def summaries(grid: Grid) -> list[Summary]:
    return [
        Summary(
            "geneva",
            "tables.geneva",
            [*_OF_BOTH, "effective_r"],
            claims=_OF_GENEVA,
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
        Summary(
            "authors_geneva",
            "tables.authors_geneva",
            ["authors_ascertainment", "authors_rho"],
            claims=_OF_GENEVA,
            fits=["authors-geneva"],
            published=["ascertainment_*"],
        ),
        Summary(
            "authors_simulated",
            "tables.authors_simulated",
            ["authors_simulated_ascertainment", "authors_simulated_rho"],
            claims=["simulated_*"],
            fits=["authors-simulated"],
            data=["simulated_stratified"],
        ),
        Summary("inputs", "tables.model_inputs", ["survey_counts", "contacts"], data=["geneva"]),
    ]
