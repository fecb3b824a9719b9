"""What a Snakemake command asks for, beyond its config."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from epitide.errors import InputError

PUBLISHED = "published"  # a target, and the name of the run that it makes
# Snakemake's options that do something else than build the targets. Their output is theirs alone.
_CHANGING = (
    *("touch", "unlock", "cleanup_metadata", "cleanup_shadow", "delete_all_output"),
    *("delete_temp_output", "conda_cleanup_envs", "conda_create_envs_only", "edit_notebook"),
)
_READING = (
    *("dryrun", "lint", "print_compilation", "containerize", "generate_unit_tests", "archive"),
    *("dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "report"),
    *("list_rules", "list_target_rules", "list_conda_envs", "list_changes", "list_untracked"),
    *("list_input_changes", "list_params_changes", "container_cleanup_images", "reporter"),
)
_IN_A_RUN = re.compile(r"results/(test|quick|paper)(-simulated)?(?:-([^/]+))?(/|$)")


def builds(options: Any) -> bool:
    others = (getattr(options, name, None) for name in _CHANGING + _READING)
    return bool(options.report_after_run) or not any(others)


def only_reads(options: Any) -> bool:
    return not builds(options) and not any(getattr(options, name, None) for name in _CHANGING)


def run_in(path: Path | str) -> dict[str, Any]:
    """The keys of the config that a result's path stands for."""
    if not (found := _IN_A_RUN.match(Path(os.path.relpath(path)).as_posix())):
        return {}
    return {"scale": found[1], "data": "simulated" if found[2] else "real", "name": found[3]}


def implied_by(targets: Iterable[str], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The keys of the config that the targets settle. One command makes one run."""
    implied, reasons = dict[str, Any](), dict.fromkeys(overrides, "the config")
    for target in targets:
        keys = run_in(target)
        if target == PUBLISHED:
            keys = {"scale": overrides.get("scale", "paper"), "name": PUBLISHED}
        for key, value in keys.items():
            if str(other := (dict(overrides) | implied).get(key, value)) != str(value):
                raise InputError(
                    f"{target} needs {key}={value or 'null'}, but {reasons[key]} has "
                    f"{key}={other or 'null'}. Ask for one run at a time, by its own path, as in "
                    "results/<scale>-<name>/."
                )
            implied[key], reasons[key] = value, target
    return implied
