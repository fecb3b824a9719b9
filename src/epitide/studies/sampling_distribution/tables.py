"""Which count distribution suits Geneva's cases? (Bouman et al. 2023, Figure 2A)"""

import numpy as np
import pandas as pd
import xarray as xr

from epitide.arrays import Array
from epitide.checks import criteria, scores
from epitide.checks.summaries import parameters, pooled, summarise
from epitide.claims.findings import Estimate, Findings
from epitide.claims.inputs import Inputs
from epitide.models.families import specification
from epitide.models.seir import simulate as seir
from epitide.models.seir import tables as seir_tables
from epitide.reader.wording import counted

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
    return Findings(tables, _claims(inputs) if set(_PUBLISHED) <= set(inputs.names()) else {})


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
    posterior, counts = fit.posterior.to_dataset().squeeze("group"), specification(fit).counts
    if counts == "quasi_poisson":
        posterior["theta"] = 1 + posterior.overdispersion
    elif counts == "negative_binomial":
        posterior["phi"] = 1 / posterior.overdispersion
    return parameters(
        posterior, [name for name in ("ascertainment", "theta", "phi", "r0") if name in posterior]
    )


def _prior_predictive(fit: xr.DataTree, seed: int) -> pd.DataFrame:
    data, spec, rng = (
        fit.constant_data.to_dataset(),
        specification(fit),
        np.random.default_rng(seed),
    )
    drawn = [
        seir.observe(data, spec, seir.draw(data, spec, rng), rng)[0].cases
        for _ in range(_PRIOR_DRAWS)
    ]
    draws = xr.concat(drawn, "draw").expand_dims("chain")
    examples = {f"example_{index}": draws[0, index] for index in range(5)}
    return summarise(draws, observed=data.cases, **examples)


def _claims(inputs: Inputs) -> dict[str, Estimate]:
    draws = {name: inputs.fit(name).posterior_predictive["cases"].to_numpy() for name in _PUBLISHED}
    observed = inputs.fit("poisson").observed_data["cases"].to_numpy()

    def rival_over_own(poisson: Array, own: Array, negative_binomial: Array) -> float:
        return min(_score(poisson, observed), _score(negative_binomial, observed)) / _score(
            own, observed
        )

    pair = ["negative_binomial", "quasi_poisson"]
    return {
        "poisson_too_narrow": Estimate.of_coverage(draws["poisson"], observed, ["poisson"]),
        "quasi_poisson_covers": Estimate.of_coverage(
            draws["quasi_poisson"], observed, ["quasi_poisson"]
        ),
        "negative_binomial_too_wide": Estimate.of_statistic(
            lambda wide, own: scores.width(wide) / scores.width(own),
            [draws[name] for name in pair],
            pair,
        ),
        "quasi_poisson_best": Estimate.of_statistic(rival_over_own, [*draws.values()], _PUBLISHED),
    }
