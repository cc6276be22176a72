"""The kernels' machine code, kept in the user's cache folder.

An entry is named for everything that its code depends on, so installations can share the folder,
and no entry is ever stale. numba's own cache would miss an edit to a callee in another file.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import logging
import os
import pickle
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from wca.base.files import atomic_write
from wca.base.sources import source_digest

VARIABLE = "NUMBA_CACHE_DIR"
# The newest entries of a kernel that are kept, for other releases, Pythons and processors.
_ENTRIES_KEPT = 16
_CHECKSUM_BYTES = 32

_log = logging.getLogger(__name__)


def folder() -> Path:
    """Where the entries are. Raises `OSError` if the user has no home and has named no folder."""
    if chosen := os.environ.get(VARIABLE):
        return Path(chosen, "wca-certify")
    with contextlib.suppress(RuntimeError):
        usual = platformdirs.user_cache_path("wca-certify", appauthor=False)
        if usual.is_absolute():
            return usual
    raise FileNotFoundError("there is no cache folder")


def is_writable() -> bool:
    """Whether what one process compiles will be there for the next."""
    try:
        folder().mkdir(parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder(), os.W_OK)


class KernelCache(NullCache):  # type: ignore[misc]
    """The entries of one kernel, behind the interface that numba's dispatcher calls."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._file = Path(inspect.getfile(function))
        self._kernel = f"{function.__module__}.{function.__name__}"

    def has_entry(self, context: Any) -> bool:
        """Whether this source has been compiled for this processor, for any argument types."""
        if self._source is None:
            return False
        stem = self._stem(context.codegen())
        try:
            return any(name.startswith(stem) for name in os.listdir(folder()))
        except OSError:
            return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._source is None:
            return None
        with contextlib.suppress(Exception):  # A missing or damaged entry is compiled again.
            data = self._path(signature, context.codegen()).read_bytes()
            checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
            if hashlib.sha256(payload).digest() == checksum:
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._source is None or compiled.library.has_dynamic_globals:
            return
        payload = dumps(compiled._reduce())
        try:
            folder().mkdir(parents=True, exist_ok=True)
            with atomic_write(self._path(signature, compiled.codegen)) as stream:
                stream.write(hashlib.sha256(payload).digest() + payload)
        except OSError:
            _warn_of_no_cache()
        else:
            self._drop_old_entries()

    @functools.cached_property
    def _source(self) -> str | None:
        return source_digest(self._file)

    def _stem(self, codegen: Any) -> str:
        machine = sys.implementation.cache_tag, numba.__version__, codegen.magic_tuple()
        return f"{self._kernel}.{_short_hash(self._source, machine)}."

    def _path(self, signature: Any, codegen: Any) -> Path:
        return folder() / f"{self._stem(codegen)}{_short_hash(signature)}.kernel"

    def _drop_old_entries(self) -> None:
        with contextlib.suppress(OSError):  # Another process may be doing the same.
            entries = sorted(folder().glob(f"{self._kernel}.*.kernel"), key=os.path.getmtime)
            for entry in entries[:-_ENTRIES_KEPT]:
                entry.unlink()


def _short_hash(*facts: object) -> str:
    return hashlib.sha256(str(facts).encode()).hexdigest()[:24]


@functools.cache
def _warn_of_no_cache() -> None:
    _log.warning(
        "no folder can hold the compiled kernels, so every run compiles them again; "
        f"set {VARIABLE} to a folder that you can write"
    )
