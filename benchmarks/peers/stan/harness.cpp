// A C interface to a compiled Stan program: its log density, its gradient and Stan's own NUTS.
// The first two have the signature of Epitide's compiled models, so that one loop times both.

#include <stan/callbacks/logger.hpp>
#include <stan/io/json/json_data.hpp>
#include <stan/mcmc/hmc/nuts/adapt_dense_e_nuts.hpp>
#include <stan/mcmc/hmc/nuts/adapt_diag_e_nuts.hpp>
#include <stan/model/model_base.hpp>
#include <stan/services/util/create_rng.hpp>

#include <cstdint>
#include <iostream>
#include <sstream>

using Model = stan::model::model_base;
using Vector = Eigen::Map<Eigen::VectorXd>;

Model& new_model(stan::io::var_context& data, unsigned int seed, std::ostream* messages);

struct Tuning {
  int64_t seed, warmup, dense, learn_metric;
  double target_accept;
};

// Receives each iteration's position, leapfrog steps and divergence. Returns 0 to end the chain.
using Listener = int64_t (*)(const double*, int64_t, int64_t);

// Stan's sampling services with their default settings, except that the listener ends the chain.
template <template <class, class> class Nuts, class Metric>
void run_chain(const Model& model, const Tuning& tuning, const Eigen::VectorXd& start,
               const Metric& inverse_metric, Listener listener) {
  stan::callbacks::logger silent;
  stan::rng_t rng = stan::services::util::create_rng(tuning.seed, 1);
  Nuts<Model, stan::rng_t> nuts(model, rng);
  nuts.set_metric(inverse_metric);
  nuts.set_nominal_stepsize(1);
  nuts.set_max_depth(10);
  auto& step_size = nuts.get_stepsize_adaptation();
  step_size.set_mu(std::log(10.0));
  step_size.set_delta(tuning.target_accept);
  step_size.set_gamma(0.05);
  step_size.set_kappa(0.75);
  step_size.set_t0(10);
  nuts.set_window_params(tuning.learn_metric ? tuning.warmup : 0, 75, 50, 25, silent);
  nuts.engage_adaptation();
  nuts.z().q = start;
  nuts.init_stepsize(silent);

  stan::mcmc::sample draw(start, 0, 0);
  int64_t iteration = 0;
  do {
    if (iteration++ == tuning.warmup) nuts.disengage_adaptation();
    draw = nuts.transition(draw, silent);
  } while (listener(draw.cont_params().data(), nuts.n_leapfrog_, nuts.divergent_));
}

// No exception may cross into the caller. Returns 0 on success.
template <class Action>
int64_t guarded(Action action) {
  try {
    action();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "Stan: " << error.what() << std::endl;
    return 1;
  }
}

extern "C" {

Model* construct(const char* json) {
  Model* model = nullptr;
  guarded([&] {
    std::istringstream text(json);
    stan::json::json_data data(text);
    model = &new_model(data, 0, &std::cerr);
  });
  return model;
}

int64_t value(double* x, double*, double* logp, const Model* model) {
  *logp = NAN;
  return guarded([&] {
    Eigen::VectorXd position = Vector(x, model->num_params_r());
    *logp = model->log_prob_jacobian(position, nullptr);
  });
}

// Constant terms are dropped, as in sampling.
int64_t value_and_gradient(double* x, double* gradient, double* logp, const Model* model) {
  *logp = NAN;
  return guarded([&] {
    stan::math::nested_rev_autodiff tape;
    Eigen::Matrix<stan::math::var, -1, 1> position = Vector(x, model->num_params_r());
    stan::math::var density = model->log_prob_propto_jacobian(position, nullptr);
    density.grad();
    *logp = density.val();
    Vector(gradient, position.size()) = position.adj();
  });
}

int64_t sample(const Model* model, const Tuning* tuning, double* x, double* inverse_metric,
               Listener listener) {
  return guarded([&] {
    const auto size = model->num_params_r();
    const Eigen::VectorXd start = Vector(x, size);
    const Eigen::MatrixXd dense = Eigen::Map<Eigen::MatrixXd>(inverse_metric, size, size);
    if (tuning->dense) {
      run_chain<stan::mcmc::adapt_dense_e_nuts>(*model, *tuning, start, dense, listener);
    } else {
      const Eigen::VectorXd diagonal = dense.diagonal();
      run_chain<stan::mcmc::adapt_diag_e_nuts>(*model, *tuning, start, diagonal, listener);
    }
  });
}
}
