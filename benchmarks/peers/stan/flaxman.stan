// Deaths in several countries under a deterministic renewal equation, on one calendar.
data {
  int days, regions, measures, counts, seed_days;
  array[regions] int start;
  vector[regions] people, ifr;
  vector[days] generation_time;  // from lag 1
  matrix[days, days] delay;
  int settings;  // the distinct combinations of a region and its measures, each with one R
  array[regions, days] int setting;
  array[settings] int region;
  matrix[settings, measures] in_force;
  vector[settings] after_last;
  array[counts] int deaths, place;  // in the (day, region) matrix, column by column
  vector[2] effect_prior, ifr_factor_prior;
  real effect_shift, r0_mean, r0_sd_sd, regional_sd_sd, seed_mean_mean, size_sd;
}
transformed data {
  vector[days] reversed = reverse(generation_time);
}
parameters {
  real<lower=0> r0_sd;
  vector<lower=0>[regions] r0;
  real<lower=0> regional_sd;
  vector[regions] regional_effect;
  vector<lower=0>[measures] shifted_effect;
  real<lower=0> seed_mean;
  vector<lower=0>[regions] seed, ifr_factor;
  real<lower=0> phi;
}
model {
  vector[settings] r = r0[region] .* exp(in_force * (effect_shift - shifted_effect)
                                         - regional_effect[region] .* after_last);
  matrix[days, regions] infections = rep_matrix(0, days, regions);
  for (m in 1:regions) {
    int first = start[m];
    real susceptible = 1 - seed_days / people[m] * seed[m];
    for (t in first:(first + seed_days - 1)) {
      infections[t, m] = seed[m];
    }
    for (t in (first + seed_days):days) {
      real past = dot_product(infections[first:(t - 1), m], tail(reversed, t - first));
      infections[t, m] = susceptible * r[setting[m, t]] * past;
      susceptible = fma(-1 / people[m], infections[t, m], susceptible);
    }
  }

  r0_sd ~ normal(0, r0_sd_sd);
  r0 ~ normal(r0_mean, r0_sd);
  regional_sd ~ normal(0, regional_sd_sd);
  regional_effect ~ normal(0, regional_sd);
  shifted_effect ~ gamma(effect_prior[1], effect_prior[2]);
  seed_mean ~ exponential(1 / seed_mean_mean);
  seed ~ exponential(inv(seed_mean));
  ifr_factor ~ normal(ifr_factor_prior[1], ifr_factor_prior[2]);
  phi ~ normal(0, size_sd);
  deaths ~ neg_binomial_2(to_vector(diag_post_multiply(delay * infections, ifr .* ifr_factor))[place],
                          phi);
}
