# Weekly cases by age group, anchored by serosurveys. Fit it with: epitide fit analysis.yaml
title: SEIR example
simulated: true # the example's data are; remove this line when you put in your own

data: # CSV, Excel or Parquet, relative to this file
  cases: cases.csv # date, group, count; daily counts are added up by week
  population: population.csv # group, population
  contacts: contacts.csv # daily contacts of one person in group with people in contact_group
  serology: serology.csv # optional; each survey but the last ends a period of ascertainment
read: {group_column: group} # options of `epitide check`; without groups, call the one group "all"

model:
  family: seir
  process: brownian # or spline or gp; a spline forecasts by its prior alone
  counts: quasi_poisson # or poisson or negative_binomial
  latent_days: 2.6
  infectious_days: 2.6
  reference_probability: 0.085 # of transmission at a contact; rho is relative to it
  sensitivity: 1 # of the antibody test
  specificity: 1
  priors:
    r0: {shape: 2.5, rate: 1}
    extra_infectious: {shape: 1, rate: 0.02} # people at the start of a new epidemic, beyond one in each group
    ascertainment: {a: 1, b: 1}
  brownian: {volatility: {sd: 0.5}} # of a week's change in log rho

view: {} # for example {start: 2020-03-02, end: 2020-10-26, period_starts: [2020-07-06]}
horizon: 28 # days to forecast
variants: {} # to compare by LOO, for example {noisier: {counts: negative_binomial}}
sampler: {chains: 4, warmup: 450, draws: 500} # dispersed_starts: 4 looks for a second mode
calibration_replicates: 0 # 20 or more test this model on data simulated from its own priors
hubverse: false # true also writes the forecast as quantiles, in the forecast hubs' layout
seed: 1
