# Daily deaths by age group. Fit it with: epitide fit analysis.yaml
title: SEEIIR example
simulated: true # the example's data are; remove this line when you put in your own

data: # CSV, Excel or Parquet, relative to this file
  deaths: deaths.csv # date, group, count
  population: population.csv # group, population
  contacts: contacts.csv # daily contacts of one person in group with people in contact_group
  ifr: ifr.csv # group, ifr: the share of infections that end in death
read: {group_column: group} # options of `epitide check`; without groups, call the one group "all"

model:
  family: seeiir
  walks: sbm # one random walk; mbm has one for each group, and exchangeable ties those together
  latent_days: 3
  infectious_days: 4
  death_delay: {shape: 6.29, rate: 0.26} # gamma, in days
  ifr_sd: 0.3 # of each log fatality ratio: an error of about 30%; 0 takes them as known
  priors:
    initial_share: {a: 0.5, b: 50} # exposed on the first day; 1% on average
    volatility: {sd: 1} # of log transmission from week to week
    contact_sd: 0.05

view: {} # for example {start: 2020-09-14, end: 2020-12-13}
horizon: 14 # days to forecast
variants: {} # to compare by LOO, for example {by_group: {walks: mbm}}
sampler: {chains: 4, warmup: 450, draws: 500, thin: 2} # dispersed_starts: 4 looks for a second mode
calibration_replicates: 0 # 20 or more test this model on data simulated from its own priors
hubverse: false # true also writes the forecast as quantiles, in the forecast hubs' layout
seed: 1
