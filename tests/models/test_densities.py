import numpy as np
import pymc as pm
import pytest
import xarray as xr
from designs import (
    CASES,
    SETTINGS,
    TWO_COUNTRIES,
    Interpreted,
    assembled,
    at,
    built,
    case,
    forms_agree,
    log_jacobian,
    natural,
    near_start,
    slope,
)
from pytensor.graph.traversal import apply_ancestors
from scipy import interpolate, special, stats

from epitide.inference.cached.density import CachedDensity
from epitide.inference.groups import groups_of
from epitide.inference.settings import Sampler
from epitide.inference.structure import graph_function, structure
from epitide.kernels.op import Kernel
from epitide.models.fitting import fit
from epitide.models.hierarchical.settings import Hierarchical
from epitide.models.hierarchical.start import tuned
from epitide.models.preset import RenewalPreset
from epitide.models.reproduction import effective_r
from epitide.models.seeiir import simulate as seeiir_simulation
from epitide.models.seeiir.settings import Seeiir
from epitide.models.seeiir.tables import capped
from epitide.models.seir.settings import Seir
from epitide.parts.composition.guess import Guess
from epitide.parts.parameters import notes
from epitide.parts.processes.gp import basis as gp

# Each of the others has a structure of its own to compile, from parts that these have too.
QUICK = ("seir_spline", "monitor", "hierarchical_extended")
COMPILED = [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in CASES]


@pytest.mark.parametrize("name", COMPILED)
def test_the_compiled_gradient_matches_finite_differences(name):
    density = CachedDensity(built(*case(name)))
    x, rng = near_start(density), np.random.default_rng(1)
    for direction in rng.standard_normal((3, len(x))):
        expected = slope(lambda y: density(y)[0], x, direction)
        assert density(x)[1] @ direction == pytest.approx(expected, rel=1e-6)


def test_regions_with_a_block_each_meet_only_in_the_shared_parameters():
    density = CachedDensity(built(*case("hierarchical_extended")))
    x, first = near_start(density), density.blocks == 0
    changed = ~np.isclose(density(x + 0.01 * first)[1], density(x)[1], rtol=1e-9, atol=1e-9)
    assert density.blocks.max() > 0 and set(density.blocks[changed]) == {-1, 0}


def test_the_plain_model_has_a_block_for_each_region_only_if_they_are_many():
    pooled = SETTINGS.interventions.pooled
    for regions, apart in ((None, "region"), (TWO_COUNTRIES["regions"], "")):
        spec, view = Hierarchical(**pooled.model), pooled.view.model_dump() | {"regions": regions}
        assert notes(built(assembled("europe_npi", spec, **view), spec)).apart == apart


@pytest.fixture
def all_countries():
    pooled = SETTINGS.interventions.pooled
    spec, view = Hierarchical(**pooled.model), pooled.view.model_dump() | {"regions": None}
    return assembled("europe_npi", spec, **view), spec


@pytest.mark.slow
def test_a_chain_for_many_regions_finds_the_infections_noise(all_countries):
    """Its scale was simulated as 0.1. A trapped chain stays at its start, or sinks towards 0."""
    data, spec = all_countries
    sampler = Sampler(chains=1, warmup=300, draws=40, thin=10, target_accept=0.8, retry=False)
    scale = fit(data, spec, sampler, seed=1).posterior.infections_xi
    assert float(scale.mean()) == pytest.approx(0.1, abs=0.03)


@pytest.mark.parametrize(
    ("level", "xi", "start"), [(200, 0.5, 0.5), (200, 0.01, 0.15), (1, 1, 0.15)]
)
def test_many_regions_start_from_the_scatter_of_their_counts(all_countries, level, xi, start):
    data, spec = all_countries
    counts = stats.nbinom(xi**-2, 1 / (1 + level * xi**2)).rvs(data.cases.shape, random_state=1)
    data["cases"] = data.cases.copy(data=counts.astype(float))
    assert tuned(data, spec, Guess(*[None] * 5))[1]["cases_xi"].value == pytest.approx(
        start, rel=0.15
    )


@pytest.mark.parametrize("name", CASES)
def test_the_likelihood_matches_the_simulators_own(name):
    data, spec = case(name)
    if isinstance(spec.preset, RenewalPreset):
        forms_agree(spec.preset.compose(data))
        return
    spec = spec.updated(solver={"steps": 600}) if spec.family == "seir" else spec
    density = Interpreted(built(data, spec))
    values = natural(density, near_start(density))
    if name == "seir_brownian":
        values["steps"] = np.diff(np.log(values["rho"]), axis=0)
    simulated, truth = spec.preset.simulate(data, np.random.default_rng(0), values)
    density, expected = Interpreted(built(simulated, spec)), truth["log_likelihood"]
    x = _at_values(density, values)
    found = sum(value.sum() for key, value in at(density, x).items() if key[0] == "log_likelihood")
    assert found == pytest.approx(expected, abs=0.02)


