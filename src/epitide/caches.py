"""Folders for our cache and the libraries', even if the home folder is read-only or absent."""

import getpass
import os
import stat
import tempfile
from functools import cache
from pathlib import Path

import platformdirs

from epitide.machine import is_writable


def cache_folders() -> list[Path]:
    """Those that may hold compiled code. New code goes into the first."""
    own = Path(os.environ.get("EPITIDE_CACHE") or platformdirs.user_cache_dir("epitide"))
    return _with_a_spare(own)


@cache
def _with_a_spare(own: Path) -> list[Path]:
    return [own] if is_writable(own) else [_spare() / "epitide", own]


def provide_caches() -> None:
    """Point each library that cannot write to its folder at another, before it is imported."""
    variables = os.environ
    try:
        home = Path.home()
    except RuntimeError:  # as for a container's user who has no account
        home = Path(variables.setdefault("HOME", str(_spare())))
    try:
        getpass.getuser()  # which Snakemake asks for
    except (KeyError, OSError):
        variables["LOGNAME"] = "unknown"
    caches = Path(variables.get("XDG_CACHE_HOME") or home / ".cache")
    config = Path(variables.get("XDG_CONFIG_HOME") or home / ".config")
    if not is_writable(caches):  # for Snakemake, numba and Matplotlib
        variables.setdefault("EPITIDE_CACHE", platformdirs.user_cache_dir("epitide"))
        variables["XDG_CACHE_HOME"] = str(_spare())
    if not is_writable(Path(variables.get("MPLCONFIGDIR") or config / "matplotlib")):
        variables["MPLCONFIGDIR"] = str(_spare() / "matplotlib")
    flags = variables.get("PYTENSOR_FLAGS", "")
    if "compiledir=" not in flags and not is_writable(home / ".pytensor"):
        own = f"base_compiledir='{_spare() / 'pytensor'}'"
        variables["PYTENSOR_FLAGS"] = f"{flags},{own}".lstrip(",")


@cache
def _spare() -> Path:
    """A temporary folder that later runs find again. It holds machine code, so it is private."""
    user = os.getuid() if os.name == "posix" else 0  # Windows gives each user a temporary folder
    folder = Path(tempfile.gettempdir(), f"epitide-cache-{user}")
    if not os.path.lexists(folder):
        folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()
    private = status.st_uid == user and status.st_mode & ~stat.S_ISGID == stat.S_IFDIR | 0o700
    return folder if private else Path(tempfile.mkdtemp(prefix="epitide-cache-"))
