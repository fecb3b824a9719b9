# Epitide's settings at the default scale, `quick`. scales.yaml holds what the other scales change,
# and docs/configuration.md explains the keys. A key that is not known is refused.

scale: quick # test, quick or paper
seed: 2023 # every job's seed derives from this one and the job's name
data: real # or simulated; ./run chooses that by itself when nothing can be downloaded
mirror: null # a folder or URL to download from instead; EPITIDE_MIRROR overrides it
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
  criteria: {rhat: 1.05, ess_bulk: 100, ess_tail: 0, divergences: 0.01}

models: # each study's `model` is laid over these
  seir:
    latent_days: 2.6
    infectious_days: 2.6
    reference_probability: 0.085
    sensitivity: 0.93
    specificity: 1
    priors:
      r0: {shape: 2.5, rate: 1}
      extra_infectious: {shape: 0.25, rate: 0.25} # beyond one person in each group
      ascertainment: {a: 2, b: 2}
      quasi_poisson: {mean: 10} # exponential, of theta - 1
      negative_binomial: {mean: 1} # exponential, of 1 / phi
    spline: {first_knot: 4, spacing: 4, coefficient: {shape: 2.5, rate: 5}}
    brownian: {volatility: {sd: 0.1}}
    gp: {basis: 15, boundary: 1.5, sd: 0.5, length_scale: {sd: 3}}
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
  nowcast:
    priors:
      level: {mean: 0, sd: 5}
      volatility: {sd: 0.2}
      delay_step: {mean: 0, sd: 0.7}
      drift: {mean: 0, sd: 0.1}
      weekday: {mean: 0, sd: 0.5}
      noise: {sd: 0.5}

sampling_distribution:
  sampler: {draws: 750}

transmission_benchmark:
  model: &as_simulated {sensitivity: 1} # the authors simulate a perfect test
  sampler: {draws: 250, target_accept: 0.98}
  knot_sets: # Table 1
    1: {first_knot: 4, spacing: 4}
    2: {first_knot: 8, spacing: 8}
    3: {first_knot: 12, spacing: 12}
    4: {first_knot: 6, spacing: 4}
    5: {first_knot: 6, spacing: 8}
  grids:
    - {processes: [brownian, spline, gp], warmups: [300, 500]}
    - {processes: [spline], solvers: [rk45, ckrk], tolerances: [1.0e-4, 1.0e-5, 1.0e-6]}
    - {processes: [spline], solvers: [adams, bdf], tolerances: [1.0e-4]}
    - {processes: [spline], knots: [2, 3]}
    - {processes: [gp], bases: [10], boundaries: [0.8, 1.2]}
  forecasts: {cutoffs: [25, 34], weeks: 4}

age_stratified:
  simulation: {sensitivity: 1, reference_probability: 0.1}
  sampler: {warmup: 600, draws: 600, thin: 2}

model_expansion:
  several_walks: &several_walks {warmup: 450, thin: 2, target_accept: 0.99}
  austria: [mbm]
  variants: []
  cutoffs: [2021-02-28]
  horizon: 14

external_validation:
  # Without its second survey, Geneva's posterior is a long ridge between ascertainment and infections.
  sampler: {warmup: 600, thin: 4, target_accept: 0.99}
  several_walks: *several_walks
  end: 2020-09-07 # the last five days are undercounted
  survey_date: 2020-07-17

