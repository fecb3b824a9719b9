# How much did R fall while measures were in force? (Rehms et al., after Flaxman et al. 2020)
# The grid's values are in config/studies/interventions.yaml.

measures = STUDIES["interventions"]


wildcard_constraints:
    analysis="bavaria|pooled|outlook",
    places="bavaria|countries",
    data_set="bavaria|bavaria_onsets|germany_hospitalisations|hus2011",
    rival="baseline|plain|extended",
    effects=r"\w+",
    triangle="bavaria_onsets|germany_hospitalisations|hus2011",
    cutoff=r"\d{4}-\d\d-\d\d",
    first=r"\d+",


use rule fit as fit_interventions_europe with:
    """Flaxman et al.'s model of deaths in eleven countries."""
    input:
        data("europe"),
    output:
        measures.folder / "fits/europe.nc",
    log:
        measures.logs / "fit-europe.log",
    params:
        job=measures.job(measures.grid.europe),


use rule fit as fit_interventions_europe_prior with:
    """The same under another prior of the effects."""
    input:
        data("europe"),
    output:
        measures.folder / "fits/europe-{effects}.nc",
    log:
        measures.logs / "fit-europe-{effects}.log",
    params:
        job=measures.job(measures.grid.europe),


use rule fit as fit_interventions with:
    """The hierarchical model of Bavaria, of pooled countries, or of the simulated outlook."""
    input:
        lambda wildcards: RUN.data(measures.grid.data_set(wildcards.analysis)),
    output:
        measures.folder / "fits/{analysis}.nc",
    log:
        measures.logs / "fit-{analysis}.log",
    params:
        job=measures.job(measures.grid.streams),


use rule fit as fit_interventions_extended with:
    """The extended model of Bavaria, or of many countries."""
    input:
        lambda wildcards: RUN.data(measures.grid.data_set(wildcards.places)),
    output:
        measures.folder / "fits/extended-{places}.nc",
    log:
        measures.logs / "fit-extended-{places}.log",
    params:
        job=measures.job(measures.grid.extended),


use rule fit as fit_interventions_forecast with:
    """Bavaria up to a cut-off, from which the tables forecast."""
    input:
        data("bavaria"),
    output:
        measures.folder / "fits/forecast-{cutoff}.nc",
    log:
        measures.logs / "fit-forecast-{cutoff}.log",
    params:
        job=measures.job(measures.grid.forecast),


use rule fit as fit_interventions_nowcast with:
    """A reporting triangle as it stood at a cut-off."""
    input:
        data("{triangle}"),
    output:
        measures.folder / "fits/nowcast-{triangle}-{cutoff}.nc",
    log:
        measures.logs / "fit-nowcast-{triangle}-{cutoff}.log",
    params:
        job=measures.job(measures.grid.nowcast),


use rule batch as batch_interventions with:
    """Replicates of one simulated truth, from number `first`: the internal validation."""
    output:
        measures.folder / "batches/simulation-{first}.csv",
    log:
        measures.logs / "batch-simulation-{first}.log",
    params:
        job=measures.job(measures.grid.simulation),


use rule batch as batch_interventions_regional with:
    """Simulated regions whose effects differ, from replicate number `first`."""
    output:
        measures.folder / "batches/regional-{first}.csv",
    log:
        measures.logs / "batch-regional-{first}.log",
    params:
        job=measures.job(measures.grid.regional_simulation),


use rule batch as batch_interventions_backtest with:
    """One model's forecasts of Bavaria, or nowcasts of a triangle, from cut-off number `first`."""
    input:
        data=data("{data_set}"),
    output:
        measures.folder / "batches/backtest-{data_set}-{rival}-{first}.csv",
    log:
        measures.logs / "batch-backtest-{data_set}-{rival}-{first}.log",
    params:
        job=measures.job(measures.grid.backtest),


use rule batch as batch_interventions_discrete with:
    """Continuous infections against the slides' whole numbers, at low counts."""
    output:
        measures.folder / "batches/discrete.csv",
    log:
        measures.logs / "batch-discrete.log",
    params:
        job=measures.job(measures.grid.discrete),


rule tables_interventions:
    """Effects, scenarios, the scores of forecasts and nowcasts, and recovery in simulation."""
    input:
        fits=[
            rules.fit_interventions_europe.output,
            expand(rules.fit_interventions_europe_prior.output, effects="symmetric"),
            expand(rules.fit_interventions.output, analysis=["bavaria", "pooled", "outlook"]),
            expand(rules.fit_interventions_extended.output, places=["bavaria", "countries"]),
            expand(rules.fit_interventions_forecast.output, cutoff=measures.settings.cutoffs),
            [
                expand(
                    rules.fit_interventions_nowcast.output, triangle=name, cutoff=triangle.cutoffs
                )
                for name, triangle in measures.settings.triangles.items()
            ],
        ],
        batches=[
            expand(rules.batch_interventions.output, first=measures.settings.simulation.firsts),
            rules.batch_interventions_discrete.output,
            expand(
                rules.batch_interventions_regional.output,
                first=measures.settings.regional_simulation.firsts,
            ),
            [
                expand(
                    rules.batch_interventions_backtest.output,
                    data_set=name,
                    rival=["baseline", "plain", "extended"],
                    first=cutoffs.firsts,
                )
                for name, cutoffs in measures.settings.backtests.items()
            ],
        ],
        results=measures.summarised(),
    localrule: True
