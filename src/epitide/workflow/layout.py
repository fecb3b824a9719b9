"""Where a run's files lie, and which of its data sets are simulated or the user's own."""

from pathlib import Path

from epitide.workflow.settings import Settings

EMBEDDED = "embedded.json"  # in a study's folder: its figures and charts, as reports hold them


class Layout:
    def __init__(self, settings: Settings) -> None:
        self.settings, self.simulated = settings, settings.data == "simulated"
        self.original = Path("results") / (settings.scale + "-simulated" * self.simulated)
        self.results = Path(f"{self.original}-{settings.name}") if settings.name else self.original
        self.config_file, self.logs = self.results / "config.yaml", self.results / "logs"

    def is_simulated(self, data_set: str) -> bool:
        entry = self.settings.data_sets[data_set]
        return entry.simulated or (self.simulated and bool(entry.sources))

    @property
    def simulated_data_sets(self) -> list[str]:
        return [name for name in self.settings.data_sets if self.is_simulated(name)]

    def data(self, *data_sets: str) -> list[Path]:
        entries = self.settings.data_sets
        return [
            self.results / f"data/{name}/{table}.csv"
            for name in data_sets
            for table in entries[name].tables
        ]

    @property
    def data_names(self) -> dict[str, tuple[str, str]]:
        """By data set: what the studies' text calls it, and what the user calls its replacement."""
        own = {name: each.title for name, each in self.settings.own_data.items()}
        sets = self.settings.data_sets
        return {name: (entry.place, own.get(name, "")) for name, entry in sets.items()}
