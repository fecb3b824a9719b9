"""Containers, read-only homes and file systems without locks."""

import errno
import fcntl
import getpass
import os
import pwd
import subprocess
import sys
from pathlib import Path

import loky
import numpy as np
import pytest
import xarray as xr

import epitide
from epitide import machine
from epitide.cli import launch
from epitide.files import locked
from epitide.inference import store

FIT = xr.DataTree(xr.Dataset({"x": ("draw", np.arange(3.0))}, attrs={"format_version": 2}))


@pytest.mark.parametrize(
    ("own", "file", "limit", "cores"),
    [
        ("0::/", "memory.max", "max", 3),
        ("0::/", "memory.max", "500000000", 1),
        ("0::/job/step", "job/memory.max", "2200000000", 2),
        ("4:memory:/docker/hidden", "memory/memory.limit_in_bytes", "2200000000", 2),
    ],
)
def test_cores_respect_the_quota_and_the_memory(own, file, limit, cores, tmp_path, monkeypatch):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(limit + "\n")
    (tmp_path / "own").write_text(own + "\n")
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(machine, "_OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(loky, "cpu_count", lambda: 3)
    assert machine.usable_cores() == cores


def test_the_libraries_load_and_cache_without_a_home(tmp_path):
    (tmp_path / "file").touch()
    own = ("XDG", "EPITIDE_CACHE", "MPL", "PYTENSOR")
    variables = {name: each for name, each in os.environ.items() if not name.startswith(own)}
    code = (
        "import epitide, pytensor, matplotlib, platformdirs; print(pytensor.config.compiledir, "
        "epitide.caches.cache_folders()[0], matplotlib.get_cachedir(), "
        "platformdirs.user_cache_dir())"
    )
    variables |= {"HOME": str(tmp_path / "file/home"), "TMPDIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", code], env=variables, capture_output=True, text=True, check=True
    )
    (spare,) = tmp_path.glob("epitide-cache-*")
    assert [Path(each).is_relative_to(spare) for each in done.stdout.split()] == [True] * 4
    assert spare.stat().st_mode & 0o077 == 0 and "Matplotlib" not in done.stderr


def test_a_user_without_an_account_has_the_name_that_snakemake_asks_for(monkeypatch):
    names = ("LOGNAME", "USER", "LNAME", "USERNAME")
    monkeypatch.setattr(os, "environ", {k: v for k, v in os.environ.items() if k not in names})
    monkeypatch.setattr(pwd, "getpwuid", lambda uid: {}[uid])
    epitide.caches.provide_caches()
    assert getpass.getuser()


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, 524])
def test_without_locks_work_goes_on_and_a_second_run_is_refused(number, tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(number, "no locks")

    monkeypatch.setattr(fcntl, "flock", fail)
    with locked(tmp_path / "lock", 600) as busy:
        assert not busy
    for _ in range(2):
        with (
            launch.alone_in(tmp_path),
            pytest.raises(epitide.InputError, match="Another run"),
            launch.alone_in(tmp_path),
        ):
            pass


def test_reading_a_fit_needs_no_lock(tmp_path):
    epitide.save_fit(FIT, tmp_path / "fit.nc")
    with (tmp_path / "fit.nc").open("rb") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # so that any attempt to lock it fails
        assert epitide.load_fit(tmp_path / "fit.nc").equals(FIT)


@pytest.mark.parametrize(
    ("error", "said"),
    [
        (PermissionError(errno.EACCES, "Permission denied"), "Permission denied"),
        (OSError(errno.ESTALE, "Stale file handle"), "Stale file handle"),
        (MemoryError(), "too little memory"),
        (OSError("Can't read data (memory allocation failed for chunk)"), "too little memory"),
    ],
)
def test_a_sound_fit_that_cannot_be_read_is_not_called_damaged(error, said, tmp_path, monkeypatch):
    def fail(*_, **__):
        raise error

    store.save_fit(FIT, tmp_path / "fit.nc")
    monkeypatch.setattr(xr, "load_datatree", fail)
    with pytest.raises(epitide.InputError, match=said) as refusal:
        epitide.load_fit(tmp_path / "fit.nc")
    assert "is damaged" not in str(refusal.value) and "Delete" not in str(refusal.value)
