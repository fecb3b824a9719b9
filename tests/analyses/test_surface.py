"""What users may rely on in every release. A change here needs its row in CHANGELOG.md."""

import argparse
import inspect
import re
from importlib import import_module

import pytest

import epitide
from epitide.analyses.fit.settings import Analysis
from epitide.cli.main import main, parser
from epitide.home import HOME

READING = (
    "--date-column --count-column --group-column --date-format --week-date --missing --negative "
    "--cumulative --no-cumulative --line-list --thousands --sheet --encoding --as-of-column "
    "--where --since --until --sum --wide --week-system"
)
MONITORING = (
    f"file --generation-time --delay --method --horizon --hubverse --seed --out {READING} "
    "--settings --pool --no-pool --window --screen --no-screen --cores --then-delay --holidays "
    "--truncation --imported-column --population --forecast-step --secondary-column "
    "--secondary-delay --no-hubverse --as-of --only --weekend --reporting-change --unreliable"
)
COMMANDS = {
    "": "--version",
    "run": "--copy-config",
    "compare": "results reference --all --out",
    "archive": "run --without-fits --out --config --configfile",
    "check": f"file {READING}",
    "rt": f"{MONITORING} --reference-date",
    "backtest": f"{MONITORING} --origins --against --target --truth --exclude",
    "delay": (
        "file --from-column --to-column --count-column --as-of --distribution --date-format "
        "--sheet --encoding --out --where --since --until --screen --no-screen"
    ),
    "init": "kind folder",
    "fit": "analysis --out --cores",
    "r0 final-size": "--infected --population --immune --cv --efficacy --json",
    "r0 growth": f"file --generation-time --start --end --efficacy --json {READING}",
}
SIGNATURES = {
    "estimate_rt": (
        "(counts, generation_time, delay=None, *, method='nuts', horizon=14, hubverse=False, "
        "seed=1, **reading)"
    ),
    "backtest": (
        "(counts, generation_time=None, delay=None, *, origins=None, against=None, settings=None, "
        "resume_in=None, **options)"
    ),
    "estimate_delay": "(line_list, *, as_of=None, distribution='best', **reading)",
    "fit_analysis": "(analysis, *, cores=None)",
    "read_counts": "(counts, **reading)",
    "load_fit": "(path)",
    "save_fit": "(fit, path)",
    "build_model": "(family, data, *, view=None, **settings)",
    "compose_model": "(family, data, *, view=None, **settings)",
    "fit_model": "(model, *, seed=1, **sampler)",
    "calibrate": "(model, replicates=100, *, totals=(-inf, inf), seed=1, **sampler)",
}
PARTS = {
    "solve_seir": (
        "(beta, population, *, initial, latent_days, infectious_days, contacts=None, stages=1, "
        "step_days=7, solver=None)"
    ),
    "renewal": "(r, generation_time, *, seed, seed_days=6, population=None, start=0)",
    "convolve": "(series, delay)",
    "gamma_delay": "(mean, sd, longest=None)",
    "random_walk": "(name, *, start, dims, volatility=None)",
    "spline": "(name, *, start, dims, coefficient, spacing=4)",
    "gaussian_process": "(name, *, start, dims, sd=0.5, length_scale=None, basis=15, boundary=1.5)",
    "observe_counts": (
        "(name, counts, mean, distribution='quasi_poisson', overdispersion=None, *, dims, "
        "bounds=None)"
    ),
}
ESTIMATORS = {
    "final_size.final_size": "(r0, immune=0.0)",
    "final_size.estimate_from_final_size": (
        "(infected, population, immune=0.0, efficacy=1.0, cv=1.0)"
    ),
    "reproduction.critical_coverage": "(r0, efficacy=1.0)",
    "growth.reproduction_number": "(growth, generation_time)",
    "growth.growth_rate": "(r, generation_time)",
    "growth.gamma_reproduction_number": "(growth, mean, sd)",
    "growth.gamma_growth_rate": "(r, mean, sd)",
    "early_growth.fit_growth": "(counts, first=None, last=None)",
    "early_growth.estimate_from_growth": "(growth, mean, sd, efficacy=1.0)",
    "cori.cori": "(incidence, generation_time, window=7, prior_mean=5.0, prior_sd=5.0)",
    "simulators.branching.simulate_branching": "(offspring, generation_time, horizon, seeds=1)",
    "simulators.final_size.simulate_final_sizes": (
        "(r0, population, epidemics, rng, *, immune=0.0, cv=1.0)"
    ),
    "simulators.infectivity.simulate_transmissions": "(scenario, cases, rng)",
}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([each.replace(annotation=each.empty) for each in parameters]))


def arguments(command):
    found = parser()
    for word in command.split():
        found = found._subparsers._group_actions[0].choices[word]
    own = [each for each in found._actions if not isinstance(each, argparse._SubParsersAction)]
    return {name for each in own for name in each.option_strings or [each.dest]}


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_keeps_its_arguments(command):
    assert arguments(command) == {"-h", "--help", *COMMANDS[command].split()}


def test_an_abbreviated_flag_is_refused(capsys):
    with pytest.raises(SystemExit):
        main(["r0", "final-size", "--infected", "239", "--population", "651", "--js"])
    assert "unrecognized arguments: --js" in capsys.readouterr().err


def test_the_package_keeps_its_names_and_their_signatures():
    assert dir(epitide) == sorted([*SIGNATURES, "InputError", "Results", "parts"])
    assert {name: signature(getattr(epitide, name)) for name in SIGNATURES} == SIGNATURES
    assert signature(epitide.Results.save) == "(self, folder)"
    assert {"tables", "fits", "notes", "summary"} <= set(epitide.Results.__annotations__)


def test_the_parts_keep_their_names_and_their_signatures():
    manual = (HOME / "docs/components.md").read_text(encoding="utf-8")
    components = set(re.findall(r"`(?:parts\.)?([A-Z]\w+)`", manual)) - set(
        dir(epitide.parts.priors)
    )
    others = ["Effect", "Frame", "QuasiPoisson", "Run", "priors"]
    assert dir(epitide.parts) == sorted({*PARTS, *components, *others})
    assert {name: signature(getattr(epitide.parts, name)) for name in PARTS} == PARTS


def test_the_manual_names_the_home_of_the_outbreak_studys_parameters():
    manual = (HOME / "docs/estimators.md").read_text(encoding="utf-8")
    module, name = re.search(r"`(epitide\.studies[\w.]+)\.(\w+)`", manual).groups()
    assert getattr(import_module(module), name)().tracing_r0 == 2.5


@pytest.mark.parametrize("path", ESTIMATORS)
def test_each_stable_estimator_keeps_its_signature(path):
    module, name = path.rsplit(".", 1)
    function = getattr(import_module(f"epitide.estimators.{module}"), name)
    assert signature(function) == ESTIMATORS[path]


def test_an_analysis_keeps_its_keys():
    assert set(Analysis.model_fields) == {
        *("title", "simulated", "data", "read", "model", "view", "horizon", "hubverse"),
        *("scenarios", "variants", "calibration_replicates", "sampler", "seed"),
    }
