"""Forecasts at past dates from the counts as they then stood, scored against what followed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from epitide.analyses.backtest import report
from epitide.analyses.backtest.forecasts import forecasts_of
from epitide.analyses.backtest.layout import OURS, PERCENTILES, example
from epitide.analyses.backtest.observed import observed, read_truth
from epitide.analyses.backtest.origins import read_origins
from epitide.analyses.backtest.rivals import beside, rivals
from epitide.analyses.backtest.scoring import scored
from epitide.analyses.checkpoints import UnwritableError, discard, key_of
from epitide.analyses.folder import Folder
from epitide.analyses.results import Results, file_names
from epitide.analyses.rt import settings_file
from epitide.analyses.rt.options import BACKTEST_KEYS, Options
from epitide.analyses.rt.plan import Plan, files_read, forecast_step, planned
from epitide.analyses.rt.schedule import schedule_of
from epitide.errors import InputError
from epitide.fingerprint import code_hash
from epitide.inference.draws import log
from epitide.reader import Delay, Source
from epitide.reader.advice import AdvisedError
from epitide.reader.snapshots import snapshots_of
from epitide.reader.tables.folders import files_in
from epitide.report.contents import Contents
from epitide.settings import validated
from epitide.wording import listed

_TABLES = ("scores", "summary", "against", "by_horizon", "by_place", "by_date", "forecasts")
_FILES = file_names(_TABLES, ("forecasts", "skill"), fits=False)
_REVISED = (
    "The counts have one version, so every revision was known in advance. Live forecasts would "
    "score worse. Give a folder of snapshots, or --as-of-column."
)


@dataclass(frozen=True)
class Design:
    """All of a backtest but our forecasts."""

    given: dict[str, Any]  # the options of every origin
    options: Options
    origins: list[pd.Timestamp]
    truth: str  # the name of its file
    outcomes: pd.DataFrame
    step: int
    theirs: pd.DataFrame | None
    notes: list[str]
    inputs: list[Path]


def backtest(
    counts: Source,
    generation_time: Delay | None = None,
    delay: Delay | None = None,
    *,
    origins: Any = None,
    against: Any = None,
    settings: Path | str | None = None,
    resume_in: Path | str | None = None,
    **options: Any,
) -> Results:
    """Forecast as `estimate_rt` would have at past dates, and score the forecasts.

    Args:
        counts: As for `estimate_rt`. Snapshots or an `as_of_column` make the test a fair one.
        generation_time: As for `estimate_rt`, unless the `settings` have it.
        delay: Likewise.
        origins: The dates to forecast from.
        against: Other forecasts in the hubs' layout: files, folders or DataFrames.
        settings: A settings file of `epitide rt`. Keywords win over it.
        resume_in: A folder that keeps each finished forecast, for use while nothing has changed.
        **options: Those of `estimate_rt`, and `truth`, `exclude` and `target`.

    Returns:
        `Results` with the tables `scores`, `summary`, `against`, `by_horizon`, `by_place`,
        `by_date` and `forecasts`.
    """
    named = {"generation_time": generation_time, "delay": delay}
    named |= {"origins": origins, "against": against}
    given = settings_file.read(Path(settings)) if settings else {}
    given = {key: each for key, each in given.items() if key not in ("counts", "out")}
    given |= {key: each for key, each in named.items() if each is not None} | options
    return run(counts, given, str(settings or "options"), resume_in)


def run(
    counts: Source,
    given: Mapping[str, Any],
    place: str,
    resume_in: Path | str | None,
    out: Path | None = None,
) -> Results:
    """`place` is where the options were given: a file, or a word for messages.

    `out` is the folder that the results are meant for. It is checked before the first fit, and
    `resume_in` is then ours to clear of outdated checkpoints.
    """
    design = designed(counts, given, place)
    if out:
        Folder(out, design.inputs).require_room(_FILES)
    if folder := Path(resume_in).expanduser() if resume_in else None:
        Folder(folder).require_room([])
    settings = key_of([{**design.given, "cores": None}, code_hash(__name__)])[:8]
    current = list[Path]()

    def forecast(origin: pd.Timestamp) -> tuple[Plan, pd.DataFrame]:
        plan = planned(counts, {**design.given, "reference_date": origin.date()}, place)
        lead = f"{origin:%Y-%m-%d}-{settings}-"
        paths = plan.checkpoints(forecasts_of.__module__, folder, lead) if folder else {}
        current.extend(paths.values())
        return plan, forecasts_of(plan, paths)

    plan, ours = at_every_origin(design, forecast)
    if out and folder:  # other origins' checkpoints with the same settings are not outdated
        days = {f"{origin:%Y-%m-%d}" for origin in design.origins}
        alike = folder.glob(f"????-??-??-{settings}-*")
        discard(folder, but=[*current, *(path for path in alike if path.name[:10] not in days)])
    return results_of(design, plan, ours)


def designed(counts: Source, given: Mapping[str, Any], place: str) -> Design:
    """Any fault that shows without a forecast is raised here."""
    own = {key: given.get(key) for key in BACKTEST_KEYS}
    given = at_any_origin(given)
    options, origins = validated(Options, given, place), read_origins(own["origins"])
    _refuse_what_cannot_be_repeated(counts, options, origins)
    notes, target = list[str](), own["target"] or (options.hub.target if options.hub else None)
    snapshots, truth = snapshots_of(counts, notes), read_truth(counts, options)
    options.require_groups(grouped=truth.grouped)
    step = forecast_step(truth, options)
    if own["truth"] is not None:
        try:
            truth = read_truth(own["truth"], options)
        except AdvisedError as error:  # any options would change how the counts are read too
            raise InputError(f"{error.message}\nLay this file out as the counts are.") from None
        notes += truth.named_notes
    outcomes = observed(truth, step, _several(own["exclude"]), target)
    if not (outcomes.target_end_date >= origins[0]).any():
        raise InputError(
            f"{truth.name}: has no count after {origins[0]:%Y-%m-%d} to score a forecast against. "
            "Choose earlier origins, give later counts with --truth, or --exclude less."
        )
    others = _several(own["against"])
    theirs = rivals(others, origins, step, target, notes) if others else None
    notes += [_REVISED] * (not (snapshots or options.as_of_column))
    inputs = [*files_named(counts, options, own), Path(place)]
    return Design(given, options, origins, truth.name, outcomes, step, theirs, notes, inputs)


def at_any_origin(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options of `epitide rt` among those of a backtest."""
    return {k: each for k, each in given.items() if k not in (*BACKTEST_KEYS, "reference_date")}


