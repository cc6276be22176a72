"""How kernels are compiled, and how a few of them run before that."""

from __future__ import annotations

import functools
import inspect
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType, ModuleType, SimpleNamespace
from typing import Any, NoReturn, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from wca.base import clock
from wca.base.errors import InputError
from wca.base.sources import remember
from wca.jit.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate or count references: callers own all memory.
_OPTIONS = {
    "nopython": True,
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
}

_log = logging.getLogger(__name__)


class _Mode(threading.local):
    interpreting = False


_mode = _Mode()


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    """A routine's code, left for the kernel that links it to optimise and assemble.

    numba would do both at every level of calls, which takes half of the first run.
    """

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return SimpleNamespace(set_env=lambda *_: None)


class _RoutineCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Unfinished(self.state.targetctx.codegen(), function.__name__)
        return super().compile_extra(function)


class _KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        with compiling():
            return super().compile_extra(function)


class _Routine(CPUDispatcher):  # type: ignore[misc]
    """A compiled function with no entry point for Python."""

    stand_in: Callable[..., Any] | None = None

    def __call__(self, *_: object, **__: object) -> NoReturn:
        raise TypeError(f"{self.py_func.__name__} is a routine, which only a kernel can call")

    def get_call_template(self, args: Any, keywords: Any) -> Any:
        # numba would compile it again for each constant argument, and each size of integer.
        kinds = map(numba.types.unliteral, args)
        wide = (numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds)
        return super().get_call_template(tuple(wide), keywords)


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    is_cached = False  # As far as is known.

    def __call__(self, *arguments: Any) -> Any:
        if _mode.interpreting:
            return _plain_python(self.py_func)(*arguments)
        require_compiler()
        return super().__call__(*arguments)


def require_compiler() -> None:
    if numba.config.DISABLE_JIT:
        raise InputError("the kernels exist only as machine code; unset NUMBA_DISABLE_JIT")


def kernel(function: F) -> F:
    """Compile an entry point that Python calls. It releases the GIL and is cached on disk."""
    remember(inspect.getfile(function))
    compiled = _Kernel(function, targetoptions=dict(_OPTIONS), pipeline_class=_KernelCompiler)
    compiled._cache = KernelCache(function)
    return cast(F, compiled)


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    remember(inspect.getfile(function))
    options = {**_OPTIONS, "no_cpython_wrapper": True}
    return cast(F, _Routine(function, targetoptions=options, pipeline_class=_RoutineCompiler))


def is_compiled(entry_point: Any) -> bool:
    """Whether a kernel is loaded or cached, so that a call will not wait for the compiler."""
    if not entry_point.is_cached:
        has_entry = entry_point.overloads or entry_point._cache.has_entry(entry_point.targetctx)
        entry_point.is_cached = bool(has_entry)
    return bool(entry_point.is_cached)


@contextmanager
def compiling() -> Iterator[None]:
    """Tell the user, once, why there is a wait, and keep the wait off the clock."""
    _announce_compilation()
    with clock.paused():
        yield


@functools.cache
def _announce_compilation() -> None:
    _log.warning("compiling the kernels, which takes up to half a minute; later runs reuse them")


@contextmanager
def interpreting() -> Iterator[None]:
    """Run this thread's kernels as plain Python, which needs no compilation.

    That works for kernels on arrays whose arithmetic never overflows, but not for bit rows.
    """
    before, _mode.interpreting = _mode.interpreting, True
    try:
        yield
    finally:
        _mode.interpreting = before


def stand_in(compiled: Any, plain: Callable[..., Any]) -> None:
    """Name what takes the place of a routine in plain Python, where its own code cannot run."""
    compiled.stand_in = plain


@functools.cache
def _plain_python(function: Callable[..., Any]) -> Callable[..., Any]:
    """The same function, calling plain Python in place of each routine."""
    names = dict(function.__globals__)
    for name in function.__code__.co_names:
        if isinstance(callee := names.get(name), _Routine):
            names[name] = callee.stand_in or _plain_python(callee.py_func)
    return FunctionType(function.__code__, names)


def compile_module(module: ModuleType, *, as_kernels: bool = True) -> dict[str, Any]:
    """The functions of a plain module, compiled from their own code when they are first called.

    They are kernels for Python to call, or else routines for other kernels.
    """
    names = dict(vars(module))
    twins = {
        name: FunctionType(value.__code__, names)
        for name, value in vars(module).items()
        if isinstance(value, FunctionType) and value.__module__ == module.__name__
    }
    names.update({name: routine(twin) for name, twin in twins.items()})
    return {name: kernel(twin) if as_kernels else names[name] for name, twin in twins.items()}
