"""Epitide's speed beside its peers, and how its costs grow. Run `./run benchmarks --help`."""

import logging
from pathlib import Path

ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "results" / "benchmarks"
log = logging.getLogger(__name__)