def at_every_origin(
    design: Design, forecast: Callable[[pd.Timestamp], tuple[Plan, pd.DataFrame]]
) -> tuple[Plan, pd.DataFrame]:
    """The last origin's plan, and all forecasts. An origin without forecasts loses no other."""
    tables, failures, last, notes = [], [], None, design.notes
    for number, origin in enumerate(design.origins, 1):
        log.info("Origin %s, %d of %d", origin.date(), number, len(design.origins))
        try:
            plan, table = forecast(origin)
        except UnwritableError:
            raise
        except InputError as error:
            failures.append(error)
            notes.append(f"No forecast at {origin:%Y-%m-%d}: {error}")
            continue
        tables.append(table)
        last, made = plan, set(table.location)
        if lacking := [name for name in [*plan.wanted, *plan.read.refused] if name not in made]:
            cause = next(iter((plan.failures | plan.read.refused).values()), "")
            notes.append(f"No forecast at {origin:%Y-%m-%d} for {listed(lacking)}. {cause}".strip())
        if plan.gap >= 7:
            notes.append(f"At {origin:%Y-%m-%d}, the counts lagged by {plan.gap} days.")
    if last is None:
        raise failures[-1]
    notes[:0] = last.read.named_notes_except("cutoff", "unusable group")  # which vary by origin
    return last, pd.concat(tables, ignore_index=True)


def results_of(design: Design, plan: Plan, ours: pd.DataFrame) -> Results:
    theirs, outcomes, notes = design.theirs, design.outcomes, design.notes
    every = ours if theirs is None else pd.concat([ours, beside(ours, theirs, notes)])
    scores = scored(every, outcomes)
    if scores.empty:
        raise InputError(
            f"{design.truth}: has the outcome of no forecast. It has {example(outcomes)}, say, and "
            f"we forecast {example(ours)}. Check the places' names, the weekday and the origins."
        )
    if unscored := (ours.model == OURS).sum() - (scores.model == OURS).sum():
        notes.append(f"{unscored:,} of the forecasts are unscored: excluded, or with no outcome.")
    origins = [day.date() for day in design.origins]
    config = plan.settings | {"origins": origins, "reference_date": None}
    contents = Contents(
        "Backtest",
        "How good would the forecasts have been, from the counts as they then stood?",
        {key: each for key, each in config.items() if each is not None},
        inputs=design.inputs,
        warnings=plan.read.warnings,
    )
    on_grid = (outcomes.target_end_date - ours.target_end_date.iloc[0]).dt.days % design.step == 0
    extra = {"forecasts": ours.drop(columns=PERCENTILES), "observed": outcomes[on_grid]}
    return report.results(scores, extra, contents, notes, design.options.seed)


def files_named(counts: Source, options: Options, own: Mapping[str, Any]) -> list[Path]:
    """A folder of other forecasts may hold our own last results too, which are no input."""
    given = dict(options) | {"counts": counts, "then_delay": options.further_delays}
    files = [*files_read(given), *files_read({"counts": own.get("truth")})]
    for each in (*_several(own.get("against")), *_several(own.get("exclude"))):
        if isinstance(each, str | Path) and (path := Path(each).expanduser()).is_dir():
            files += [file for file in files_in(path) if file.name not in (*_FILES, "fit.nc")]
        elif isinstance(each, str | Path):
            files.append(path)
    return files


def _refuse_what_cannot_be_repeated(
    counts: Source, options: Options, origins: list[pd.Timestamp]
) -> None:
    options.require_agreement()
    if isinstance(counts, str) and counts == "-":
        raise InputError("A backtest reads its counts at each origin. Give a file, not a pipe.")
    if options.as_of and (options.as_of_column or snapshots_of(counts, [])):
        raise InputError("Each origin has its own version, so --as-of fits none. Drop it.")
    for origin in origins:
        schedule_of(origin.date(), options.hub)


def _several(given: Any) -> list[Any]:
    one = isinstance(given, str | pd.DataFrame) or not isinstance(given, Iterable)
    return [] if given is None else [given] if one else list(given)
