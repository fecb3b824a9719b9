"""How numba links a compiled function with those that it calls.

The result must not depend on what else this process has compiled, or a rerun from the cache would
round differently from the first run, and its chains would part ways. Numba has no option for that.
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


require(JITCodeLibrary, "_optimize_final_module", "_get_module_for_linking")
require(JITCPUCodegen, "_library_class", "magic_tuple")


class _Library(JITCodeLibrary):
    _shared_module: Any

    def finalize(self) -> None:
        names = [function.name for function in self._final_module.functions]
        entries = {
            kind for kind in (_FOR_PYTHON, _FOR_C) for name in names if name.startswith(kind)
        }
        if entries == {_FOR_C}:
            self.add_llvm_module(llvm.parse_assembly(_PLAIN_COUNTING))
        super().finalize()

    def _optimize_final_module(self) -> None:
        """Keep its callees private, or the loader would prefer copies optimised in another way."""
        super()._optimize_final_module()
        for function in self._final_module.functions:
            copied = function.linkage == llvm.Linkage.linkonce_odr
            ours = function.name.startswith("_ZN" if copied else ("NRT_incref", "NRT_decref"))
            if ours and not function.is_declaration:
                function.linkage = llvm.Linkage.internal

    def _get_module_for_linking(self) -> Any:
        """As it would come from the cache: storing reorders uses, which the optimiser heeds."""
        if self._shared_module is None:
            self._shared_module = llvm.parse_bitcode(super()._get_module_for_linking().as_bitcode())
        return super()._get_module_for_linking()


@contextmanager
def reproducibly() -> Iterator[None]:
    """Link in this way, and compile without garbage collection, which would add a fifth."""
    codegen = cpu_target.target_context.codegen()
    with global_compiler_lock, standard_numba():
        if "_library_class" in vars(codegen):  # within another compilation
            yield
            return
        collecting = gc.isenabled()
        codegen._library_class = _Library
        gc.disable()
        try:
            yield
        finally:
            del codegen._library_class
            if collecting:
                gc.enable()
