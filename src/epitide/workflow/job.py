"""What a rule hands to the library: a task, and the files to read and write."""

import json
from dataclasses import dataclass, field
from typing import Any, Self

CHECK = ".snakemake/check-against-record"  # an input of every rule, which `currency` explains


@dataclass(frozen=True)
class Job:
    task: dict[str, Any]  # its `kind` names the module of `jobs` that does it
    outputs: list[str]
    log: str
    rule: str = ""
    inputs: list[str] = field(default_factory=list)
    named: dict[str, list[str]] = field(default_factory=dict)  # those inputs that have a keyword
    threads: int = 1
    wildcards: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, snakemake: Any, task: dict[str, Any] | None = None) -> Self:
        """From the object that Snakemake gives a script. By default the task is `params.job`."""
        named = {
            name: [files] if isinstance(files, str) else list(files)
            for name, files in snakemake.input.items()
        }
        return cls(
            task or json.loads(snakemake.params.job),
            list(snakemake.output),
            snakemake.log[0],
            snakemake.rule,
            [path for path in snakemake.input if path != CHECK],
            named,
            snakemake.threads,
            dict(snakemake.wildcards.items()),
        )
