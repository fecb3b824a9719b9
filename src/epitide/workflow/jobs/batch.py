"""One batch of small fits, from its inputs to its table."""

import json
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from epitide.claims.inputs import Inputs
from epitide.fingerprint import seed_for
from epitide.tables import write_table


def run(job: str, data: Sequence[str], fits: Sequence[str], path: str) -> None:
    task = json.loads(job)
    inputs = Inputs(
        None, seed_for(task["seed"], task["study"]), data, {Path(fit).stem: fit for fit in fits}
    )
    write_table(path, import_module(task["batch"]["module"]).run(task["batch"]["task"], inputs))
