"""What a sampler hands back, and how it reports on its way."""

import logging
import time
from collections.abc import Callable
from dataclasses import dataclass, field

import xarray as xr

log = logging.getLogger("epitide")
_QUIET_SECONDS = 5


@dataclass(frozen=True)
class Draws:
    groups: dict[str, xr.Dataset]  # ArviZ's groups, by name
    timed_out: bool = False
    gradients: int = 0
    divergences: int = 0
    compile_seconds: float = 0.0
    sampling_seconds: float = 0.0  # CPU time of the search for the mode, warm-up and sampling
    compiler: str = "cached"
    stuck: str = ""  # why the chains cannot be trusted, whatever their R-hat
    look_afar: Callable[[], xr.Dataset] = field(kw_only=True)  # see `epitide.inference.dispersed`


@dataclass
class Progress:
    """Logs the share done every few seconds, and knows when time is up."""

    name: str
    deadline: float
    _last: float = field(default_factory=time.monotonic)

    def show(self, share: float, doing: str = "sampling") -> None:
        if time.monotonic() - self._last >= _QUIET_SECONDS:
            self._last = time.monotonic()
            log.info("%s: %s, %.0f%% done", self.name, doing, 100 * share)

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()
