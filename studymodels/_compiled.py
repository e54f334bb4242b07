"""The one way to compile a numba kernel here: cached on disk, and safe from bad caches, threads and forks."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.dispatcher import Dispatcher

from studymodels._threads import guarded

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Lets loops vectorise, but keeps NaN and infinity meaningful, which fastmath=True does not.
VECTOR_MATH = {"contract", "reassoc", "nsz", "arcp"}


def kernel(**options: Any) -> Callable[[_Function], _Function]:
    """`numba.njit` with a disk cache; `options` are njit's (`parallel`, `fastmath`, `inline`).

    A `parallel` kernel is called from Python only, not from another kernel."""

    def compile_lazily(function: _Function) -> _Function:
        dispatcher = _dispatcher(function, options)
        if not options.get("parallel"):
            return cast(_Function, dispatcher)
        unthreaded = _dispatcher(function, options | {"parallel": False}, variant=("unthreaded",))
        return cast(_Function, functools.wraps(function)(guarded(dispatcher, unthreaded)))

    return compile_lazily


def _dispatcher(function: Callable[..., Any], options: dict[str, Any], variant: tuple[str, ...] = ()) -> Any:
    settings = {"error_model": "numpy", "nogil": True, "pipeline_class": _Compiler}
    dispatcher = numba.njit(**settings, **options)(function)
    # With no writable cache folder numba raises; compiling in every process is slower, but works.
    with contextlib.suppress(RuntimeError):
        dispatcher._cache = _CalleeAwareCache(function, variant)
    return dispatcher


class _SelfContainedLibrary(JITCodeLibrary):
    """A kernel that always runs its own copy of each callee, so a first run rounds as later ones do.

    numba optimises a callee again in each caller, and fast math then orders its sums differently. The copies
    share one name, and the first loaded would win: the callee's own after compiling, but not from the cache.
    """

    def _optimize_final_module(self) -> None:
        super()._optimize_final_module()
        for function in self._final_module.functions:
            if function.linkage.name.endswith("_odr") and not function.name.startswith("NRT_"):
                function.linkage = "internal"


class _Compiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _SelfContainedLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _CalleeAwareCache(FunctionCache):
    """numba watches only a kernel's own file; this also watches the files of the kernels that it calls."""

    def __init__(self, function: Any, variant: tuple[str, ...]) -> None:
        super().__init__(function)
        self._variant = variant

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            # A crash or a full disk left a file empty or cut short. The kernel is compiled and saved afresh.
            try:
                self.flush()
            except OSError:
                self.disable()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)

    def _index_key(self, sig: Any, codegen: Any) -> tuple[Any, ...]:
        files = sorted({__file__, *(f.__code__.co_filename for f in _callees(self._py_func, set()))})
        digest = hashlib.sha256(b"".join(Path(file).read_bytes() for file in files)).hexdigest()
        return (*super()._index_key(sig, codegen), digest, *self._variant)


def _callees(function: Any, found: set[Any]) -> set[Any]:
    for name in function.__code__.co_names:
        value = function.__globals__.get(name)
        if isinstance(value, Dispatcher) and value.py_func not in found:
            found.add(value.py_func)
            _callees(value.py_func, found)
    return found
