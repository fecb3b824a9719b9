"""Fitting the model that an analysis.yaml describes, with its variants, checks and forecast."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from epitide.analyses.fit.inputs import read_inputs
from epitide.analyses.fit.outputs import files_of
from epitide.analyses.fit.settings import MAIN, Analysis, specifications
from epitide.analyses.folder import Folder
from epitide.analyses.results import Results
from epitide.fingerprint import seed_for
from epitide.inference.draws import log
from epitide.machine import usable_cores
from epitide.models.censoring import uncensored
from epitide.models.families import Family
from epitide.report.contents import Contents
from epitide.settings import Count, Strict, validated
from epitide.tables import Tables
from epitide.yaml_files import read_yaml

_IFR_SD = 0.3  # the paper takes its fatality ratios as known, and nobody else's are


class _Machine(Strict):
    cores: Count | None


def fit_analysis(analysis: Path | str | Mapping[str, Any], *, cores: int | None = None) -> Results:
    """Fit a model with age groups, interventions or a nowcast, as `epitide fit`.

    Args:
        analysis: An `analysis.yaml` such as `epitide init` writes, its folder, or its keys in a
            dictionary. There the entries of `data` may be DataFrames.
        cores: How many chains run at once. By default, as many as the machine allows.

    Returns:
        `Results` with a fit for the model and for each variant, and that model's tables.
    """
    return analysed(analysis, cores)


def analysed(
    analysis: Path | str | Mapping[str, Any], cores: int | None, out: Path | None = None
) -> Results:
    """`out` is the folder that the results are meant for, which is checked before the fit."""
    cores = validated(_Machine, {"cores": cores}, "options").cores or usable_cores()
    if isinstance(analysis, Mapping):
        content, place, folder = analysis, "analysis", Path()
    else:
        path = analysis_path(analysis)
        content, place, folder = read_yaml(path), str(path), path.parent
    settings, notes = validated(Analysis, content, place), list[str]()
    if settings.model.family == "seeiir" and "ifr_sd" not in settings.model.model_fields_set:
        settings = settings.model_copy(update={"model": settings.model.updated(ifr_sd=_IFR_SD)})
    specs = specifications(settings, place)
    inputs = read_inputs(settings.model, settings.data, folder, settings.read, place, notes)
    data = {name: _data(inputs.tables, spec, settings, notes) for name, spec in specs.items()}
    notes = list(dict.fromkeys(notes))
    if out:
        Folder(out, inputs.files).require_room(files_of(settings))

    # Everything is validated, so it is time for the imports and the work that take long.
    from epitide.analyses.fit import conflicts, report
    from epitide.models.fitting import fit

    fits, distances = {}, {}
    for name, spec in specs.items():
        log.info("%s: fitting", name)
        seed = seed_for(settings.seed, name)
        fits[name] = fit(data[name], spec, settings.sampler, seed, name, cores)
        fits[name].attrs["data"] = "simulated" if settings.simulated else "real"
        distances[name] = conflicts.judge(fits[name])
    findings = [
        conflicts.finding(name, each) for name, each in fits.items() if each.attrs["conflict"]
    ]
    config = settings.model_dump(mode="json", exclude={"data"})
    contents = Contents(
        settings.title,
        "",
        config,
        simulated=settings.simulated,
        inputs=[*inputs.files, place],
        cores=cores,
        warnings=[*findings, *inputs.warnings, *conflicts.milder(distances[MAIN])],
        tables={"prior_distances": distances[MAIN]},
    )
    withheld = report.describe(contents, fits[MAIN], settings)
    if len(fits) > 1:
        report.compare(contents, fits)
    if settings.calibration_replicates:
        report.calibrate(contents, _replicates(uncensored(data[MAIN]), settings))
    summary = findings + [
        f"{name}: {each.attrs['status']}. {each.attrs['faults']}".strip()
        for name, each in fits.items()
    ]
    summary += ["The data are simulated."] * settings.simulated + contents.warnings[len(findings) :]
    summary += ["forecast_hubverse.csv is left empty, since the fit is unsound."] * bool(withheld)
    return Results(report.saved_tables(contents), fits, notes, summary, contents, withheld)


def analysis_path(given: Path | str) -> Path:
    path = Path(given).expanduser()
    return path / "analysis.yaml" if path.is_dir() else path


def _data(tables: Tables, spec: Family, settings: Analysis, notes: list[str]) -> xr.Dataset:
    view = settings.view.updated(horizon=settings.horizon)
    return spec.preset.assemble_checked(tables, view, notes)


def _replicates(design: xr.Dataset, settings: Analysis) -> pd.DataFrame:
    """Simulated from the user's own priors, within a factor of 10 of the real total count."""
    from epitide.checks.replicates import replicates
    from epitide.models.fitting import FamilySimulator, total_count

    total, numbers = total_count(design, settings.model), range(settings.calibration_replicates)
    model = FamilySimulator(design, settings.model, settings.sampler.updated(chains=2, retry=False))
    return replicates(model, settings.seed, numbers, totals=(total / 10, total * 10))
