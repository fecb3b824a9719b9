# Would Epitide have beaten the teams of two forecast hubs, from the counts as they then stood?
# The grid's values are in config/studies/forecast_validation.yaml, and the hubs' files in
# config/hubs.yaml.

hubs = STUDIES["forecast_validation"]
HUB_FILES = RUN.results / "data/hubs" if RUN.simulated else RUN.raw("hubs")


wildcard_constraints:
    hub=r"\w+",
    origin=r"\d{4}-\d\d-\d\d",
    variant=r"\w+",
    scores="scores|default_scores",


use rule batch as batch_forecast_validation with:
    """What `epitide rt` forecasts for a hub at one origin, under one variant of its model."""
    input:
        data=below(HUB_FILES, hubs.grid.snapshots),
    output:
        hubs.folder / "batches/{hub}-{origin}-{variant}.csv",
    log:
        hubs.logs / "{hub}-{origin}-{variant}.log",
    params:
        job=hubs.job(hubs.grid.forecast),


use rule batch as scores_forecast_validation with:
    """Score our forecasts at one hub and its teams'. `default_scores` leaves out the variants."""
    input:
        data=lambda wildcards: below(HUB_FILES, hubs.grid.outcomes)(wildcards)
        + [
            rules.batch_forecast_validation.output[0].format(**cell)
            for cell in hubs.grid.cells()
            if cell["hub"] == wildcards.hub
            and (wildcards.scores == "scores" or cell["variant"] == "default")
        ],
    output:
        hubs.folder / "batches/{hub}-{scores}.csv",
    log:
        hubs.logs / "{hub}-{scores}.log",
    params:
        job=hubs.job(hubs.grid.scores),


use rule batch as stand_in_forecast_validation with:
    """Simulate counts in the place of a hub's, when nothing can be downloaded."""
    output:
        RUN.results / "data/hubs/{hub}/{file}.csv",
    log:
        hubs.logs / "{hub}/{file}.log",
    params:
        job=hubs.job(hubs.grid.stand_in),


rule tables_forecast_validation:
    """The league table, coverage, skill by horizon and phase, and the ablation."""
    input:
        batches=[
            expand(
                rules.scores_forecast_validation.output,
                hub=hubs.grid.hubs,
                scores=["default_scores", "scores"],
            ),
            [rules.batch_forecast_validation.output[0].format(**c) for c in hubs.grid.cells()],
        ],
        results=hubs.summarised(),
    localrule: True