def _at_values(density, wanted):
    def at_these(**others):
        return density.flatten([(wanted | others)[rv.name] for rv in density.model.free_RVs])

    if "weight" not in wanted:
        return at_these()
    axes = np.eye(len(wanted["weight"]))[..., None]  # weights are affine in their coordinates
    origin, *columns = (
        natural(density, at_these(weight_coordinate=axis))["weight"]
        for axis in (0 * axes[0], *axes)
    )
    steps = np.hstack(columns) - origin
    return at_these(weight_coordinate=np.linalg.solve(steps, wanted["weight"] - origin))


@pytest.mark.parametrize("name", ["seir_spline", "seir_three_groups"])
def test_the_seir_log_density_matches_one_written_in_numpy(name):
    data, spec = case(name)
    density = CachedDensity(built(data, spec))
    x = near_start(density)
    v, people, contacts = natural(density, x), data.population.to_numpy(), data.contacts.to_numpy()
    first = v["r0"] / (0.085 * 2.6 * np.linalg.eigvals(contacts).real.max())
    knots = np.pad(np.arange(0, 49, 4), 3, "edge")
    rho = interpolate.BSpline(knots, np.vstack([np.full(len(people), first), v["coefficient"]]), 3)

    def change(time, y):
        flows = [
            0 * people,
            7 * 0.085 * rho(time) * (contacts @ (y[2] / people)) * y[0],
            7 / 2.6 * y[1],
            7 / 2.6 * y[2],
            0 * people,
        ]
        return -np.diff(flows, axis=0)

    seeds = 1 + v["extra_infectious"]
    states = [np.array([people - seeds, 0 * seeds, seeds, 0 * seeds])]
    for time in np.arange(900) / 20:
        early = change(time, states[-1])
        states.append(states[-1] + (early + change(time + 0.05, states[-1] + 0.05 * early)) / 40)
    removed = np.array(states)[::20, 3]
    mean = v["ascertainment"][(np.arange(45) >= 19).astype(int)] * np.diff(removed, axis=0)
    expected = (
        stats.nbinom.logpmf(
            data.cases, mean / v["overdispersion"], 1 / (1 + v["overdispersion"])
        ).sum()
        + stats.binom.logpmf(data.positives, data.tests, 0.93 * removed[[20, 45]] / people).sum()
        + stats.gamma.logpdf(v["r0"], 2.5)
        + stats.gamma.logpdf(v["coefficient"], 2.5, scale=0.2).sum()
        + stats.gamma.logpdf(v["extra_infectious"], 0.25, scale=4).sum()
        + stats.beta.logpdf(v["ascertainment"], 2, 2).sum()
        + stats.expon.logpdf(v["overdispersion"], scale=10)
    )
    jacobian = log_jacobian(density, x, lambda p: [p[rv.name] for rv in density.model.free_RVs])
    assert density(x)[0] == pytest.approx(expected + jacobian, abs=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("walks", ["mbm", "exchangeable"])
def test_the_seeiir_prior_is_the_slides(walks):
    spec = Seeiir(walks=walks)
    density = CachedDensity(built(assembled("greece", spec, end="2020-10-11"), spec))
    x = near_start(density, spread=0.3)
    v, names = (
        natural(density, x),
        ["first_day", "volatility", "contact_noise", "initial_share", "overdispersion"],
    )
    sd = v["volatility"]
    covariance = np.diag(sd**2) if walks == "mbm" else sd[0] ** 2 + sd[1] ** 2 * np.eye(3)
    expected = (
        stats.multivariate_normal.logpdf(np.diff(np.log(v["beta"]), axis=0), cov=covariance).sum()
        + stats.norm.logpdf(np.log(v["beta"][0]), scale=4).sum()
        + stats.norm.logpdf(v["first_day"], scale=5).sum()
        + stats.halfnorm.logpdf(sd, scale=4).sum()
        + stats.norm.logpdf(v["contact_noise"]).sum()
        + stats.beta.logpdf(v["initial_share"], 1.7, 15.3)
        + stats.expon.logpdf(v["overdispersion"], scale=5)
    )
    jacobian = log_jacobian(density, x, lambda p: [np.log(p["beta"]), *(p[name] for name in names)])
    prior = density(x)[0] - at(density, x)["log_likelihood", "deaths"].sum()
    assert prior == pytest.approx(expected + jacobian, abs=1e-5)


@pytest.mark.slow
def test_the_walks_of_xgp_step_off_from_zero_on_the_logit_scale():
    density = CachedDensity(built(*case("seeiir_programs")))
    x = near_start(density, spread=0.05)
    v = natural(density, x)
    names = ["first_day", "volatility", "contact_noise", "initial_share", "overdispersion"]
    shared, own = v["volatility"]
    steps = np.diff(special.logit(v["beta"]), axis=0, prepend=0)
    assert len(steps) == 24  # every third of 70 days
    expected = (
        stats.multivariate_normal.logpdf(steps, cov=shared**2 + own**2 * np.eye(3)).sum()
        + stats.norm.logpdf(v["first_day"], scale=5).sum()
        + stats.halfnorm.logpdf(v["volatility"], scale=2).sum()
        + stats.norm.logpdf(v["contact_noise"]).sum()
        + stats.beta.logpdf(v["initial_share"], 1.7, 15.3)
        + stats.expon.logpdf(v["overdispersion"], scale=5)
    )
    jacobian = log_jacobian(
        density, x, lambda p: [special.logit(p["beta"]), *(p[name] for name in names)]
    )
    prior = density(x)[0] - at(density, x)["log_likelihood", "deaths"].sum()
    assert prior == pytest.approx(expected + jacobian, abs=1e-4)


def test_feedback_makes_up_for_an_early_change_of_transmission():
    density = Interpreted(built(*case("seeiir")))
    usual = natural(density, density.start)
    raised = usual | {"log_path": usual["log_path"] + 0.3 * (np.arange(10) == 1)[:, None]}
    open_loop, x = _at_values(density, raised), density.start.copy()
    place = [rv.name for rv in density.model.free_RVs].index("log_path")
    density.split(x)[place][:2] = density.split(open_loop)[place][:2]
    with_it, without = (
        np.log(natural(density, each)["infections"][35, 2] / usual["infections"][35, 2])
        for each in (x, open_loop)
    )
    assert without > 0.15 and abs(with_it) < without / 5


def test_mbm_with_equal_walks_has_the_likelihood_of_sbm():
    data = assembled("greece", Seeiir(), end="2020-11-08")
    single, several = (Interpreted(built(data, Seeiir(walks=walks))) for walks in ("sbm", "mbm"))
    x = near_start(single)
    v = natural(single, x)
    for name in ("first_day", "volatility", "log_path"):
        v[name] = np.repeat(v[name], 3, axis=-1)
    y = _at_values(several, v)
    np.testing.assert_allclose(
        at(several, y)["log_likelihood", "deaths"],
        at(single, x)["log_likelihood", "deaths"],
        rtol=1e-8,
    )


def test_the_contact_matrix_is_reciprocal_in_every_draw():
    data, spec = case("seeiir")
    density = Interpreted(built(data, spec))
    draws = density.start + np.random.default_rng(0).standard_normal((50, len(density.start)))
    total = data.population.to_numpy()[:, None] * density.expand(draws)["posterior", "contacts"]
    np.testing.assert_allclose(total, total.mT)
    assert total.std(axis=0).min() > 0


def test_few_contacts_leave_a_high_beta_uncapped():
    data, spec = case("seeiir")
    density = Interpreted(built(data, spec))
    values = natural(density, density.start)
    values["contact_noise"] = np.full_like(values["contact_noise"], -10)  # a quarter of the survey
    values["first_day"] = np.log(12 / data.contacts.sum("contact_group").to_numpy())
    found = natural(density, _at_values(density, values))
    states = seeiir_simulation.trajectory(data, spec, found)
    expected = np.diff(states[:, 3:].sum(axis=1), axis=0)
    np.testing.assert_allclose(found["infections"], expected, rtol=1e-6)


def test_wild_transmission_leaves_no_negative_susceptibles():
    density = Interpreted(built(*case("seeiir")))
    values, rng = natural(density, density.start), np.random.default_rng(0)
    draws = []
    for path in rng.normal(0, 3, (50, *values["log_path"].shape)):
        wild = values | {"log_path": values["log_path"] + path}
        draws.append(density.flatten([wild[rv.name] for rv in density.model.free_RVs]))
    found = density.expand(np.array(draws))
    infecting = found["posterior", "beta"] * found["posterior", "contacts"].sum(axis=-1)[:, None]
    assert infecting.max() == pytest.approx(4)
    assert found["posterior", "susceptible"].min() >= 0


def test_the_stored_beta_is_the_one_that_was_solved_and_its_cap_is_reported():
    data, spec = case("seeiir")
    density = Interpreted(built(data, spec))
    usual = natural(density, density.start)
    wild = usual | {"log_path": usual["log_path"] + 6 * (np.arange(10) == 3)[:, None]}
    draws = np.array([_at_values(density, each) for each in (usual, usual, usual, wild)])
    found = natural(density, draws[-1])
    states = seeiir_simulation.trajectory(data, spec, found)
    expected = np.diff(states[:, 3:].sum(axis=1), axis=0)
    np.testing.assert_allclose(found["infections"], expected, rtol=1e-6)
    fit = xr.DataTree.from_dict(groups_of(density, draws[None], 0) | {"constant_data": data})
    fit.attrs["specification"] = spec.model_dump_json()
    shares = capped(fit).iloc[0]
    assert (shares.weeks_that_deaths_inform, shares.later_weeks) == (0.25, 0)


@pytest.mark.parametrize("seed", range(40))
def test_r_exceeds_one_exactly_when_the_linearised_system_grows(seed):
    rng = np.random.default_rng(seed)
    beta, contacts, people = (
        rng.uniform(0.02, 0.16, 3),
        rng.uniform(0, 3, (3, 3)),
        rng.uniform(1, 5, 3),
    )
    susceptible, by_infector = people * rng.uniform(0.4, 1, 3), seed % 2
    infecting = (beta if by_infector else beta[:, None]) * contacts * susceptible[:, None] / people
    stages = np.diag([-2 / 3, -2 / 3, -0.5, -0.5]) + np.diag([2 / 3, 2 / 3, 0.5], -1)
    linearised = np.kron(stages, np.eye(3)) + np.kron(
        np.outer([1, 0, 0, 0], [0, 0, 1, 1]), infecting
    )
    r = effective_r(beta, contacts, susceptible, people, 4, by_infector)
    assert (r > 1) == (np.linalg.eigvals(linearised).real.max() > 0)


@pytest.mark.slow
def test_the_gps_weights_are_independent_normals_whatever_their_coordinates():
    density = CachedDensity(built(*case("seir_gp")))
    x, others = near_start(density), ["r0", "extra_infectious", "ascertainment", "overdispersion"]
    v, terms = natural(density, x), at(density, x)
    frequency, length = np.pi * np.arange(1, 16) / 3, v["length_scale"]
    spectrum = 0.25 * np.sqrt(2 * np.pi) * length * np.exp(-((length * frequency) ** 2) / 2)
    expected = stats.norm.logpdf(v["weight"][:, 0], scale=np.sqrt(spectrum)).sum()
    expected += sum(value.sum() for key, value in terms.items() if key[0].startswith("log_"))
    jacobian = log_jacobian(
        density, x, lambda p: [p[k] for k in [*others, "length_scale", "weight"]]
    )
    assert density(x)[0] == pytest.approx(expected + jacobian, abs=1e-4)


def test_ascertainment_is_defined_after_an_epidemic_has_died_out():
    data, spec = case("seir_spline")
    density = Interpreted(built(data, spec))
    posterior = groups_of(density, density.start[None, None], 0)["posterior"]
    posterior["incidence"] = posterior.incidence.where(data.period_of_week == 0, 0)
    overall = spec.preset.derive(posterior, data)["overall_ascertainment"]
    np.testing.assert_allclose(overall, posterior.ascertainment[..., 0])


def test_the_gp_has_the_basis_and_spectrum_of_pymcs_hsgp():
    shares = np.linspace(0, 1, 12)
    process = pm.gp.HSGP(m=[15], c=1.5, cov_func=0.25 * pm.gp.cov.ExpQuad(1, ls=0.3))
    basis, sd = (
        each.eval(mode="FAST_COMPILE") for each in process.prior_linearized(2 * shares[:, None] - 1)
    )
    np.testing.assert_allclose(gp.change_basis(15, 1.5, shares), basis - basis[0], atol=1e-12)
    np.testing.assert_allclose(
        np.exp(gp.log_spectrum(0.5, 0.3, gp.frequencies(15, 1.5)) / 2), sd, rtol=1e-6
    )


@pytest.mark.filterwarnings("error:Numba will use object mode")
@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_no_op_falls_back_to_object_mode(name):
    model = built(*case(name))
    function = graph_function(model, structure(model).data)
    operations = [node.op for node in apply_ancestors(function.maker.fgraph.outputs)]
    assert any(isinstance(op, Kernel) for op in operations)
    assert "Scan" not in {type(op).__name__ for op in operations}


def test_data_priors_knots_groups_and_solvers_share_one_compilation():
    changed = Seir(
        counts="negative_binomial",
        spline={"spacing": 8},
        solver={"method": "ckrk"},
        priors={"r0": {"rate": 2}},
    )
    cases = [
        ("simulated_unstratified", Seir()),
        ("simulated_stratified", changed),
        ("geneva", Seir(counts="poisson")),
    ]
    keys = [structure(built(assembled(source, spec), spec)).key for source, spec in cases]
    assert keys[0] == keys[1] != keys[2]
