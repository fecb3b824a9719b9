import os
import subprocess
import sys
from pathlib import Path

import pytest

TESTS = Path(__file__).parents[1]
SOLVE = """
from epitide.kernels.counts import _counts
import numpy as np
value, _ = _counts(np.full((1, 1), 3.0), np.ones(1), np.full((1, 1), 2), np.zeros(1, int))
print(round(value.item(), 9))
print(sum(_counts.stats.cache_hits.values()))
"""
POISSON_OF_2_AT_3 = "-1.495922603"

FIT = """
from designs import SEPTEMBER, Renewal, assembled
from epitide.inference.settings import Sampler
from epitide.models.fitting import fit
spec, sampler = Renewal(method="exact"), Sampler(chains=2, warmup=50, draws=50, retry=False)
posterior = fit(assembled("switzerland", spec, **SEPTEMBER), spec, sampler, 1).posterior
print(*(value.hex() for value in posterior["r"].values.flat))
"""

GRADIENTS = """
import hashlib
from designs import built, case, near_start
from epitide.inference.cached.density import CachedDensity
density = CachedDensity(built(*case("monitor")))
print(*(hashlib.sha256(density(near_start(density, k))[1]).hexdigest() for k in range(101)))
"""


def start(cache, program=SOLVE):
    environment = os.environ | {"EPITIDE_CACHE": str(cache), "PYTHONPATH": str(TESTS)}
    return subprocess.Popen(
        [sys.executable, "-c", program], env=environment, stdout=subprocess.PIPE, text=True
    )


def finish(process):
    return process.communicate()[0].split()


@pytest.mark.slow
def test_the_cache_survives_a_race_and_damage(tmp_path):
    racers = [start(tmp_path) for _ in range(2)]
    assert [finish(each)[0] for each in racers] == [POISSON_OF_2_AT_3] * 2
    assert finish(start(tmp_path)) == [POISSON_OF_2_AT_3, "1"]

    (entry,) = tmp_path.iterdir()
    content = bytearray(entry.read_bytes())
    content[len(content) // 2] ^= 1
    entry.write_bytes(content)
    assert finish(start(tmp_path)) == [POISSON_OF_2_AT_3, "0"]


@pytest.mark.slow
def test_a_spare_folder_stands_in_for_a_cache_that_cannot_be_written(tmp_path, monkeypatch):
    monkeypatch.setenv("TMPDIR", str(tmp_path))  # the machine's spare folder outlives a test
    (tmp_path / "file").touch()
    for hits in "01":
        assert finish(start(tmp_path / "file/cache")) == [POISSON_OF_2_AT_3, hits]


@pytest.mark.slow
@pytest.mark.parametrize("program", [FIT, GRADIENTS], ids=["a kernel", "a model"])
def test_code_from_the_cache_rounds_as_freshly_compiled_code_does(tmp_path, program):
    fresh, cached = (finish(start(tmp_path, program)) for _ in range(2))
    assert len(set(fresh)) > 100
    assert fresh == cached


@pytest.mark.slow
def test_the_kernels_need_no_particular_processor(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")  # no wide vectors, and no fused arithmetic
    monkeypatch.setenv("NUMBA_CPU_FEATURES", "")
    convolution = """
from epitide.kernels.convolution import _fixed
series, weights = np.random.default_rng(0).random((2, 70, 1))
expected = np.convolve(series[:, 0], weights[:, 0])[:70]
print(np.allclose(_fixed(series, weights[:, 0])[0][:, 0], expected))
"""
    assert finish(start(tmp_path, SOLVE + convolution)) == [POISSON_OF_2_AT_3, "0", "True"]


@pytest.mark.slow
def test_a_changed_internal_of_numba_costs_only_the_cache(tmp_path):
    changed = "from numba.core.compiler import CompileResult; del CompileResult._rebuild"
    assert finish(start(tmp_path, changed + SOLVE)) == [POISSON_OF_2_AT_3, "0"]
    assert not list(tmp_path.iterdir())
