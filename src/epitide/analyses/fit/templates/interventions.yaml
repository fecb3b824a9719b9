# Effects of measures, from any mix of streams, in one region or many.
# Fit it with: epitide fit analysis.yaml
title: Interventions example
simulated: true # the example's data are; remove this line when you put in your own

data: # CSV, Excel or Parquet, relative to this file
  counts: counts.csv # region, date, stream, count
  covariates: covariates.csv # region, date, the measures, ifr, and optionally reporting_period
  population: population.csv # region, population
  delays: delays.csv # distribution, weekday, day, weight; needs generation_time and incubation

model:
  # For long series and forecasts use hierarchical_extended, in which R and severity also drift. It
  # takes streams and measures as here; remove reporting_covariates and the prior of the seed.
  family: hierarchical
  streams: # keep any of these; each says what it counts: daily, sum_7d or occupancy
    cases: {column: cases, counts: daily, delay: onset_to_report}
    deaths: {column: deaths, counts: daily, delay: onset_to_death}
    hospital: {column: hospitalisations_7d, counts: sum_7d, delay: onset_to_admission}
    icu: {column: icu_occupancy, counts: occupancy, delay: icu_occupancy}
    # wastewater: {column: wastewater, counts: concentration, delay: shedding}
  measures: [closure, masks, distancing, season] # columns of the covariates: 0/1, or any number
  reporting_covariates: [] # for example [tests]
  priors:
    effect: {mean: 0, sd: 0.2} # on log R
    seed: {shape: 4, rate: 0.2} # daily infections in a region's first six days, if its epidemic is new

view: {} # for example {end: 2020-05-01, regions: [simulated]}
horizon: 21 # days to forecast
scenarios: # measures that change on the day after the data
  lift distancing: {distancing: 0}
  close again: {closure: 1}
variants: {} # to compare by LOO, for example {no_masks: {measures: [closure, distancing, season]}}
sampler: {chains: 4, warmup: 300, draws: 500, target_accept: 0.85}
calibration_replicates: 0 # 20 or more test this model on data simulated from its own priors
hubverse: false # true also writes the forecast as quantiles, in the forecast hubs' layout
seed: 1
