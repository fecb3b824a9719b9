"""nutpie without its import of ArviZ, which would be a third of a short fit's time.

nutpie needs ArviZ only to convert traces, and Epitide takes them raw. Anyone else who asks
nutpie for a conversion in this process still gets one: ArviZ is then imported on first use.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import Any


class _Deferred(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # asked by the import system, not by nutpie
            raise AttributeError(name)
        return getattr(import_module(self.__name__), name)


def _import_nutpie() -> Any:
    if "arviz" in sys.modules:
        return import_module("nutpie")
    sys.modules["arviz"] = _Deferred("arviz")
    try:
        return import_module("nutpie")
    finally:
        del sys.modules["arviz"]


nutpie = _import_nutpie()
