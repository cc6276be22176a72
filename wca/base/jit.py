"""How kernels are compiled and cached."""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import pickle
import re
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.serialize import dumps

from wca.base.errors import InputError
from wca.base.files import atomic_write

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


class _Entries:
    """In place of numba's index: one file an entry, named for all that its code depends on."""

    def __init__(self, stem: Path, file: Path) -> None:
        self._stem, self._file = stem, file

    @functools.cached_property
    def _source(self) -> str:
        return source_digest(self._file)[:16]

    def _path(self, key: object) -> Path:
        """The key has the signature, and the processor's name and features."""
        name = hashlib.sha256(f"{key} {numba.__version__}".encode()).hexdigest()[:24]
        return Path(f"{self._stem}.{self._source}.{name}.kernel")

    def load(self, key: object) -> Any:
        data = self._path(key).read_bytes()
        return pickle.loads(data[32:]) if hashlib.sha256(data[32:]).digest() == data[:32] else None

    def save(self, key: object, entry: object) -> None:
        data = dumps(entry)
        with atomic_write(self._path(key)) as stream:
            stream.write(hashlib.sha256(data).digest() + data)
        for other in self._stem.parent.glob(f"{self._stem.name}.*.kernel"):
            if self._source not in other.name:
                other.unlink(missing_ok=True)


class _Cache(FunctionCache):  # type: ignore[misc]
    """numba's cache, made stale by an edit to any file that could hold a callee."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        path = Path(inspect.getfile(function))
        name = f"{path.stem}.{function.__name__}.{sys.implementation.cache_tag}"
        self._cache_file = _Entries(Path(self.cache_path, name), path)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # The base class first imports the whole compiler, which machine code does not need.
        try:
            loaded = self._load_overload(signature, context)
        except Exception:  # A missing or damaged entry is a cold cache.
            loaded = None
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


def require_compiler(*_: object) -> None:
    if numba.config.DISABLE_JIT:
        raise InputError("the kernels exist only as machine code; unset NUMBA_DISABLE_JIT")


def kernel(function: F) -> F:
    """Compile an entry point that Python calls. It releases the GIL and is cached on disk."""
    if numba.config.DISABLE_JIT:
        return cast(F, require_compiler)
    compiled = numba.njit(**_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # No folder is writable.
        compiled._cache = _Cache(function)
    return cast(F, compiled)


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    if numba.config.DISABLE_JIT:
        return function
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
