// SEIR in one group, with spline transmission and quasi-Poisson cases. Time is in weeks.
// R follows from the other compartments, so it is not solved for.
functions {
  // Scalars put far fewer nodes on the autodiff stack than short vectors do.
  vector heun(vector force, real seed, data real people, data real onset_rate,
              data real recovery_rate, int weeks, int steps) {
    vector[weeks + 1] removed;
    real S = people - seed;
    real E = 0;
    real I = seed;
    int node = 1;
    removed[1] = 0;
    for (week in 1:weeks) {
      for (k in 1:steps) {
        real infected = force[node] * S * I;
        real onsets = onset_rate * E;
        real S1 = S - infected;
        real E1 = E + infected - onsets;
        real I1 = fma(1 - recovery_rate, I, onsets);
        node += 1;
        infected = force[node] * S1 * I1;
        onsets = onset_rate * E1;
        S = 0.5 * (S + S1 - infected);
        E = 0.5 * (E + E1 + infected - onsets);
        I = 0.5 * (I + fma(1 - recovery_rate, I1, onsets));
      }
      removed[week + 1] = people - S - E - I;
    }
    return removed;
  }

  vector slope(real t, vector y, vector cubic, data real onset_rate, data real recovery_rate) {
    real infected = fma(fma(fma(cubic[4], t, cubic[3]), t, cubic[2]), t, cubic[1]) * y[1] * y[3];
    real onsets = onset_rate * y[2];
    return [-infected, infected - onsets, fma(-recovery_rate, y[3], onsets)]';
  }

  // One solve between two knots has sensitivities to four coefficients, not to all of them.
  vector adaptive(vector cubics, real seed, data real people, data real onset_rate,
                  data real recovery_rate, array[] int piece_weeks, int solver,
                  data real tolerance) {
    vector[sum(piece_weeks) + 1] removed;
    vector[3] y = [people - seed, 0, seed]';
    int week = 1;
    removed[1] = 0;
    for (piece in 1:size(piece_weeks)) {
      int n = piece_weeks[piece];
      vector[4] cubic = segment(cubics, 4 * piece - 3, 4);
      array[n] vector[3] path;
      if (solver == 1) {
        path = ode_rk45_tol(slope, y, 0.0, linspaced_array(n, 1, n), tolerance, tolerance,
                            100000, cubic, onset_rate, recovery_rate);
      } else {
        path = ode_ckrk_tol(slope, y, 0.0, linspaced_array(n, 1, n), tolerance, tolerance,
                            100000, cubic, onset_rate, recovery_rate);
      }
      for (k in 1:n) {
        removed[week + k] = people - sum(path[k]);
      }
      week += n;
      y = path[n];
    }
    return removed;
  }
}
data {
  int weeks, steps, splines, pieces, periods, surveys;
  int<lower=0, upper=2> solver;  // Heun, Dormand-Prince or Cash-Karp
  real tolerance;
  real people, contact_rate, onset_rate, recovery_rate, r0_per_rho, sensitivity, specificity;
  matrix[weeks * steps + 1, splines] to_nodes;
  matrix[4 * pieces, splines] to_cubics;
  array[pieces] int piece_weeks;
  array[weeks] int cases, period;
  array[surveys] int tests, positives;
  matrix[surveys, weeks] survey_weight;
  vector[2] r0_prior, coefficient_prior, extra_infectious_prior, ascertainment_prior;
  real overdispersion_mean;
}
transformed data {
  matrix[weeks * steps + 1, splines] step_force = contact_rate / steps * to_nodes;
  matrix[4 * pieces, splines] cubic_force = contact_rate * to_cubics;
}
parameters {
  real<lower=0> r0;
  vector<lower=0>[splines - 1] coefficient;
  real<lower=0> extra_infectious;
  vector<lower=0, upper=1>[periods] ascertainment;
  real<lower=0> overdispersion;
}
model {
  vector[splines] rho = append_row(r0 / r0_per_rho, coefficient);
  vector[weeks + 1] removed;
  // Arguments have names because the optimiser inlines, and would repeat an expression at each use.
  real seed = 1 + extra_infectious;
  if (solver == 0) {
    vector[weeks * steps + 1] force = step_force * rho;
    removed = heun(force, seed, people, onset_rate / steps, recovery_rate / steps, weeks, steps);
  } else {
    vector[4 * pieces] cubics = cubic_force * rho;
    removed = adaptive(cubics, seed, people, onset_rate, recovery_rate, piece_weeks, solver,
                       tolerance);
  }
  vector[weeks] expected = ascertainment[period] .* (tail(removed, weeks) - head(removed, weeks));
  vector[surveys] share = survey_weight * tail(removed, weeks) / people;

  r0 ~ gamma(r0_prior[1], r0_prior[2]);
  coefficient ~ gamma(coefficient_prior[1], coefficient_prior[2]);
  extra_infectious ~ gamma(extra_infectious_prior[1], extra_infectious_prior[2]);
  ascertainment ~ beta(ascertainment_prior[1], ascertainment_prior[2]);
  overdispersion ~ exponential(1 / overdispersion_mean);
  cases ~ neg_binomial(expected / overdispersion, inv(overdispersion));
  positives ~ binomial(tests, 1 - specificity + (sensitivity + specificity - 1) * share);
}
