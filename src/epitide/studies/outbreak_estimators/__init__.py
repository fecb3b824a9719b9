"""The parts of the study of outbreak estimators. Each module's `analyse` gives its findings."""

from typing import Any

type Row = dict[str, Any]
