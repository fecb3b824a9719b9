# What each scale changes in config.yaml. Sections merge key by key; a list replaces a list.

quick: {}

paper: # the published grids and replicate counts, for a cluster
  resources: {threads: 4, memory_mb: 4000, batch_minutes: 180}
  sampler:
    warmup: 900
    draws: 1000
    thin: 3
    target_accept: 0.99
    time_limit: 14400
    criteria: {rhat: 1.01, ess_bulk: 400, ess_tail: 400, divergences: 0.001}
  sampling_distribution:
    sampler: {draws: 1000}
  transmission_benchmark:
    sampler: {chains: 8, draws: 250, thin: 1, target_accept: 0.98, time_limit: 3600}
    grids:
      - processes: [brownian, spline, gp]
        solvers: [trapezoidal, rk45, ckrk, adams, bdf]
        tolerances: [1.0e-4, 1.0e-5, 1.0e-6]
        warmups: [300, 500]
      - {processes: [spline], knots: [1, 2, 3, 4, 5]}
      - {processes: [gp], bases: [10, 20, 30, 40], boundaries: [0.8, 1, 1.2, 1.5, 2, 3, 5, 10]}
    forecasts: {cutoffs: [22, 25, 28, 31, 34, 37, 40]}
  age_stratified:
    sampler: {warmup: 1500, draws: 1000, thin: 6}
  model_expansion:
    sampler: {target_accept: 0.998} # SBM's volatility has a long tail, which needs short steps
    # Few of the young die, so their early infections have a long lower tail that mixes slowly.
    several_walks: &several_walks {warmup: 1200, thin: 10, target_accept: 0.995}
    austria: [sbm, mbm, exchangeable]
    variants: [squared_recovery, by_infector, program]
    cutoffs: [2020-11-29, 2020-12-27, 2021-01-31, 2021-02-28, 2021-03-14]
  external_validation:
    sampler: {warmup: 1800, thin: 16, target_accept: 0.997}
    several_walks: *several_walks
  calibration:
    sampler: # a replicate needs 99 nearly independent draws, not a headline fit's precision
      warmup: 300
      draws: 250
      thin: 2
      target_accept: 0.95
      criteria: &replicate {rhat: 1.05, ess_bulk: 100, ess_tail: 0, divergences: 0.01}
    models:
      seir: {replicates: 500}
      negative_control: {replicates: 500}
      seir_poisson: {replicates: 500}
      seir_negative_binomial: {replicates: 500}
      seir_brownian: {replicates: 500}
      seir_gp: {replicates: 500}
      seir_three_groups: {replicates: 500}
      sbm: {replicates: 500}
      mbm: {replicates: 500}
      exchangeable: {replicates: 500}
      table_s6: {replicates: 500}
      renewal_exact: {replicates: 500}
      renewal_nuts: {replicates: 500}
      flaxman: {replicates: 500}
      hierarchical: {replicates: 500}
      nowcast: {replicates: 500}
  renewal:
    sampler: {target_accept: 0.9, thin: 2}
    exact_sampler: {warmup: 200, draws: 1000, thin: 4}
    window_sampler: {warmup: 60, draws: 300, thin: 1, criteria: *replicate}
    simulation: {data_sets: 100, sequential: 100, stride: 1}
    sequential: {hindsight: true}
  interventions:
    sampler: {target_accept: 0.95, thin: 2}
    europe_sampler: {target_accept: 0.99, draws: 1000}
    bavaria:
      sampler: {warmup: 900, draws: 1000}
    cutoffs: [2020-10-08, 2020-10-22, 2020-11-05, 2020-11-19, 2020-12-03, 2020-12-17]
    pooled:
      view: {regions: null} # all twenty
      sampler: {warmup: 900, draws: 750}
    simulation:
      replicates: 100
      sampler: {warmup: 300, draws: 500, thin: 2, criteria: *replicate}
    discrete: {sweeps: 100000}
    triangles:
      bavaria_onsets: {cutoffs: [2020-03-29, 2020-04-05, 2020-04-12, 2020-04-19]}
      germany_hospitalisations: {cutoffs: [2021-07-15, 2021-08-15, 2021-09-15, 2021-10-15]}
      hus2011: {cutoffs: [2011-05-30, 2011-06-02, 2011-06-06, 2011-06-09]}

test: # every rule with tiny chains; nothing converges, and no claim is checked
  sampler: &tiny {chains: 2, warmup: 30, draws: 20, thin: 1, target_accept: 0.6, retry: false}
  sampling_distribution: {sampler: *tiny}
  transmission_benchmark:
    sampler: *tiny
    grids:
      - {processes: [brownian, spline, gp], warmups: [30]}
      - {processes: [spline], solvers: [ckrk], warmups: [30]}
      - {processes: [gp], boundaries: [0.8], warmups: [30]}
    forecasts: {cutoffs: [25]}
  age_stratified: {sampler: *tiny}
  model_expansion: {several_walks: *tiny}
  external_validation: {sampler: *tiny, several_walks: *tiny}
  calibration:
    sampler: *tiny
    models:
      seir: {replicates: 2, batch: 2}
      negative_control: {replicates: 2, batch: 2}
      mbm: {replicates: 2, batch: 2, sampler: *tiny}
      table_s6: {replicates: 2, batch: 2, sampler: *tiny}
      renewal_exact: {replicates: 2, batch: 2, sampler: *tiny}
      renewal_nuts: {replicates: 2, batch: 2}
      flaxman: {replicates: 2, batch: 2, sampler: *tiny}
      hierarchical: {replicates: 2, batch: 2, sampler: *tiny}
      nowcast: {replicates: 2, batch: 2}
  renewal:
    end: 2020-11-08
    step_sds: [0.01, 0.05]
    sampler: *tiny
    exact_sampler: *tiny
    window_sampler: *tiny
    bootstrap: 20
    simulation: {data_sets: 2, batch: 2, stride: 7}
    sequential: {stride: 7}
  interventions:
    sampler: *tiny
    europe_sampler: *tiny
    bavaria: {view: {end: 2020-10-31}, sampler: *tiny}
    cutoffs: [2020-10-15]
    pooled: {view: {regions: [Austria, Germany], end: 2020-05-15}, sampler: *tiny}
    simulation: {replicates: 2, batch: 2, sampler: *tiny}
    discrete: {sweeps: 200}
    triangles:
      bavaria_onsets: {cutoffs: [2020-04-05]}
      germany_hospitalisations: {model: {longest_delay: 10, days: 21}}
      hus2011: {cutoffs: [2011-06-02]}
  outbreak_estimators: {branching_cases: 1000, branching_processes: 2, prevention_cases: 5000}
