# Epitide's settings at the default scale, `quick`. scales.yaml holds what the other scales change,
# and studies/ each study's grid. docs/configuration.md explains the keys; unknown ones are refused.

scale: quick # test, quick or paper
yield_to_scale: true # in a copy of this file, the scale replaces the values that you leave as shipped
name: null # keeps a changed run in results/<scale>-<name>/, beside the original
reference: null # a folder of kept tables for `./run published`, in place of the shipped reference/
seed: 2023 # every job's seed derives from this one and the job's name
data: real # or simulated; ./run chooses that by itself when nothing can be downloaded
mirror: null # a folder or URL to download from instead; EPITIDE_MIRROR overrides it
dispersed_starts: 0 # for each stored fit to real data: short fits that look for a second mode
compact_fits: true # store curves to the digits that matter, in a quarter of the room
own_data: {} # your files in the place of a data set; see docs/varying.md
analyses: {} # your settings files of `rt` and `backtest`, to run as jobs; see docs/clusters.md
upstream: https://raw.githubusercontent.com

resources: # of a job that samples; memory and minutes grow with each retry on a cluster
  threads: 1
  memory_mb: 2000
  spare_minutes: 10
  batch_minutes: 60

sampler: # each study's `sampler` is laid over this one
  chains: 4
  warmup: 300
  draws: 500
  thin: 1
  target_accept: 0.97
  time_limit: 1800 # seconds
  retry: true
  compiler: cached # or nutpie, for stock nutpie.compile_pymc_model
  criteria: {rhat: 1.05, ess_bulk: 100, ess_tail: 0, divergences: 0.01}

models: # each study's `model` is laid over these
  seir:
    latent_days: 2.6
    infectious_days: 2.6
    reference_probability: 0.085
    start_week: 0
    added_removals: 0
    least_dispersion: 1
    sensitivity: 0.93
    specificity: 1
    priors:
      r0: {shape: 2.5, rate: 1}
      extra_infectious: {shape: 0.25, rate: 0.25} # beyond one person in each group
      ascertainment: {a: 2, b: 2}
      quasi_poisson: {mean: 10} # exponential, of theta - least_dispersion
      negative_binomial: {mean: 1} # exponential, of 1 / phi
    spline: {first_knot: 4, spacing: 4, coefficient: {shape: 2.5, rate: 5}}
    brownian: {volatility: {sd: 0.1}}
    gp: {basis: 15, boundary: 1.5, sd: 0.5, length_scale: {sd: 3}}
    logistic_gp:
      {basis: 15, boundary: 1.5, sd: 0.5, weight_sd: 3, length_scale: {mean: 0.2}, slope: 10}
    solver: {method: trapezoidal, steps: 20, tolerance: 1.0e-6, max_steps: 200}
  seeiir:
    latent_days: 3
    infectious_days: 4
    death_delay: {shape: 6.29, rate: 0.26}
    reporting_lag: 6
    priors:
      initial_share: {a: 1.7, b: 15.3}
      first_day: {mean: 0, sd: 5}
      first_week: {mean: 0, sd: 4}
      volatility: {sd: 4}
      overdispersion: {mean: 5}
      contact_sd: 0.05
  renewal:
    generation_time: {parts: [[4.8, 2.3]], longest: 12} # gamma parts, as mean and sd
    delay: {parts: [[5.3, 3.2], [5.5, 3.8]], longest: 28}
    first_sd: 1.5
    step_sd: 0.025 # or a half-normal prior, such as {sd: 0.05}
  flaxman:
    priors:
      effect: {shape: 0.16666666666666666, rate: 1}
      symmetric_effect: {mean: 0, sd: 0.5}
      regional_sd: {sd: 0.2}
      r0_mean: 3.28
      r0_sd: {sd: 0.5}
      seed_mean: {mean: 33.333333333333336}
      ifr_factor: {mean: 1, sd: 0.1}
      size: {sd: 5}
  hierarchical: # its priors; streams and measures belong to each analysis
    effect: {mean: 0, sd: 0.2}
    r0: {mean: 2.4, sd: 4}
    r0_sd: {shape: 0.1, scale: 0.1}
    seed: {shape: 4, rate: 0.2}
    reporting: {a: 1, b: 1}
    reporting_effect: {mean: 0, sd: 1}
    care: {a: 1, b: 1}
    noise: {sd: 0.1}
    shedding: {median: 1, sd: 5}
    wastewater_sd: {sd: 1}
  hierarchical_extended: # likewise
    effect: {mean: 0, sd: 0.2}
    effect_sd: {sd: 0.1}
    covariate_effect: {mean: 0, sd: 0.5}
    season: {mean: 0, sd: 0.15}
    r0: {median: 3, sd: 0.4}
    volatility: {median: 0.15, sd: 0.5}
    early_volatility: {median: 0.3, sd: 0.5}
    lasting: {a: 2, b: 2}
    seed: {median: 20, sd: 1.5}
    ratio: {median: 0.2, sd: 2}
    drift: {median: 0.08, sd: 0.6}
    weekday_sd: 0.4
    noise: {sd: 0.3}
  nowcast:
    priors:
      level: {mean: 0, sd: 5}
      volatility: {sd: 0.2}
      delay_step: {mean: 0, sd: 0.7}
      drift: {mean: 0, sd: 0.1}
      weekday: {mean: 0, sd: 0.5}
      noise: {sd: 0.5}
  nowcast_adaptive:
    momentum: 0.6
    doubt: 1.5
    priors:
      level: {mean: 3, sd: 3}
      volatility: {median: 0.12, sd: 0.7}
      delay_step: {mean: -0.1, sd: 0.4}
      drift: {median: 0.15, sd: 0.9}
      batches: {median: 0.15, sd: 0.7}
      pace: {median: 0.1, sd: 1}
      weekday: {mean: 0, sd: 0.5}
      noise: {sd: 0.5}
