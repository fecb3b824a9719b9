"""A model of one's own: an SEIR epidemic whose infectious period is estimated too."""

import pymc as pm

from epitide import parts


def build(data, latent_days=2.6, sensitivity=0.93):
    """`data` is what the study's own fit was given: its `constant_data`."""
    town = data.squeeze(["group", "contact_group"])
    with pm.Model(coords={"date": town.date.values, "survey": town.survey.values}) as model:
        r = parts.random_walk(
            "r", start=pm.LogNormal.dist(1, 0.3), volatility=pm.HalfNormal.dist(0.2), dims="date"
        )
        days = pm.LogNormal("infectious_days", 1, 0.15)
        seeds = pm.LogNormal("seeds", 3, 0.7)
        epidemic = parts.solve_seir(
            r / days, town.population, initial=seeds, latent_days=latent_days, infectious_days=days
        )

        ascertainment = pm.Beta("ascertainment", 2, 2, shape=town.sizes["period"])
        confirmed = ascertainment[town.period_of_week.values] * epidemic.removals
        spread = pm.Exponential("overdispersion", 0.1)
        parts.observe_counts("cases", town.cases, confirmed, "quasi_poisson", spread, dims="date")

        immune = town.survey_weight.values @ epidemic.removed / town.population.values
        tests, positives = town.tests.values, town.positives.values
        pm.Binomial("positives", tests, sensitivity * immune, observed=positives, dims="survey")
    return model
