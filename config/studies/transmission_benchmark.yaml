# The rules of this study are in workflow/rules/transmission_benchmark.smk.

title: Time processes and solvers
paper: Bouman et al. 2023
question: >-
  Transmission can change as a random walk, a spline or a Gaussian process, and the equations can
  be solved in five ways. Which choices recover a known truth, and at what cost? Every cell of the
  grid fits the authors' simulated epidemic, with a fixed number of iterations.

settings:
  model: {sensitivity: 1} # the authors simulate a perfect test
  sampler: {draws: 250, target_accept: 0.98}
  knot_sets: # Table 1
    1: {first_knot: 4, spacing: 4}
    2: {first_knot: 8, spacing: 8}
    3: {first_knot: 12, spacing: 12}
    4: {first_knot: 6, spacing: 4}
    5: {first_knot: 6, spacing: 8}
  grids: # each line is every combination; by default trapezoidal, knot set 1 and a warm-up of 300
    - {processes: [brownian, spline, gp], warmups: [300, 500]}
    - {processes: [spline], solvers: [rk45, ckrk], tolerances: [1.0e-4, 1.0e-5, 1.0e-6]}
    - {processes: [spline], solvers: [adams, bdf], tolerances: [1.0e-4]}
    - {processes: [spline], knots: [2, 3]}
    - {processes: [gp], bases: [10], boundaries: [0.8, 1.2]}
  repeated: # the cells whose speeds a claim compares, and their seeds beside the stored fit's
    - {processes: [brownian], seeds: 47}
    - {processes: [spline], knots: [3], seeds: 47}
    - {processes: [spline, gp], seeds: 11}
    - {processes: [spline], solvers: [ckrk], tolerances: [1.0e-4, 1.0e-5, 1.0e-6], seeds: 11}
  forecasts: {processes: [brownian, spline, gp], cutoffs: [25, 34], weeks: 4}

scales: # what each changes in the settings
  paper:
    sampler: {chains: 8, draws: 250, thin: 1, target_accept: 0.98, time_limit: 3600}
    grids:
      - processes: [brownian, spline, gp]
        solvers: [trapezoidal, rk45, ckrk, adams, bdf]
        tolerances: [1.0e-4, 1.0e-5, 1.0e-6]
        warmups: [300, 500]
      - {processes: [spline], knots: [1, 2, 3, 4, 5]}
      - {processes: [gp], bases: [10, 20, 30, 40], boundaries: [0.8, 1, 1.2, 1.5, 2, 3, 5, 10]}
    longer: # the cells that the claims compare; not thinned, which would cap their ESS
      - processes: [brownian, spline, gp]
        warmups: [300, 500]
        sampler: &longer {draws: 3000, target_accept: 0.995, retry: true}
      - {processes: [spline], knots: [3], sampler: *longer}
      - {processes: [spline], solvers: [ckrk], tolerances: [1.0e-4, 1.0e-5, 1.0e-6], sampler: *longer}
      - {processes: [brownian], solvers: [bdf], tolerances: [1.0e-6], sampler: {draws: 750}}
    forecasts: {cutoffs: [22, 25, 28, 31, 34, 37, 40]}
  test:
    sampler: {chains: 2, warmup: 30, draws: 20, thin: 1, target_accept: 0.6, retry: false}
    grids:
      - {processes: [brownian, spline, gp], warmups: [30]}
      - {processes: [spline], solvers: [ckrk], warmups: [30]}
      - {processes: [gp], boundaries: [0.8], warmups: [30]}
    repeated: [{processes: [spline], warmups: [30], seeds: 1}]
    longer: [{processes: [gp], warmups: [30], sampler: {thin: 2}}]
    forecasts: {cutoffs: [25]}

answers:
  - says: >-
      A spline and a random walk both recover simulated transmission, and the solver changes speed
      {solver_matters}-fold.
    rests_on: [spline_recovers_rho, brownian_recovers_rho]
  - says: A Gaussian process recovers it too, with an RMSE of {gp_recovers_rho}.
  - says: >-
      In simulation, the spline is not the most accurate: its best rival has {spline_most_accurate}
      times its error.
    when: differs
  - says: >-
      With coarse knots, the spline gives {spline_faster_than_brownian} times the random walk's
      effective samples a second.
  - says: >-
      The random walk's forecasts have {brownian_forecasts_better} times the error (CRPS) of the
      spline's.