calibration:
  sampler: {chains: 2, warmup: 150, draws: 250, target_accept: 0.9, time_limit: 300, retry: false}
  headline_fits:
    - sampling_distribution/quasi_poisson
    - model_expansion/greece-mbm
    - external_validation/england
    - age_stratified/geneva
    - renewal/nuts-raw
    - interventions/europe
    - interventions/bavaria
  # The papers' priors mostly give epidemics that never start or that infect everyone, so
  # simulation and fit share narrower ones. An entry with no replicates waits for the paper scale.
  models:
    seir: &seir
      replicates: 50
      design: simulated_unstratified
      totals: [1000, 25000]
      model: &seir_model
        family: seir
        priors: {r0: {shape: 50, rate: 22}, extra_infectious: {shape: 6, rate: 0.5},
                 ascertainment: {a: 8, b: 12}, quasi_poisson: {mean: 5}, negative_binomial: {mean: 0.05}}
        spline: {coefficient: {shape: 16, rate: 36}}
        brownian: {volatility: {sd: 0.1}}
        gp: {length_scale: {sd: 0.5}}
    negative_control: # Poisson, fitted to quasi-Poisson counts
      <<: *seir
      replicates: 25
      model: {<<: *seir_model, counts: poisson}
      simulate_with: {counts: quasi_poisson}
    seir_poisson: {<<: *seir, replicates: 0, model: {<<: *seir_model, counts: poisson}}
    seir_negative_binomial: {<<: *seir, replicates: 0, model: {<<: *seir_model, counts: negative_binomial}}
    seir_brownian: {<<: *seir, replicates: 0, model: {<<: *seir_model, process: brownian}}
    seir_gp: {<<: *seir, replicates: 0, model: {<<: *seir_model, process: gp}}
    seir_three_groups:
      <<: *seir
      replicates: 0
      design: simulated_stratified
      totals: [3000, 120000]
      model: {<<: *seir_model, reference_probability: 0.065}
    mbm: &mbm
      replicates: 20
      batch: 10
      design: greece
      view: {end: 2020-11-08}
      totals: [200, 20000]
      sampler: {thin: 2, target_accept: 0.98}
      model: &mbm_model
        family: seeiir
        priors: {initial_share: {a: 8, b: 4000}, first_week: {mean: -2.4, sd: 0.2},
                 volatility: {sd: 0.15}, overdispersion: {mean: 0.5}}
    sbm: {<<: *mbm, replicates: 0, model: {<<: *mbm_model, walks: sbm}}
    exchangeable: {<<: *mbm, replicates: 0, model: {<<: *mbm_model, walks: exchangeable}}
    table_s6: # not calibration: the paper's one simulation, repeated under the paper's priors
      replicates: 25
      design: simulated_unstratified
      fixed_truth: true
      model: {family: seir, sensitivity: 1}
      sampler: {thin: 2, target_accept: 0.97}
    renewal_exact: &renewal
      joins_with: renewal
      replicates: 20
      batch: 20
      design: switzerland
      view: {start: 2020-09-01, end: 2020-09-28}
      totals: [100, 50000]
      model: {family: renewal, method: exact, first_sd: 0.15, seed_mean: 50}
      sampler: {warmup: 50, draws: 200}
    renewal_nuts:
      <<: *renewal
      model: {family: renewal, method: nuts, first_sd: 0.15, seed_mean: 50, seed_sd: 0.3,
              step_sd: {sd: 0.03}, weekday_sd: 0.3, noise: {sd: 0.15}}
      sampler: {thin: 2}
    flaxman:
      joins_with: interventions
      replicates: 20
      batch: 20
      design: europe
      sampler: {thin: 3, target_accept: 0.99} # three countries say little about their spread
      view: {regions: [Austria, Belgium, Denmark], end: 2020-04-20}
      totals: [500, 200000]
      model:
        family: flaxman
        priors: {effect: {shape: 2, rate: 8}, r0_sd: {sd: 0.3}, size: {sd: 10}}
    hierarchical:
      joins_with: interventions
      replicates: 20
      batch: 20
      design: simulated_streams
      view: {end: 2020-04-27}
      sampler: {thin: 2}
      totals: [500, 200000]
      model:
        family: hierarchical
        streams: &streams
          cases: {column: cases, counts: daily, delay: onset_to_report}
          deaths: {column: deaths, counts: daily, delay: onset_to_death}
          hospital: {column: hospitalisations_7d, counts: sum_7d, delay: onset_to_admission}
          icu: {column: icu_occupancy, counts: occupancy, delay: icu_occupancy}
        measures: [closure, masks, distancing]
        priors: {r0: {mean: 2, sd: 0.2}, effect: {mean: 0.2, sd: 0.15}, reporting: {a: 4, b: 6},
                 care: {a: 4, b: 50}}
    nowcast:
      joins_with: interventions
      replicates: 20
      batch: 20
      design: bavaria_onsets
      totals: [300, 200000]
      model:
        family: nowcast
        days: 28
        longest_delay: 7
        priors: {level: {mean: 3, sd: 0.5}, volatility: {sd: 0.1}, delay_step: {mean: -0.2, sd: 0.3}}

