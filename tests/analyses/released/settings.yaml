# Written by Epitide, which replaces this file at the next run into its folder.
# To repeat that run: epitide rt --settings THIS_FILE --out DIR
counts: counts.csv
group_column: region
sum: false
wide: false
missing: missing
line_list: false
generation_time: 5,2
delay: 3,1
method: nuts
horizon: 7
hubverse: false
pool: false
screen: true
seed: 1
sampler:
  chains: 2
  warmup: 60
  draws: 10
  thin: 1
  target_accept: 0.8
  largest_step: null
  time_limit: 600.0
  retry: false
  dispersed_starts: 0
  criteria: {rhat: 1.05, ess_bulk: 100, ess_tail: 0, divergences: 0.01}
  compiler: cached
model:
  priors:
    first_sd: 0.5
    volatility: {median: 0.025, sd: 0.65}
    momentum: {a: 1.5, b: 1.0}
    reversion: {a: 1.2, b: 7.0}
    seed_sd: 2.0
    introduction_sd: 0.7
    weekday_sd: 0.4
    noise: {sd: 0.3}
    holiday: {a: 1.2, b: 1.2}
    catch_up: {a: 1.2, b: 4.0}
    ratio_sd: 1.0
    ratio_drift: {median: 0.05, sd: 0.7}
  spacing: null
  tails: 0.8
  infection_noise: 0.01
  counted_share: 1.0
  imports: 0.02
  period: 84
  fade: 0.1
  restraint: 0.35
  season: true
  immunity: true
  spillover: true
