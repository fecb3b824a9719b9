"""Compiling a Stan program into a shared library, with the stanc and headers of httpstan's wheel.

The options are the fastest that Stan documents: its optimiser, no range checks, no threads, and
this processor's instructions.
"""

import os
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import log
from benchmarks.peers.environment import COMPILED, execute, package
from epitide.files import atomic
from epitide.fingerprint import digest

_HERE = Path(__file__).parent
_COMPILER = os.environ.get("CXX", "c++")
_OPTIONS = (
    *("-std=c++17", "-O3", "-march=native", "-w", "-fPIC", "-fno-semantic-interposition"),
    *("-DNDEBUG", "-DSTAN_NO_RANGE_CHECKS", "-DBOOST_DISABLE_ASSERTS", "-D_REENTRANT"),
)


def library(program: str) -> Path:
    """The program of this name, linked with the harness."""
    parts = _object(_HERE / f"{program}.stan"), _object(_HERE / "harness.cpp")
    target = COMPILED / f"{program}-{digest(*(part.name for part in parts))}.so"
    if not target.exists():
        folder = package("httpstan") / "lib"
        # Direct calls between a library's own functions, as in a CmdStan executable.
        options = ("-shared", "-Wl,-Bsymbolic-functions", f"-Wl,-rpath,{folder}", f"-L{folder}")
        with atomic(target) as partial:
            execute(_COMPILER, *parts, *options, "-ltbb", "-o", partial)
    return target


def _object(source: Path) -> Path:
    stan = package("httpstan")
    machine = execute(_COMPILER, *_OPTIONS, "-E", "-dM", "-x", "c++", os.devnull)
    key = digest(source.read_text(), _OPTIONS, sorted(machine.splitlines()))
    target = COMPILED / f"{source.stem}-{key}.o"
    if not target.exists():
        log.info("Compiling %s", source.name)
        with TemporaryDirectory() as folder, atomic(target) as partial:
            code = source
            if source.suffix == ".stan":
                code = Path(folder) / f"{source.stem}.cpp"
                execute(stan / "stanc", "--O1", f"--o={code}", source)
            execute(_COMPILER, *_OPTIONS, f"-I{stan / 'include'}", "-c", code, "-o", partial)
    return target
