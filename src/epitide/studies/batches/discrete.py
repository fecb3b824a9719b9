"""The comparison of continuous and discrete infections, as one job."""

from typing import Any

import numpy as np
import pandas as pd

from epitide.checks.discrete import compare, low_count_example
from epitide.config.sampling import Sampler
from epitide.studies.inputs import Inputs


def run(task: dict[str, Any], inputs: Inputs) -> pd.DataFrame:
    data, spec = low_count_example(task["days"], np.random.default_rng(inputs.seed))
    return compare(data, spec, Sampler(**task["sampler"]), task["sweeps"], inputs.seed)
