"""Optimising a compiled function once, as a whole.

Numba optimises every function that it meets and makes machine code of it, and then does both again
for each caller. A model is some 400 small functions that are only ever inlined, so that is most
of its compilation time. Here they stay LLVM code until a function with an entry point links them.

The result must not depend on what else this process has compiled, or a rerun from the cache would
round differently from the first run, and its chains would part ways.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from epitide.kernels.environment import standard_numba

_FOR_PYTHON, _FOR_C = "_ZN7cpython", "cfunc."  # how the names of entry points begin

# Numba counts references atomically, which is a tenth of a gradient's time. A function for C takes
# and returns no array, so those that it makes are seen by one thread, and plain counting will do.
_PLAIN_COUNTING = """
declare void @NRT_MemInfo_call_dtor(ptr)

define void @NRT_incref(ptr %count) noinline {
  %uncounted = icmp eq ptr %count, null
  br i1 %uncounted, label %done, label %more
more:
  %old = load i64, ptr %count
  %new = add i64 %old, 1
  store i64 %new, ptr %count
  br label %done
done:
  ret void
}

define void @NRT_decref(ptr %count) noinline {
  %uncounted = icmp eq ptr %count, null
  br i1 %uncounted, label %done, label %fewer
fewer:
  %old = load i64, ptr %count
  %new = sub i64 %old, 1
  store i64 %new, ptr %count
  %unused = icmp eq i64 %new, 0
  br i1 %unused, label %free, label %done
free:
  call void @NRT_MemInfo_call_dtor(ptr %count)
  br label %done
done:
  ret void
}
"""


def require(owner: Any, *names: str) -> None:
    """Fail on import if an internal that we use or override is gone."""
    for name in names:
        getattr(owner, name)


require(JITCodeLibrary, "_optimize_functions", "_optimize_final_module")
require(JITCodeLibrary, "_get_module_for_linking", "_finalize_final_module")
require(JITCodeLibrary, "_finalize_dynamic_globals")
require(JITCPUCodegen, "_library_class", "set_env", "magic_tuple")


class _Library(JITCodeLibrary):
    _shared_module: Any
    _called = True  # from Python or C, and not just from other compiled code

    def finalize(self) -> None:
        names = [function.name for function in self._final_module.functions]
        self._called = any(name.startswith((_FOR_PYTHON, _FOR_C)) for name in names)
        if self._called and not any(name.startswith(_FOR_PYTHON) for name in names):
            self.add_llvm_module(llvm.parse_assembly(_PLAIN_COUNTING))
        super().finalize()

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        if self._called:
            super()._optimize_final_module()
            self._keep_own_copies()

    def _keep_own_copies(self) -> None:
        """Or the loader would prefer an earlier copy of a callee, optimised in another way."""
        for function in self._final_module.functions:
            copied = function.linkage == llvm.Linkage.linkonce_odr
            if function.name.startswith("_ZN" if copied else ("NRT_incref", "NRT_decref")):
                function.linkage = llvm.Linkage.internal

    def _get_module_for_linking(self) -> Any:
        """As it would come from the cache: storing reorders uses, which the optimiser heeds."""
        if self._shared_module is None and self._called:
            self._shared_module = llvm.parse_bitcode(super()._get_module_for_linking().as_bitcode())
        return super()._get_module_for_linking()

    def _finalize_final_module(self) -> None:
        if self._called:
            super()._finalize_final_module()
        else:
            self._finalize_dynamic_globals()
            self._finalized = True


@contextmanager
def as_a_whole() -> Iterator[None]:
    """Compile in this way, and without garbage collection, which would add a fifth."""
    codegen = cpu_target.target_context.codegen()
    waiting: dict[str, Any] = {}

    def set_env(name: str, environment: Any) -> None:
        """Code calls Python through its environment, which can be set once it is machine code."""
        if codegen._engine.is_symbol_defined(name):
            type(codegen).set_env(codegen, name, environment)
        else:
            waiting[name] = environment

    with global_compiler_lock, standard_numba():
        if "set_env" in vars(codegen):  # within another compilation
            yield
            return
        collecting = gc.isenabled()
        codegen._library_class, codegen.set_env = _Library, set_env
        gc.disable()
        try:
            yield
        finally:
            del codegen._library_class, codegen.set_env
            for name in list(waiting):
                set_env(name, waiting[name])
            if collecting:
                gc.enable()
