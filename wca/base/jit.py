"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import re
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

F = TypeVar("F", bound=Callable[..., Any])

# Without numba's runtime a kernel cannot allocate or count references: callers own all memory.
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^from (\S+) import (\([^)]*|.*)", re.MULTILINE)
# Set once any kernel has had to be compiled in this process.
cold = threading.Event()


@functools.cache
def _imports(path: Path) -> list[Path]:
    """The project's files that a file imports at its top level."""
    modules = [
        root.joinpath(*package.split("."), name)
        for package, names in _IMPORT.findall(path.read_text(encoding="utf-8"))
        for root in ([_ROOT] if package.startswith(("wca.", "certify.")) else [path.parent])
        for name in ("", *re.findall(r"\b[a-z_]+\b", names))
    ]
    return [file for module in modules if (file := module.with_suffix(".py")).is_file()]


def source_digest(path: Path) -> str:
    """A hash of a file, and of all that it imports from the project, however indirectly."""
    sources = [path]
    for source in sources:
        sources += (other for other in _imports(source) if other not in sources)
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made stale by an edit to any file that could hold a callee."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file._source_stamp = source_digest(Path(inspect.getfile(function)))

    def load_overload(self, signature: Any, context: Any) -> Any:
        # The base class first imports the whole compiler, which machine code does not need.
        try:
            loaded = self._load_overload(signature, context)
        except Exception:  # A damaged cache is a cold cache.
            loaded = None
            with contextlib.suppress(OSError):
                self.flush()
        if loaded is None:
            cold.set()
        return loaded

    def save_overload(self, signature: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # A full disk only costs the next run its head start.
            super().save_overload(signature, data)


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


def kernel(function: F) -> F:
    """Compile an entry point that Python calls. It releases the GIL and is cached on disk."""
    compiled = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # No folder is writable.
        compiled._cache = _Cache(function)
    return cast(F, compiled)


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    compiled = numba.njit(no_cpython_wrapper=True, pipeline_class=_RoutineCompiler, **_OPTIONS)(
        function
    )
    resolve = compiled.get_call_template

    def widened(args: Any, keywords: Any) -> Any:
        # numba would compile it again for each constant argument, and each size of integer.
        kinds = map(numba.types.unliteral, args)
        wide = (numba.int64 if isinstance(kind, numba.types.Integer) else kind for kind in kinds)
        return resolve(tuple(wide), keywords)

    compiled.get_call_template = widened
    return cast(F, compiled)
