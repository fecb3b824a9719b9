"""Small simulated data sets for each model family, and numerical derivatives."""

from dataclasses import replace
from functools import cache

import numpy as np
import xarray as xr

from epitide import parts
from epitide.datasets.simulated import simulated_tables
from epitide.inference.density import Density
from epitide.inference.groups import groups_of
from epitide.models.flaxman.settings import Flaxman
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical_extended.settings import HierarchicalExtended
from epitide.models.monitor.settings import Monitor
from epitide.models.nowcast.settings import Nowcast, NowcastAdaptive
from epitide.models.renewal.settings import Renewal
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seir.settings import Seir
from epitide.models.view import View
from epitide.parts.composition.run import Run
from epitide.studies.model_expansion.settings import VARIANTS
from epitide.workflow.settings import load_settings

SETTINGS = load_settings({})
STREAMS = SETTINGS.interventions.simulation.model["streams"]
HIERARCHICAL = Hierarchical(streams=STREAMS, measures=["closure", "masks", "distancing"])
RAW_RENEWAL = Renewal(method="nuts", **SETTINGS.renewal.raw_model)
SEPTEMBER = {"start": "2020-09-01", "end": "2020-09-28"}
_CALIBRATED = SETTINGS.calibration.models["hierarchical_extended"]  # one compilation serves both
EXTENDED, TWO_COUNTRIES = HierarchicalExtended(**_CALIBRATED.model), _CALIBRATED.view.model_dump()
AUTHORS_SPLINE = Seir(**SETTINGS.age_stratified.authors)
AUTHORS_GP = AUTHORS_SPLINE.updated(SETTINGS.transmission_benchmark.authors.gp)
SEEIIR_PROGRAMS = Seeiir(walks="exchangeable", **VARIANTS["program"], **VARIANTS["xgp"])

CASES = {
    "seir_spline": ("simulated_unstratified", Seir(), {}),
    "seir_three_groups": ("simulated_stratified", Seir(), {}),
    "seir_brownian": ("simulated_unstratified", Seir(process="brownian"), {}),
    "seir_gp": ("simulated_unstratified", Seir(process="gp"), {}),
    "seir_logistic_gp": ("simulated_unstratified", AUTHORS_GP, {}),
    "seeiir": ("greece", Seeiir(), {"end": "2020-11-08"}),
    "seeiir_exchangeable": ("greece", Seeiir(walks="exchangeable"), {"end": "2020-11-08"}),
    "seeiir_programs": ("greece", SEEIIR_PROGRAMS, {"end": "2020-11-08"}),
    "renewal": ("switzerland", RAW_RENEWAL, SEPTEMBER),
    "monitor": ("switzerland", Monitor(delay=Renewal().delay), SEPTEMBER),
    "flaxman": ("europe", Flaxman(), {"regions": ["Austria", "Belgium", "Denmark"]}),
    "hierarchical": ("simulated_streams", HIERARCHICAL, {}),
    "hierarchical_extended": ("europe_npi", EXTENDED, TWO_COUNTRIES),
    "nowcast_adaptive": ("bavaria_onsets", NowcastAdaptive(days=28, longest_delay=7), {}),
    "nowcast": ("bavaria_onsets", Nowcast(days=28, longest_delay=7), {}),
}


@cache
def _tables(name):
    return simulated_tables(name, SETTINGS.data_sets[name])


def tables(name):
    return {key: table.copy() for key, table in _tables(name).items()}


def assembled(source, spec, **view):
    given = tables(source) if isinstance(source, str) else source
    return spec.preset.assemble(given, View(**view))


def case(name):
    source, spec, view = CASES[name]
    return assembled(source, spec, **view), spec


def built(data, spec):
    return spec.preset.build(data)


def slope(function, x, direction, step=1e-4):
    """The derivative along a direction, by a central difference of fourth order."""
    near, far = (
        function(x + k * step * direction) - function(x - k * step * direction) for k in (1, 2)
    )
    return (8 * near - far) / (12 * step)


def near_start(density, seed=0, spread=0.05):
    return density.start + spread * np.random.default_rng(seed).standard_normal(len(density.start))


def at(density, x):
    return {key: value[0] for key, value in density.expand(x[None]).items()}


def natural(density, x):
    return {name: value for (group, name), value in at(density, x).items() if group == "posterior"}


def log_jacobian(density, x, values):
    """Of the map from the sampler's coordinates to `values(posterior)`, by finite differences."""
    steps = 1e-5 * np.eye(len(x))
    up, down = (
        {k[1]: v for k, v in density.expand(x + s).items() if k[0] == "posterior"}
        for s in (steps, -steps)
    )
    rows = [
        np.column_stack([each.reshape(len(x), -1) for each in values(side)]) for side in (up, down)
    ]
    return np.linalg.slogdet((rows[0] - rows[1]) / 2e-5).logabsdet


class Interpreted(Density):
    """Stored quantities without a compilation."""

    _value_and_gradient = for_nutpie = None


def forms_agree(model):
    """At a point of a composition's PyMC form, its NumPy form has the same R, infections and
    likelihood. Returns that point as a posterior."""
    density = Interpreted(model.graph())
    groups = groups_of(density, near_start(density)[None, None], 0)
    stated = {name: each.to_numpy()[0, 0][..., None] for name, each in groups["posterior"].items()}
    run = Run(**model.timeline.as_arguments(), rng=np.random.default_rng(0), stated=stated)
    process, fitted = model.infections, stated["infections"].reshape(run.days, -1, 1)
    epidemic = process.simulate(run.named(process.prefix), run.factor(model.transmission))
    np.testing.assert_allclose(epidemic.r[run.first_r :].ravel(), stated["r"].ravel(), rtol=1e-5)
    if not isinstance(process, parts.NoisyRenewal | parts.KnotRenewal):  # which draw them afresh
        np.testing.assert_allclose(epidemic.infections, fitted, rtol=1e-5)
    for signal in model.signals:
        signal.advance(run)
    for signal in model.signals:
        seen, own = signal.observations(run), run.named(signal.own_prefix)
        mean = signal.expected(own, replace(epidemic, infections=fitted), seen.day, seen.lengths)
        law = signal.law(own.at(seen.day), mean, seen.lengths)
        expected = np.nansum(signal.log_density(law, seen.values[..., None]))
        found = groups["log_likelihood"][signal.name if signal.whole else f"log_{signal.name}"]
        np.testing.assert_allclose(found.sum(), expected, rtol=1e-7, err_msg=signal.name)
    return groups["posterior"]


def as_posterior(model, truth, draws):
    """So many copies of a simulation's truth."""
    found = {}
    for name, value in truth.items():
        dims = [f"{name}_{axis}" for axis in range(np.ndim(value))]
        dims[:1] = ["date"] if name == "infections" else dims[:1]
        found[name] = ("chain", "draw", *dims), np.broadcast_to(value, (1, draws, *np.shape(value)))
    return xr.Dataset(found, {"date": model.timeline.dates})
