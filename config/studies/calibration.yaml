title: Calibration and sensitivity
question: >-
  Can the intervals be trusted? To find out, we draw a truth from a model's prior, simulate data
  from it with separate code, fit the model, and note where the truth falls among 99 posterior
  draws: its rank. If model, gradient and sampler are all right, the truth is just one more draw,
  so every rank is equally likely. Too many extreme ranks mean intervals that are too narrow, and
  a tilt means bias. To show that the check can fail, a Poisson model is also fitted to counts
  that are too noisy for it.

figures:
  ecdf_differences:
    caption: >-
      Each line is one quantity. Its height at, say, 0.3 is the share of replicates whose truth
      ranked in the lowest 30%, minus 0.3, so a perfect model lies flat at zero. Chance alone
      keeps all of a model's lines inside the grey band 99 times in 100. A hump or a dip means
      bias; a line that starts high and ends low means overconfidence, as in the negative control.
    alt: >-
      One panel for each model, with lines inside a grey band except for the negative control.
    simulated: true
  coverage:
    caption: >-
      How often the 50%, 80% and 95% intervals held the truth. The mean should be near the dotted
      line; single quantities scatter around it by chance.
    alt: Coverage of three interval levels, in a row for each model.
    simulated: true
  fixed_truth:
    caption: >-
      The paper's simulation of Table S6, repeated under the paper's priors. With one fixed truth,
      coverage need not be 95%. Bias and RMSE are largest in the first and last weeks, where few
      cases leave ρ to the prior.
    alt: Bias, RMSE and coverage of relative transmission over 45 weeks.
    simulated: true

tables:
  overview:
    caption: >-
      Each model's verdict, from simulated data. The p-value is the smallest over its quantities,
      corrected for their number. The last two columns are the smallest bias (in posterior sds)
      and the smallest factor of overconfidence that this many replicates would find four times in
      five.
    show: true
  sensitive:
    caption: >-
      The quantities of the headline fits that move when the priors are made slightly stronger or
      weaker (power-scaling; a score above 0.05). If the likelihood moves them too, prior and data
      pull different ways.
    show: true
  ranks:
    caption: Every replicate's truth, rank and intervals.
  uniformity:
    caption: The corrected p-value of each quantity.
  ecdf:
    caption: ECDF differences and their simultaneous band.
  coverage:
    caption: Coverage with binomial intervals.
  bias:
    caption: Bias and RMSE under the prior.
  fixed_truth:
    caption: Bias, RMSE and coverage at the truth of Table S6.
  sensitivity:
    caption: Power-scaling scores of every quantity.

caveats:
  - >-
    Calibration uses narrower priors than the papers', for both simulation and fit, and redraws
    data sets whose total count is implausible. It tests the code and the sampler in that region,
    not whether a model suits real data.
  - >-
    Replicates that did not converge are ranked like the rest, and those that failed are counted.
    None is dropped to improve a result.
  - Passing means that no fault larger than the detectable ones was found.
  - >-
    Power-scaling covers the priors that the config states. It leaves out the random walks' own
    densities and the first week's log beta.

claims:
  seir_calibrated:
    statement: SEIR with splines gives uniform ranks (lowest corrected p-value).
    source: Epitide
    rule: above 0.01
    evidence: ecdf_differences
    data: simulated
  seeiir_calibrated:
    statement: MBM gives uniform ranks (lowest corrected p-value).
    source: Epitide
    rule: above 0.01
    evidence: ecdf_differences
    data: simulated
  control_flagged:
    statement: >-
      The check catches Poisson fitted to noisier counts (lowest corrected p-value).
    source: Epitide
    rule: below 0.01
    evidence: ecdf_differences
    data: simulated
  ascertainment_unbiased:
    statement: >-
      Over repeats of Table S6, ascertainment has no bias to speak of (largest relative size).
    source: Bouman et al. 2023, Results
    rule: below 0.1
    evidence: fixed_truth
    data: simulated
