"""The peers' own environment, which is installed on first use and caches what they compile."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import filelock

from benchmarks import ROOT, log
from benchmarks.errors import UnavailableError
from epitide.files import write_text

FOLDER = ROOT / ".venv-benchmarks"
COMPILED = FOLDER / "compiled"
PINS = ROOT / "envs" / "benchmarks.txt"


def python() -> Path:
    """The environment's interpreter."""
    if fault := _install():
        raise UnavailableError(fault)
    return FOLDER / "bin" / "python"


def package(name: str) -> Path:
    """The folder of an installed package."""
    find = "import sysconfig; print(sysconfig.get_path('platlib'))"
    return Path(execute(python(), "-c", find).strip()) / name


def execute(*command: str | Path) -> str:
    """A command's output. If it fails, so does the peer that needed it."""
    name = Path(command[0]).name
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout
    except OSError as error:
        raise UnavailableError(f"{name} cannot be run ({error.strerror})") from None
    except subprocess.CalledProcessError as error:
        raise UnavailableError(f"{name} failed: {error.stderr.strip()[-1000:]}") from None


@cache
@filelock.FileLock(f"{FOLDER}.lock")
def _install() -> str | None:
    """Install the pins unless that is done already. Returns what went wrong, if anything."""
    stamp, pins, uv = FOLDER / "installed", PINS.read_text(), Path(sys.executable).with_name("uv")
    if (FOLDER / "bin" / "python").exists() and stamp.exists() and stamp.read_text() == pins:
        return None
    log.info("Installing %s into %s/", PINS.relative_to(ROOT), FOLDER.name)
    try:
        execute(uv, "venv", "--quiet", "--clear", "--python", sys.executable, FOLDER)
        execute(uv, "pip", "install", "--quiet", "--python", FOLDER, "--requirement", PINS)
    except UnavailableError as fault:
        return str(fault)
    write_text(stamp, pins)
    return None
