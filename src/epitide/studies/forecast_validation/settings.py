"""Each hub, origin and variant of the model, and the files that its forecasts may read."""

from datetime import date, timedelta
from pathlib import Path
from typing import Any

from epitide.datasets.hubs import Archive
from epitide.errors import InputError, nearest
from epitide.home import located
from epitide.reader.limits import RECENT_DAYS
from epitide.settings import Count, Day, Strict, chosen, merged
from epitide.workflow.grid.axes import WithAxes
from epitide.workflow.grid.cells import Batch
from epitide.workflow.grid.study import Changes, Name, Study
from epitide.yaml_files import read_yaml

DEFAULT = "default"  # the variant that changes nothing

_PACKAGE = "epitide.studies.forecast_validation"
_FITTING = ("fitting", "monitor.preset", "renewal.preset")


class Hub(Strict):
    title: str
    settings: str  # a settings file of `epitide rt`
    changes: Changes = {}  # to that file
    earlier_snapshots: bool = False  # whether they tell how complete the latest counts are
    design_until: Day  # later origins were not looked at while the model was designed
    baseline: str
    ensemble: str
    renewal: tuple[str, ...]  # the teams that use a renewal equation
    unscored: tuple[str, ...] = ()  # places

    @property
    def settings_file(self) -> Path:
        return located(self.settings)


class Sample(Strict):
    origins: dict[str, tuple[Day, ...]] | None = None  # by hub; all, if there is no list
    every: Count = 1  # of those origins
    places: Count | None = None  # drawn anew at each origin; all, if there is no number


class Variant(Strict):
    title: str
    changes: Changes = {}  # to the settings of `epitide rt`
    earlier_snapshots: bool = True  # false, to do without them


class Settings(WithAxes):
    hubs: dict[Name, Hub]
    variants: dict[Name, Variant]
    sample: Sample  # for the default
    ablation: Sample  # for each variant; the default is made on these too
    ablated: tuple[str, ...]  # the variants that are run
    sampler: Changes = {}  # over that of `epitide rt`, and not over the workflow's

    @property
    def whole(self) -> bool:
        return self.sample == Sample()

    def axes(self) -> list[str]:
        samples = ("sample", "ablation")
        return ["ablated", *(f"{key}.origins.{hub}" for key in samples for hub in self.hubs)]

    def joined(self, axis: str, values: list[Any]) -> dict[str, Any]:
        if axis == "ablated":
            return super().joined(axis, values)
        sample = getattr(self, key := axis.partition(".")[0])
        if sample.every > 1:
            raise ValueError(f"`{key}.every` thins the origins, so none can be added. Set it to 1.")
        return {} if sample.origins is None else super().joined(axis, values)


