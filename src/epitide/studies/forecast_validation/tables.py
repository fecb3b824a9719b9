"""The league table and its parts, the ablation, and the values of our own targets."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from epitide.analyses.backtest.layout import NO_CHANGE, OURS
from epitide.analyses.backtest.scoring import BANDS, against, compared, named_fits
from epitide.inference.store import CONVERGED
from epitide.studies.forecast_validation.scores import HAPPENED
from epitide.studies.forecast_validation.settings import Hub
from epitide.tables import Tables
from epitide.workflow.claims.findings import Estimate, Findings, claim_name
from epitide.workflow.claims.inputs import Inputs

_RATIOS = [f"{score}_{end}" for score in ("wis", "log_wis") for end in ("ratio", "lower", "upper")]
_SHOWN = ["forecasts", *_RATIOS, "coverage_50", "coverage_95", "bias", "unconverged"]
_CHANGE = 1.3  # from four weeks to the next, beyond which a place is rising or falling


def league(inputs: Inputs, hubs: dict[str, Hub], whole: bool) -> Findings:
    """Claims need the `whole` set of origins and places."""
    parts, claims = [], dict[str, Estimate]()
    for name, hub in hubs.items():
        scores = inputs.batches(f"{name}-default_scores")
        tables = _of_hub(scores, hub, inputs.seed)
        parts.append({key: _titled(table, hub.title) for key, table in tables.items()})
        if whole:
            claims |= _claims(name, hub, tables["duels"], _worst_origins(scores, hub))
    joined = {key: pd.concat([each[key] for each in parts], ignore_index=True) for key in parts[0]}
    return Findings(joined, claims)


def ablation(inputs: Inputs, hubs: dict[str, Hub], titles: dict[str, str]) -> Findings:
    """`titles` are those of the variants."""
    parts = []
    for name, hub in hubs.items():
        rows = inputs.batches(f"{name}-scores")
        varied = rows[rows.model.isin([OURS, *titles])]
        table = _by_part(varied, hub, lambda part: compared(part, OURS, seed=inputs.seed))
        table = table[table.model != OURS].assign(variant=lambda each: each.model.map(titles))
        parts.append(_titled(table[["part", "variant", *_SHOWN]], hub.title))
    return Findings({"ablation": pd.concat(parts, ignore_index=True)})


def runs(inputs: Inputs, titles: dict[str, str], whole: bool) -> Findings:
    parts, claims = [], {}
    for name, title in titles.items():
        parts.append(table := _titled(_runs(inputs.batches(f"{name}-*-default")), title))
        claims[f"{name}_missing"] = Estimate(table.missing[0])
        claims[f"{name}_unconverged"] = Estimate(table.unconverged[0] / table.fits[0], error=np.nan)
    table = pd.concat(parts, ignore_index=True)
    claims["core_hours"] = Estimate(table.core_hours.sum(), timed=True)
    return Findings({"runs": table}, claims if whole else {})


def _titled(table: pd.DataFrame, hub: str) -> pd.DataFrame:
    return table.assign(hub=hub)[["hub", *table.columns.drop("hub", errors="ignore")]]


def _of_hub(scores: pd.DataFrame, hub: Hub, seed: int) -> Tables:
    """With simulated counts there are no teams, so all is compared with no change."""
    weeks, rows = scores[scores.model == HAPPENED], scores[scores.model != HAPPENED]
    rows = rows.astype({"horizon": int})
    ensemble, baseline = (
        name if name in set(rows.model) else NO_CHANGE for name in (hub.ensemble, hub.baseline)
    )
    teams = compared(rows, baseline)
    rows = rows.merge(rows.loc[rows.model == OURS, ["origin", "location"]].drop_duplicates())
    rows = rows[(rows.model != NO_CHANGE) | (ensemble == NO_CHANGE)]
    rows = rows.assign(phase=_phases(rows, weeks))
    ranked = _by_part(
        rows, hub, lambda part: compared(part, ensemble, seed=seed).sort_values("log_wis_ratio")
    )
    duels = _by_part(rows, hub, lambda part: against(part, OURS, seed))
    return {
        "league": ranked[["part", "model", *_SHOWN]].assign(over=ensemble),
        "duels": duels[["part", "against", *_SHOWN]],
        "teams": teams.drop(columns=["crps", "bias"]),
        **{f"by_{key}": compared(rows, ensemble, [key]) for key in ("horizon", "phase", "origin")},
        "examples": _examples(rows[rows.model == OURS], weeks),
    }


def _by_part(table: pd.DataFrame, hub: Hub, summary: Callable[[pd.DataFrame], Any]) -> pd.DataFrame:
    early = table.origin <= pd.Timestamp(hub.design_until)
    parts = {"all": table, "design": table[early], "held out": table[~early]}
    found = {name: summary(part) for name, part in parts.items() if len(part)}
    return pd.concat(found, names=["part"]).reset_index(0)


def _phases(rows: pd.DataFrame, weeks: pd.DataFrame) -> pd.Categorical:
    counts = weeks.pivot(index="target_end_date", columns="location", values="observed")
    means = counts.asfreq("7D").rolling(4, min_periods=1).mean() + 1
    change = (means.shift(-3) / means.shift(1)).stack()
    first = rows.target_end_date - pd.to_timedelta(7 * (rows.horizon - rows.horizon.min()), "D")
    found = change.reindex(pd.MultiIndex.from_arrays([first, rows.location])).to_numpy()
    return pd.cut(found, [0, 1 / _CHANGE, _CHANGE, np.inf], labels=["falling", "level", "rising"])


def _examples(ours: pd.DataFrame, weeks: pd.DataFrame) -> pd.DataFrame:
    both = pd.concat([named_fits(ours), weeks.assign(fit="", status=CONVERGED)])
    keys = ["model", "location", "origin", "target_end_date", "observed"]
    return both.loc[both.location.isin(ours.location), [*keys, *BANDS, "fit", "status"]]


def _runs(batches: pd.DataFrame) -> pd.DataFrame:
    fits = batches[batches.model == OURS].drop_duplicates(["origin", "location"])
    missing = fits.status == "missing"
    row = {
        "origins": fits.origin.nunique(),
        "fits": len(fits),
        "missing": missing.sum(),
        "unconverged": (~missing & (fits.status != CONVERGED)).sum(),
        "core_hours": fits.groupby("origin").cpu_seconds.first().sum() / 3600,
    }
    return pd.DataFrame([row])


def _worst_origins(scores: pd.DataFrame, hub: Hub) -> dict[tuple[str, str], str]:
    """By team and score, what one origin does to a comparison."""
    notes = {}
    for team in set(scores.model) & {hub.ensemble, *hub.renewal}:
        rows = compared(scores[scores.model.isin([OURS, team])], team, ["origin"])
        for score in ("wis", "log_wis"):
            totals = rows.assign(total=rows[score] * rows.forecasts)
            both = totals.pivot(index="origin", columns="model", values="total").dropna()
            if len(both) > 1:
                worst = (both[OURS] - both[team]).idxmax()
                rest = both.drop(worst).sum()
                notes[team, score] = (
                    f"Our score is lower at {(both[OURS] < both[team]).sum()} of {len(both)} "
                    f"origins. Without the worst, {worst:%Y-%m-%d}, the ratio is "
                    f"{rest[OURS] / rest[team]:.2f}."
                )
    return notes


def _claims(
    name: str, hub: Hub, duels: pd.DataFrame, notes: dict[tuple[str, str], str]
) -> dict[str, Estimate]:
    duels, claims = duels.set_index(["part", "against"]), {}
    if ("all", hub.ensemble) not in duels.index:
        return {}
    for label, team in {"ensemble": hub.ensemble, **{each: each for each in hub.renewal}}.items():
        for score in ("wis", "log_wis") if ("all", team) in duels.index else ():
            row = duels.loc["all", team]
            ratio, lower, upper = (row[f"{score}_{end}"] for end in ("ratio", "lower", "upper"))
            note, enough = notes.get((team, score), ""), bool(np.isfinite(upper))
            claims[claim_name(name, score, label)] = Estimate(
                ratio, lower, upper, error=np.nan, enough=enough, note=note
            )
    for key in ("coverage_50", "coverage_95"):
        claims[f"{name}_{key}"] = Estimate(duels.loc["all", hub.ensemble][key], error=np.nan)
    return claims
