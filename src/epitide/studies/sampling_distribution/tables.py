"""Which count distribution suits Geneva's cases? (Bouman et al. 2023, Figure 2A)"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr
from scipy import stats

from epitide.arrays import Array
from epitide.checks import criteria, scores
from epitide.checks.summaries import parameters, pooled, summarise
from epitide.models.families import specification
from epitide.models.seir import simulate as seir
from epitide.models.seir import tables as seir_tables
from epitide.models.seir.settings import Seir
from epitide.wording import counted
from epitide.workflow.claims.findings import ERRORS, Estimate, Findings
from epitide.workflow.claims.inputs import Inputs

_PRIOR_DRAWS = 100
_PUBLISHED = ("poisson", "quasi_poisson", "negative_binomial")


def comparison(inputs: Inputs) -> Findings:
    builders = {
        "cases": seir_tables.cases,
        "removed_share": seir_tables.removed_share,
        "serosurveys": seir_tables.serosurveys,
        "comparison": _comparison,
        "pointwise": _pointwise,
        "parameters": _parameters,
    }
    tables = inputs.tables(inputs.names(), builders)
    return Findings(tables, _claims(inputs, "ours", "") | _set_aside(inputs))


def authors(inputs: Inputs) -> Findings:
    """Under the model of their program."""
    table = inputs.each(inputs.names(), _comparison)
    return Findings({"authors_comparison": table}, _claims(inputs, "authors", "authors-"))


def prior(inputs: Inputs) -> Findings:
    table = _prior_predictive(inputs.fit("quasi_poisson"), inputs.seed)
    return Findings({"prior_predictive": table})


def _loo(fit: xr.DataTree) -> criteria.Loo:
    return criteria.loo(fit.log_likelihood["cases"].to_numpy()[..., 0])


def _score(draws: Array, observed: Array) -> float:
    return float(scores.interval_score(*scores.interval(draws), observed).mean())


def _comparison(fit: xr.DataTree) -> pd.DataFrame:
    draws, observed = (
        pooled(fit.posterior_predictive["cases"]),
        fit.observed_data["cases"].to_numpy(),
    )
    loo = _loo(fit)
    high = int((loo.pareto_k > criteria.RELIABLE_K).sum())
    row = {
        "coverage_50": scores.coverage(draws, observed, 0.5),
        "coverage_95": scores.coverage(draws, observed),
        "width_95": scores.width(draws),
        "interval_score": _score(draws, observed),
        "elpd_loo": loo.elpd.sum(),
        "elpd_error": criteria.total_error(loo.elpd),
        "p_loo": loo.p_loo.sum(),
        "high_pareto_k": high,
        "loo": f"unreliable in {counted(high, 'week')}" if high else "reliable",
    }
    return pd.DataFrame([row])


def _pointwise(fit: xr.DataTree) -> pd.DataFrame:
    loo, observed = _loo(fit), fit.observed_data["cases"][:, 0]
    pit = loo.pit(pooled(fit.posterior_predictive["cases"])[..., 0], observed.to_numpy())
    columns = {"elpd_loo": loo.elpd, "pareto_k": loo.pareto_k, "loo_pit": pit}
    return pd.DataFrame(
        {"date": observed.date, **columns, "reliable": ~(loo.pareto_k > criteria.RELIABLE_K)}
    )


def _parameters(fit: xr.DataTree) -> pd.DataFrame:
    posterior, spec = fit.posterior.to_dataset().squeeze("group"), specification(fit, Seir)
    if spec.counts == "quasi_poisson":
        posterior["theta"] = spec.least_dispersion + posterior.overdispersion
    elif spec.counts == "negative_binomial":
        posterior["phi"] = 1 / posterior.overdispersion
    return parameters(
        posterior, [name for name in ("ascertainment", "theta", "phi", "r0") if name in posterior]
    )


def _prior_predictive(fit: xr.DataTree, seed: int) -> pd.DataFrame:
    data, spec, rng = (
        fit.constant_data.to_dataset(),
        specification(fit, Seir),
        np.random.default_rng(seed),
    )
    drawn = [
        seir.observe(data, spec, seir.draw(data, spec, rng), rng)[0].cases
        for _ in range(_PRIOR_DRAWS)
    ]
    draws = xr.concat(drawn, "draw").expand_dims("chain")
    examples = {f"example_{index}": draws[0, index] for index in range(5)}
    return summarise(draws, observed=data.cases, **examples)


def _claims(inputs: Inputs, reading: str, prefix: str) -> dict[str, Estimate]:
    poisson, own, wide = names = [prefix + name for name in _PUBLISHED]
    if not set(names) <= set(inputs.names()):
        return {}
    draws = {name: inputs.fit(name).posterior_predictive["cases"].to_numpy() for name in names}
    observed = inputs.fit(own).observed_data["cases"].to_numpy()
    covered, weeks = Estimate.of_coverage(draws[own], observed, [own]), np.isfinite(observed).sum()
    lower, upper = stats.binomtest(round(covered.value * weeks), weeks).proportion_ci()
    claims = {
        "poisson_too_narrow": Estimate.of_coverage(draws[poisson], observed, [poisson]),
        "quasi_poisson_covers": replace(covered, lower=lower, upper=upper),
        "negative_binomial_too_wide": Estimate.of_statistic(
            lambda first, second: scores.width(first) / scores.width(second),
            [draws[wide], draws[own]],
            [wide, own],
        ),
        "quasi_poisson_best": _rival_over_own(inputs, names, lambda counts: counts),
    }
    return {f"{name}/{reading}": estimate for name, estimate in claims.items()}


def _rival_over_own(inputs: Inputs, names: list[str], scaled: Callable[[Array], Array]) -> Estimate:
    """The interval scores of fits in the published order, the quasi-Poisson being the second."""
    observed = scaled(inputs.fit(names[1]).observed_data["cases"].to_numpy())

    def ratio(*draws: Array) -> float:
        poisson, own, negative_binomial = (_score(each, observed) for each in draws)
        return min(poisson, negative_binomial) / own

    cases = [scaled(inputs.fit(name).posterior_predictive["cases"].to_numpy()) for name in names]
    return Estimate.of_statistic(ratio, cases, names)


def _set_aside(inputs: Inputs) -> dict[str, Estimate]:
    """Other ways to ask which distribution is best than the paper's."""
    if not set(names := list(_PUBLISHED)) <= set(inputs.names()):
        return {}
    poisson, own, negative_binomial = (_loo(inputs.fit(name)).elpd for name in names)
    gains = own - max(poisson, negative_binomial, key=np.sum)
    gain, error = gains.sum(), criteria.total_error(gains)
    note = f"The difference in log density has a standard error of {error:.1f} over the weeks."
    left_out = Estimate(
        gain, error=np.nan, fits=names, enough=abs(gain) > ERRORS * error, note=note
    )
    return {
        "quasi_poisson_best/log_scale": _rival_over_own(inputs, names, np.log1p),
        "quasi_poisson_best/left_out": left_out,
    }
