"""What the presets of both hierarchical families do alike."""

from collections.abc import Mapping

import xarray as xr

from epitide.models.preset import RenewalPreset
from epitide.models.streams.data import TABLES
from epitide.models.streams.settings import OfStreams
from epitide.parts.composition.component import Effect
from epitide.parts.observation.delay import Delay
from epitide.parts.observation.known import Known


class StreamsPreset[Spec: OfStreams](RenewalPreset[Spec]):
    layouts = TABLES

    def project(
        self,
        posterior: xr.Dataset,
        data: xr.Dataset,
        days: int,
        seed: int,
        changes: Mapping[str, float] | None = None,
    ) -> xr.Dataset:
        """R, infections and every stream on the next days, with the measures in `changes`."""
        self.spec.require_measures(changes or {})
        return self.compose(data).continued(posterior, days, seed, changes)


def from_infection(
    name: str, data: xr.Dataset, incubation: Delay, delay: Delay
) -> list[Delay | Effect]:
    """A stream's delays. The fatality ratio is that of the day of onset."""
    return [incubation, Known(data.ifr), delay] if name == "deaths" else [incubation, delay]