key_figure: transmission
figures:
  fits:
    caption: >-
      Weekly cases over each time process's predictive bands, with the trapezoidal solver. The
      three should be hard to tell apart.
    alt: Three panels of two simulated waves with predictive bands.
    paper: Bouman et al. 2023, Figure 2B
    simulated: true
  transmission:
    caption: >-
      Relative transmission against its true path. Look at the first and last weeks, where few cases
      leave it to the prior. About three quarters of each squared error comes from the first three
      weeks, where the authors' epidemic also starts a week later than the model's.
    alt: Three panels of estimated transmission, with the truth dashed.
    paper: Bouman et al. 2023, Figure 2C
    simulated: true
  ascertainment:
    caption: >-
      Ascertainment before week 20 (period 1) and from then on, with 50% and 95% intervals, against
      its true value. The choice of time process hardly moves it.
    alt: Intervals for two ratios under three time processes.
    paper: Bouman et al. 2023, Figure 2D
    simulated: true
  efficiency:
    caption: >-
      Every cell's accuracy and sharpness against its speed. The lower right is best, but a narrow
      interval can miss the truth, as with knot set 3. Any hollow dots did not converge. Speed is
      the lowest bulk ESS of the weekly ρ, over the CPU time of all the fit's gradients.
    alt: >-
      Two scatter plots of error and interval width against effective samples a second.
    paper: Bouman et al. 2023, Figures 2E and 2F
    simulated: true
  solvers:
    caption: >-
      Each solver and tolerance. For one time process, speed should differ and the answers should
      not. Any hollow marks did not converge.
    alt: Speed, error and interval width in a row for each solver and tolerance.
    paper: Bouman et al. 2023, Figures S1, S2 and S4
    simulated: true
  tuning:
    caption: >-
      The knot sets of the paper's Table 1, and the Gaussian process's basis. Sets 1, 2 and 3 have
      knots 4, 8 and 12 weeks apart: coarser ones are faster and give narrower intervals, which
      hold the truth in fewer weeks (coverage). Epitide refuses a boundary of 1 or less, which
      does not cover the data; the paper ran those too.
    alt: Speed, error, width and coverage by knot set, and by boundary factor and basis size.
    paper: Bouman et al. 2023, Figure S3 and Table 1
    simulated: true
  forecasts:
    caption: >-
      Forecasts of the four weeks after each cut-off, on a logarithmic scale. A spline falls back
      on its prior past the data; a random walk stays where it was.
    alt: >-
      Forecast bands from several cut-offs over the later counts, for three time processes.
    simulated: true

explorers:
  grid:
    title: the grid by process, solver and tolerance
    caption: >-
      A mark for each cell, with those that the menus leave out in grey. Hollow marks did not
      converge. Point at one for its values.
    tables: [cells]
    simulated: true

tables:
  cells:
    caption: >-
      One row for each cell. ESS per second is ESS per gradient, a mean over the seeds, divided by
      the seconds of a gradient, timed for all cells in turns. That leaves out the sampler's own
      work. The errors are standard errors, those of ESS and cost relative.
    show: true
  convergence:
    caption: How many cells meet this scale's criteria in the paper's numbers of iterations.
    show: true
  longer_chains:
    caption: >-
      The cells that the claims compare, with several times the paper's draws, and the
      columns of the table of cells. Only the paper scale fits them.
  solver_accuracy:
    caption: >-
      Each cell's draws reweighted to a solve at tolerance 1e-10. A solver is accurate enough if
      reweighting is reliable and moves rho by a small part of its posterior sd. Pareto k means
      nothing where the log ratios barely vary.
    show: true
  forecast_scores:
    caption: Mean CRPS of log cases (lower is better) and 95% coverage of each forecast.
    show: true
  cases:
    caption: Predictive intervals of weekly cases.
  rho:
    caption: Rho in the middle of each week, and its truth.
  ascertainment:
    caption: Ascertainment and its truth.
  forecasts:
    caption: Every forecast, with its score.
  grid_cells:
    caption: >-
      The table of cells, before longer chains replace a cell's ESS per gradient among its converged
      fits.
  solver_cells:
    caption: >-
      The cells with the first knot set and the usual basis. They are timed among themselves, so
      their seconds may differ from those in the table of cells.
  tuning_cells:
    caption: >-
      The splines and Gaussian processes with the trapezoidal rule and the short warm-up, also
      timed among themselves.

