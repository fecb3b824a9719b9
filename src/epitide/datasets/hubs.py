"""The entries of config/hubs.yaml: a forecast hub's pinned files."""

from datetime import date, timedelta
from functools import cached_property
from typing import Any

from pydantic import model_validator

from epitide.datasets.settings import Source
from epitide.settings import Day, Strict


class Pin(Strict):
    """A checksum, and whatever sets the file apart from its like."""

    sha256: str
    commit: str | None = None
    path: str | None = None

    @model_validator(mode="before")
    @classmethod
    def _a_checksum_is_enough(cls, given: Any) -> Any:
        return {"sha256": given} if isinstance(given, str) else given


class Archive(Strict):
    repository: str
    commit: str
    credit: str
    licence: str
    snapshot_path: str
    forecast_path: str
    truth: Pin
    anomalies: Pin | None = None  # weeks that the hub does not score
    snapshots: dict[Day, Pin]
    forecasts: dict[str, dict[Day, Pin]]

    @cached_property
    def files(self) -> dict[str, Source]:
        """By their paths in the hub's folder."""
        found = {"truth.csv": self._source(self.truth)}
        if self.anomalies:
            found["anomalies.csv"] = self._source(self.anomalies)
        for origin, pin in self.snapshots.items():
            found[self.snapshot(origin)] = self._source(pin, self.snapshot_path, origin)
        for model, pins in self.forecasts.items():
            for origin, pin in pins.items():
                source = self._source(pin, self.forecast_path, origin, model)
                found[f"forecasts/{origin}-{model}.csv"] = source
        return found

    def snapshot(self, origin: date) -> str:
        """It is dated as the hub dates it."""
        early = "{last_week}" in self.snapshot_path
        return f"snapshots/{origin - timedelta(days=7 * early)}.csv"

    def _source(
        self, pin: Pin, pattern: str = "", origin: date = date.max, model: str = ""
    ) -> Source:
        path = pattern.format(origin=origin, last_week=origin - timedelta(days=7), model=model)
        shared = self.model_dump(include={"repository", "commit", "credit", "licence"})
        return Source(**shared | {"path": path} | pin.model_dump(exclude_none=True))
