"""The entries of config/sources.yaml and config/datasets.yaml."""

from pathlib import PurePosixPath
from typing import Any

from pydantic import Field, field_validator

from epitide.settings import Strict


class Source(Strict):
    """One upstream file, pinned to a commit and to its content."""

    repository: str = Field(pattern=r"^[\w-]+/[\w.-]+$", description="<owner>/<name> on GitHub")
    commit: str = Field(pattern=r"^[0-9a-f]{40}$")
    path: str = Field(min_length=1, description="The file's path inside the repository")
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$")
    credit: str
    licence: str

    @field_validator("path")
    @classmethod
    def _stays_inside_the_repository(cls, path: str) -> str:
        if path.startswith("/") or ".." in PurePosixPath(path).parts:
            raise ValueError("give the path from the repository's root, without '..'")
        return path

    @property
    def location(self) -> str:
        """Where the file lies below the root of a mirror."""
        return f"{self.repository}/{self.commit}/{self.path}"


class DataSet(Strict):
    """Tidy tables that are prepared together from upstream files and printed values."""

    title: str
    credit: str
    place: str = ""  # the name that the studies' text has for it, which other data's replaces
    simulated: bool = False
    simulator: str | None = Field(default=None, pattern=r"^\w+\.\w+$")
    sources: tuple[str, ...] = Field(description="Names in sources.yaml")
    tables: tuple[str, ...] = Field(min_length=1)
    values: dict[str, Any] = Field(default_factory=dict)

    @property
    def simulator_code(self) -> list[str]:
        """What simulating it imports, which a hash of that code must cover."""
        package = "epitide.datasets.simulated"
        return [package, f"{package}.{str(self.simulator).partition('.')[0]}"]

    @property
    def generated(self) -> bool:
        """Whether Epitide simulates the tables itself, and so has nothing to prepare."""
        return self.simulated and not self.sources
