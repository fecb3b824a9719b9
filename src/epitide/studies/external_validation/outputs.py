"""What each table, claim and figure of the `external_validation` study reads."""

from epitide.studies.external_validation.settings import Grid
from epitide.workflow.grid.summary import Summary

FIGURES = {
    "react2": ["react2_references", "cumulative_infections"],
    "deaths": ["deaths"],
    "held_out_survey": ["removed_share", "held_out_survey"],
}


def summaries(grid: Grid) -> list[Summary]:
    day = {"survey_date": grid.settings.survey_date}
    return [
        Summary(
            "references", "tables.references", ["react2_references"], data=["england"], given=day
        ),
        Summary("deaths", "tables.deaths", ["deaths"], fits=["england"]),
        Summary(
            "react2",
            "tables.react2",
            ["react2", "react2_scores", "cumulative_infections", "beta_cap"],
            claims=["react2_*"],
            fits=["england*"],
            data=["england"],
            given=day,
        ),
        Summary(
            "geneva",
            "tables.geneva",
            ["held_out_survey", "removed_share"],
            claims=["geneva_*"],
            fits=["geneva-*"],
            data=["geneva"],
        ),
    ]
