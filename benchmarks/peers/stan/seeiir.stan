// SEEIIR with a weekly random walk for each age group, fitted to deaths. Time is in days.
functions {
  // Daily Heun steps, in scalars, which need no allocation. R is not solved for.
  matrix daily_infections(matrix beta, array[] int row_of_day, matrix mixing, real share,
                          data vector people, data real tau, data real gamma) {
    int days = size(row_of_day);
    int groups = rows(people);
    matrix[days, groups] infections;
    array[groups] real S, E1, E2, I1, I2;  // at the start of the day
    array[groups] real s, e1, e2, i1, i2;  // Euler's prediction for its end
    array[groups] real infectious;
    for (a in 1:groups) {
      E1[a] = share * people[a];
      S[a] = people[a] - E1[a];
      E2[a] = 0;
      I1[a] = 0;
      I2[a] = 0;
    }
    for (t in 1:days) {
      for (a in 1:groups) {
        infectious[a] = I1[a] + I2[a];
      }
      for (a in 1:groups) {
        real met = mixing[a, 1] * infectious[1];
        for (b in 2:groups) {
          met = fma(mixing[a, b], infectious[b], met);
        }
        real infected = beta[row_of_day[t], a] * met * S[a];
        s[a] = S[a] - infected;
        e1[a] = fma(1 - tau, E1[a], infected);
        e2[a] = fma(tau, E1[a] - E2[a], E2[a]);
        i1[a] = fma(1 - gamma, I1[a], tau * E2[a]);
        i2[a] = fma(gamma, I1[a] - I2[a], I2[a]);
      }
      for (a in 1:groups) {
        infectious[a] = i1[a] + i2[a];
      }
      for (a in 1:groups) {
        real met = mixing[a, 1] * infectious[1];
        for (b in 2:groups) {
          met = fma(mixing[a, b], infectious[b], met);
        }
        real infected = beta[row_of_day[t], a] * met * s[a];
        infections[t, a] = 0.5 * tau * (E2[a] + e2[a]);
        S[a] = 0.5 * (S[a] + s[a] - infected);
        E1[a] = 0.5 * (E1[a] + fma(1 - tau, e1[a], infected));
        E2[a] = 0.5 * (E2[a] + fma(tau, e1[a] - e2[a], e2[a]));
        I1[a] = 0.5 * (I1[a] + fma(1 - gamma, i1[a], tau * e2[a]));
        I2[a] = 0.5 * (I2[a] + fma(gamma, i1[a] - i2[a], i2[a]));
      }
    }
    return infections;
  }
}
data {
  int days, weeks, groups;
  real onset_rate, recovery_rate, contact_sd;
  vector[groups] people, ifr;
  matrix[groups, groups] contact_factor;
  array[days] int row_of_day;  // of beta: the first day's, then each week's
  matrix[days - 1, days] delay;  // to deaths from day 2 on
  array[groups, days - 1] int deaths;
  vector[2] first_day_prior, first_week_prior, initial_share_prior;
  real volatility_sd, overdispersion_mean;
}
transformed data {
  array[groups * (days - 1)] int all_deaths = to_array_1d(deaths);
}
parameters {
  row_vector[groups] first_day;
  matrix[weeks, groups] log_beta;  // centred, since the data pin it
  vector<lower=0>[groups] volatility;
  vector[groups * (groups + 1) %/% 2] contact_noise;
  real<lower=0, upper=1> initial_share;
  real<lower=0> overdispersion;
}
model {
  matrix[groups, groups] factor = contact_factor;
  int pair = 0;
  for (a in 1:groups) {
    for (b in 1:a) {
      pair += 1;
      factor[a, b] = contact_factor[a, b] * (1 + contact_sd * contact_noise[pair]);
    }
  }
  matrix[groups, groups] mixing = tcrossprod(factor) ./ (people * people');
  // Beta has a name because the optimiser inlines, and would repeat an expression at each use.
  matrix[weeks + 1, groups] beta = exp(append_row(first_day, log_beta));
  matrix[days, groups] infections = daily_infections(beta, row_of_day, mixing, initial_share,
                                                     people, onset_rate, recovery_rate);

  first_day ~ normal(first_day_prior[1], first_day_prior[2]);
  log_beta[1] ~ normal(first_week_prior[1], first_week_prior[2]);
  for (a in 1:groups) {
    log_beta[2:weeks, a] ~ normal(log_beta[1:(weeks - 1), a], volatility[a]);
  }
  volatility ~ normal(0, volatility_sd);
  contact_noise ~ std_normal();
  initial_share ~ beta(initial_share_prior[1], initial_share_prior[2]);
  overdispersion ~ exponential(1 / overdispersion_mean);
  matrix[days - 1, groups] sizes = diag_post_multiply(delay * infections, ifr / overdispersion);
  all_deaths ~ neg_binomial(to_vector(sizes), inv(overdispersion));
}