class Grid(Study[Settings]):
    def prepare(self) -> None:
        settings, place = self.settings, f"config, {self.name}"
        self.sampler(settings.sampler)
        for key, names, choices in (
            ("hubs", settings.hubs, self.context.hubs),
            ("ablated", settings.ablated, settings.variants),
            ("sample.origins", settings.sample.origins or (), settings.hubs),
            ("ablation.origins", settings.ablation.origins or (), settings.hubs),
        ):
            for name in set(names) - set(choices):
                raise InputError(
                    f"{place}.{key}: '{name}' is not a choice. {nearest(name, choices)}"
                )
        self.hubs = [hub for hub in settings.hubs if self.origins(hub)]
        if not self.context.simulated:
            self.downloads = tuple(f"hubs/{hub}/truth.csv" for hub in self.hubs)

    def origins(self, hub: str, variant: str = DEFAULT) -> list[date]:
        """A variant that would change nothing at a hub has none."""
        ablated = self._sampled(hub, self.settings.ablation) if self.settings.ablated else []
        if variant == DEFAULT:
            return sorted({*self._sampled(hub, self.settings.sample), *ablated})
        changes = self.settings.variants[variant].changes
        return ablated if changes or self.settings.hubs[hub].earlier_snapshots else []

    def cells(self) -> list[dict[str, Any]]:
        return [
            {"hub": hub, "origin": origin, "variant": variant}
            for variant in (DEFAULT, *self.settings.ablated)
            for hub in self.hubs
            for origin in self.origins(hub, variant)
        ]

    def snapshots(self, hub: str, origin: str, variant: str) -> list[str]:
        """The origin's own is the last."""
        archive, day = self._archive(hub), self._origin(hub, origin)
        earlier = (
            self.settings.hubs[hub].earlier_snapshots and self._variant(variant).earlier_snapshots
        )
        first = day - timedelta(RECENT_DAYS) if earlier and not self.context.simulated else day
        days = sorted(each for each in archive.snapshots if first <= each <= day)
        return [f"{hub}/{archive.snapshot(each)}" for each in days]

    def outcomes(self, hub: str, scores: str = "scores") -> list[str]:
        """What happened, and what the teams forecast at the origins in use."""
        if self.context.simulated:
            return [f"{hub}/truth.csv"]
        days = tuple(f"forecasts/{origin}" for origin in self.origins(hub))
        names = self._archive(hub).files
        return [f"{hub}/{name}" for name in names if "/" not in name or name.startswith(days)]

    def forecast(self, hub: str, origin: str, variant: str) -> Batch:
        settings, files = self.settings, self.snapshots(hub, origin, variant)
        entry, sample = (
            settings.hubs[hub],
            settings.sample if variant == DEFAULT else settings.ablation,
        )
        changes = merged(entry.changes, self._variant(variant).changes)
        task = {
            "hub": hub,
            "variant": variant,
            "settings": entry.settings,
            "content": read_yaml(entry.settings_file),  # so that a change to it is noticed
            "changes": merged(changes, {"reference_date": origin, "sampler": settings.sampler}),
            "places": sample.places,
            "unscored": entry.unscored,
            "sources": self._pins(files),
        }
        code = tuple(f"epitide.models.{part}" for part in _FITTING)
        return Batch(module=f"{_PACKAGE}.forecasts", task=task, code=code)

    def scores(self, hub: str, scores: str) -> Batch:
        """Which of our forecasts are scored follows from the job's inputs."""
        entry = chosen(hub, self.settings.hubs)
        task = {
            "hub": hub,
            "settings": entry.settings,
            "content": read_yaml(entry.settings_file),
            "origins": self.origins(hub),
            "unscored": entry.unscored,
            "sources": self._pins(self.outcomes(hub)),
        }
        return Batch(module=f"{_PACKAGE}.scores", task=task, code=())

    def stand_in(self, hub: str, file: str) -> Batch:
        """Simulated counts in the place of the hub's `file`."""
        entry, archive = chosen(hub, self.settings.hubs), self._archive(hub)
        origins = {archive.snapshot(origin): origin for origin in archive.snapshots}
        origin = origins.get(f"{file}.csv", max(archive.snapshots) + timedelta(days=35))
        task = {"content": read_yaml(entry.settings_file), "origin": origin}
        return Batch(module=f"{_PACKAGE}.stand_ins", task=task, code=())

    def _archive(self, hub: str) -> Archive:
        chosen(hub, self.settings.hubs)
        return self.context.hubs[hub]

    def _variant(self, name: str) -> Variant:
        return chosen(name, {DEFAULT: Variant(title="")} | self.settings.variants)

    def _origin(self, hub: str, origin: object) -> date:
        known = {str(each): each for each in self._archive(hub).snapshots}
        if str(origin) not in known:
            hint = nearest(str(origin), known)
            raise InputError(f"config, {self.name}: {hub} has no origin {origin}. {hint}")
        return known[str(origin)]

    def _sampled(self, hub: str, sample: Sample) -> list[date]:
        named = (
            self._archive(hub).snapshots if sample.origins is None else sample.origins.get(hub, ())
        )
        return sorted(self._origin(hub, each) for each in named)[sample.every // 2 :: sample.every]

    def _pins(self, files: list[str]) -> list[dict[str, Any]]:
        parts = [] if self.context.simulated else [each.split("/", 1) for each in files]
        return [self._archive(hub).files[name].model_dump() for hub, name in parts]