caveats:
  - >-
    All data here are simulated, from a spline with the first knot set, which favours that spline.
  - >-
    Speed rankings belong to an implementation. Here gradients come from adjoints, whose cost
    barely grows with the number of parameters, and the sampler works in coordinates fitted to
    each posterior. Adams and BDF solve the equations, and a one-step adjoint along their steps gives
    their gradient. The paper's gradients come from Stan's forward sensitivities.
  - >-
    The random walk's intervals, which the paper calls both wider and narrower than the spline's,
    are in the width column.
  - >-
    Our speed ratios between time processes compare trapezoidal cells. The paper averages each
    rival's implementations, and solves splines and Gaussian processes by Cash-Karp. Its factor of
    1,000 is for the random walk under Adams, which only the paper scale runs, so the quick scale's
    smaller factor is no disagreement.
  - >-
    The spline of knot set 3, which the speed claims use, holds the truth in only about half the
    weeks. With knot set 1, the random walk is faster than the spline, and as accurate.
    Which of the two is faster with knot set 3 depends on the sampler: the spline under the paper's
    settings, and the walk in the longer chains. More seeds would not decide that claim.
  - >-
    Unlike the paper, we find first-wave ascertainment slightly low, the Gaussian process's
    intervals about half as wide as the spline's, and the same RMSE of rho under every solver. The
    Gaussian process's log link is our choice; the paper gives none.
  - >-
    A cell is never retried. One that misses the convergence criteria is a result. Accuracy is
    judged by fits that converged. Where over a tenth of the fits behind a ratio of speeds did not,
    its verdict must hold both with them and without. At the paper scale, a cell's longer chains are
    its converged fit. They spend a smaller share on warm-up. All but the BDF one take smaller steps
    and may be retried, so among converged fits BDF is compared with a more careful sampler than its
    own, which flatters it.

claims:
  brownian_recovers_rho:
    statement: A random walk recovers the true course of transmission.
    measure: RMSE of its median
    source: Bouman et al. 2023, Figures 2E and S1-S4
    kind: direction
    rule: below 0.05
    evidence: transmission
    data: simulated
  spline_recovers_rho:
    statement: A spline recovers the true course of transmission.
    measure: RMSE of its median
    source: Bouman et al. 2023, Figures 2E and S1-S4
    kind: direction
    rule: below 0.05
    evidence: transmission
    data: simulated
  gp_recovers_rho:
    statement: An approximate Gaussian process recovers the true course of transmission.
    measure: RMSE of its median
    source: Bouman et al. 2023, Figures 2E and S1-S4
    kind: direction
    rule: below 0.05
    evidence: transmission
    data: simulated
  spline_most_accurate:
    statement: The spline is the most accurate of the three.
    measure: RMSE, best rival's / its own
    source: Bouman et al. 2023, Results
    kind: direction
    rule: above 1
    evidence: efficiency
    data: simulated
  spline_faster_than_brownian:
    statement: With knot set 3, a spline samples faster than the random walk.
    measure: ESS a second, spline / walk
    source: Bouman et al. 2023, Results
    published: 4
    kind: direction
    rule: above 1
    evidence: efficiency
    data: simulated
  spline_faster_than_gp:
    statement: With knot set 3, a spline samples faster than the Gaussian process.
    measure: ESS a second, spline / GP
    source: Bouman et al. 2023, Results
    published: 10
    kind: direction
    rule: above 1
    evidence: efficiency
    data: simulated
  solver_matters:
    statement: The choice of solver changes speed by an order of magnitude or more.
    measure: ESS a second, best / worst
    source: Bouman et al. 2023, Figure S1
    published: 1000
    kind: direction
    rule: above 10
    evidence: solvers
    data: simulated
  ckrk_faster_for_splines:
    statement: >-
      For splines, Cash-Karp is faster than the trapezoidal rule, on average over its tolerances.
    measure: ESS a second, Cash-Karp / trap.
    source: Bouman et al. 2023, Results
    published: 1.25
    kind: direction
    rule: above 1
    evidence: solvers
    data: simulated
  short_warmup_suffices:
    statement: A warm-up of 300 iterations is as accurate as one of 500.
    measure: ratio of median RMSE
    source: Bouman et al. 2023, Results
    kind: direction
    rule: below 1.1
    evidence: solvers
    data: simulated
  brownian_forecasts_better:
    statement: Random walks make better forecasts than splines.
    measure: ratio of CRPS
    source: Bouman et al. 2023, Discussion; advice that the paper does not test
    kind: ours
    rule: below 1
    evidence: forecast_scores
    data: simulated
