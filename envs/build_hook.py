"""Have a wheel note the commit that it was built from."""

import runpy
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CommitHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version != "editable":
            commit = runpy.run_path(f"{self.root}/src/epitide/provenance.py")["commit"]()
            self.folder = tempfile.TemporaryDirectory()
            (note := Path(self.folder.name, "COMMIT")).write_text(f"{commit}\n", encoding="utf-8")
            build_data["force_include"][str(note)] = "epitide/shipped/COMMIT"
