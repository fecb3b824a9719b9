"""How much of each recent count is in, learned from how earlier versions were later revised."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from epitide.arrays import Array

_OLDEST = 56  # days, after which a count is taken as final
_REDEFINED = 0.1  # the share by which a version's settled counts may differ from the latest's
_DOUBT = 0.2  # of a share that was seen once: the sd of its log, over that log
_VERSIONS, _CASES = (
    3,
    50,
)  # with so many of each, a group's own history weighs as much as all groups'


@dataclass(frozen=True)
class Completeness:
    """By a count's age in days: the share of it that is in, and the sd of that share's log."""

    ages: Array
    share: Array
    sd: Array

    def at(self, ages: Array) -> tuple[Array, Array]:
        return np.interp(ages, self.ages, self.share), np.interp(ages, self.ages, self.sd)

    def completed(self, counts: Array, ages: Array, draws: int, rng: np.random.Generator) -> Array:
        """Draws of what these counts will come to, as (draw, count).

        Each count is Poisson around its share of the whole, under Jeffreys's prior.
        """
        share, sd = self.at(ages)
        shares = share * np.exp(sd * rng.standard_normal((draws, len(counts))))
        whole = rng.gamma(counts + 0.5, size=shares.shape) / shares
        return counts + rng.poisson(whole * (1 - shares).clip(0))


def learned(versions: Mapping[str, pd.DataFrame]) -> dict[str, Completeness]:
    """A chain ladder for each group's (date, version) counts, drawn towards that of all groups.

    Empty if no count has been published twice.
    """
    revisions = {group: _revisions(table) for group, table in versions.items()}
    everyone = pd.concat(revisions.values()) if revisions else pd.DataFrame()
    if everyone.empty:
        return {}
    common = _ladder(everyone, None)
    return {group: _ladder(own, common) for group, own in revisions.items()}


def _revisions(table: pd.DataFrame) -> pd.DataFrame:
    """Each earlier count beside the latest of its date, with both their ages."""
    ages = (table.columns.to_numpy() - table.index.to_numpy()[:, None]) // np.timedelta64(1, "D")
    counts = table.to_numpy(float, copy=True)
    # A version whose settled counts differ from the latest's was defined otherwise, and not late.
    settled = (ages >= _OLDEST) & (counts >= 0) & (counts[:, -1:] >= 0)
    then, now = (np.where(settled, each, 0).sum(axis=0) for each in (counts, counts[:, -1:]))
    counts[:, np.abs(then - now) > _REDEFINED * now + _CASES] = np.nan
    columns = {"age": ages[:, :-1], "count": counts[:, :-1]}
    columns |= {"latest_age": ages[:, -1:], "latest": counts[:, -1:]}
    rows = pd.DataFrame(
        {key: np.broadcast_to(each, ages[:, :-1].shape).ravel() for key, each in columns.items()}
    )
    return rows[(rows.age < _OLDEST) & (rows["count"] >= 0) & (rows.latest > 0)]


def _ladder(revisions: pd.DataFrame, common: Completeness | None) -> Completeness:
    """From the oldest age down, since a latest count that is not final must first be completed."""
    oldest = int(revisions.latest_age.max()) if common is None else int(common.ages[-1])
    ages, shares, sds = [min(oldest, _OLDEST)], [1.0], [0.0]
    by_age = revisions.groupby("age").indices
    for age in sorted(by_age, reverse=True) if common is None else common.ages[-2::-1]:
        rows = revisions.iloc[by_age.get(age, [])]
        count, final = (
            rows["count"].to_numpy(),
            rows.latest / np.interp(rows.latest_age, ages, shares),
        )
        share = (count.sum() + 0.01) / (final.sum() + 0.01)
        excess = (count - share * final) ** 2 - share * abs(1 - share) * final
        variance = max(excess.sum(), 0) / max(((share * final) ** 2).sum(), 1)
        variance = (variance * (len(rows) + 1) + (_DOUBT * np.log(share)) ** 2) / max(len(rows), 1)
        if common is not None:
            own = len(rows) / (len(rows) + _VERSIONS) * final.sum() / (final.sum() + _CASES)
            usual, usual_sd = common.at(age)
            share, variance = (
                usual + own * (share - usual),
                own * variance + (1 - own) * usual_sd**2,
            )
        ages, shares, sds = [age, *ages], [share, *shares], [min(variance**0.5, 2), *sds]
    return Completeness(np.array(ages), np.array(shares), np.array(sds))
