"""What the Snakefile must tell its jobs of the Python that they run in."""

import os
import shlex
import sys
from pathlib import Path

from epitide.home import HOME


def make_python_safe_for_the_shell() -> None:
    """Snakemake pastes `sys.executable` into commands unquoted, so name it through the PATH."""
    python = Path(sys.executable)
    if os.name == "posix" and shlex.quote(str(python)) != str(python):
        os.environ["PATH"] = f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"
        sys.executable = python.name


def lend_epitide() -> None:
    """Let a conda environment, which has only the pinned dependencies, import this very Epitide.

    An installed one needs nothing: Snakemake adds its own site-packages to a script's path, last.
    """
    if (HOME / "src/epitide").is_dir():
        os.environ["PYTHONPATH"] = str(HOME / "src")