renewal:
  start: 2020-08-31
  end: 2021-07-04
  step_sds: [0.01, 0.05]
  raw_model: {step_sd: {sd: 0.1}, noise: {sd: 0.3}, weekday_sd: 0.5, seed_sd: 2}
  low_counts: [2020-05-04, 2020-07-05]
  measures_date: 2020-10-18
  sampler: {target_accept: 0.9}
  exact_sampler: {warmup: 60, draws: 400}
  window_sampler: {warmup: 40, draws: 180}
  bootstrap: 100
  simulation: {data_sets: 20, batch: 5, days: 63, sequential: 1, stride: 3}
  sequential: {window: 42, last_day: 70, stride: 1, horizon: 7, hindsight: false}

interventions:
  sampler: {target_accept: 0.85}
  europe_sampler: {target_accept: 0.95, draws: 400}
  europe_date: 2020-05-04
  bavaria:
    view: {end: 2020-12-31}
    sampler: {warmup: 240, draws: 300}
    model:
      streams:
        <<: *streams
        # Until Germany's register became compulsory, these counts rise faster than any others.
        icu: {column: icu_occupancy, counts: occupancy, delay: icu_occupancy, since: 2020-04-16}
      measures: [curfew, events_up_to_100, mask_shoppingcenters, contactrestriction_less_than_5,
                 school_closure, restaurant_closure, general_behavioral_changes]
  cutoffs: [2020-10-15, 2020-11-25]
  horizon: 14
  scenario_days: 28
  scenarios:
    keep: {}
    lift_curfew: {curfew: 0}
    lift_restaurant_closure: {restaurant_closure: 0}
    add_masks_in_shops: {mask_shoppingcenters: 1}
  pooled:
    view: {regions: [Austria, Germany, Switzerland], end: 2020-06-15}
    sampler: {warmup: 240, draws: 300}
    model:
      streams:
        cases: {column: cases, counts: daily, delay: onset_to_report}
        deaths: {column: deaths, counts: daily, delay: onset_to_death}
      measures: [closing_schools, restrict_gatherings, lockdown, general_behavioral_changes]
  outlook:
    model:
      streams:
        deaths: {column: deaths, counts: daily, delay: onset_to_death}
        cases: {column: cases, counts: daily, delay: onset_to_report}
        wastewater: {column: wastewater, counts: concentration, delay: shedding}
      measures: [closure, masks, distancing, season]
      reporting_covariates: [tests]
  simulation:
    replicates: 20
    batch: 10
    design: simulated_streams
    fixed_truth: true
    model: {family: hierarchical, streams: *streams, measures: [closure, masks, distancing, season]}
    sampler: {chains: 2, warmup: 150, draws: 250, thin: 3, target_accept: 0.85, retry: false}
  discrete: {days: 28, sweeps: 8000}
  triangles:
    bavaria_onsets: {model: {longest_delay: 21}, cutoffs: [2020-04-05, 2020-04-19]}
    germany_hospitalisations: {model: {longest_delay: 40, days: 63}, cutoffs: [2021-10-15]}
    hus2011: {model: {longest_delay: 15, days: 35}, cutoffs: [2011-06-02, 2011-06-09]}

outbreak_estimators: {} # its parameters are listed in docs/estimators.md
