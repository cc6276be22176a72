"""The kernels' machine code, kept in the user's cache folder.

An entry is named for everything that its code depends on, so installations can share the folder,
and no entry is ever stale. numba's own cache would miss an edit to a callee in another file.

An entry is code that will be run. So it is loaded only if nobody but this user, or root, can have
written it.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import inspect
import logging
import os
import pickle
import stat
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import llvmlite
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
# numba's settings that change the machine code. Those of the processor are in its `magic_tuple`.
_SETTINGS = ("BOUNDSCHECK", "OPT", "LOOP_VECTORIZE", "SLP_VECTORIZE", "DEBUGINFO_DEFAULT")
_COMPILER = Path(__file__).with_name("kernel.py")
_ROOT_USER = 0
_ENTRY_MODE, _FOLDER_MODE = 0o644, 0o755

_log = logging.getLogger(__name__)


def folder() -> Path:
    """Where the entries are. Raises `OSError` if the user has no home and has named no folder."""
    if chosen := os.environ.get(VARIABLE):
        shared = Path(chosen, "wca-certify")
        with contextlib.suppress(OSError):
            if sys.platform != "win32" and not _is_ours(shared.stat()):
                return Path(chosen, f"wca-certify-{os.geteuid()}")
        return shared
    with contextlib.suppress(RuntimeError):
        usual = platformdirs.user_cache_path("wca-certify", appauthor=False)
        if usual.is_absolute():
            return usual
    raise FileNotFoundError("there is no cache folder")


def _is_ours(status: os.stat_result) -> bool:
    """Whether this user or root owns it. Windows does not say, and keeps its own folders apart."""
    return sys.platform == "win32" or status.st_uid in (os.geteuid(), _ROOT_USER)


def _is_trusted(status: os.stat_result) -> bool:
    others_may_write = sys.platform != "win32" and status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return _is_ours(status) and not others_may_write


def is_writable() -> bool:
    """Whether what one process compiles will be there for the next."""
    try:
        folder().mkdir(_FOLDER_MODE, parents=True, exist_ok=True)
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
            names = [name for name in os.listdir(folder()) if name.startswith(stem)]
            return any(_is_trusted((folder() / name).stat()) for name in names)
        except OSError:
            return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        if self._source is None:
            return None
        with contextlib.suppress(Exception):  # A missing or damaged entry is compiled again.
            with open(path := self._path(signature, context.codegen()), "rb") as stream:
                if not _is_trusted(os.fstat(stream.fileno())):
                    return None
                checksum, payload = stream.read(_CHECKSUM_BYTES), stream.read()
            if _checksum(path, payload) == checksum:
                return CompileResult._rebuild(context, *pickle.loads(payload))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if self._source is None or compiled.library.has_dynamic_globals:
            return
        payload = dumps(compiled._reduce())
        try:
            folder().mkdir(_FOLDER_MODE, parents=True, exist_ok=True)
            path = self._path(signature, compiled.codegen)
            path.unlink(missing_ok=True)  # Neither its owner nor a link is to be kept.
            with atomic_write(path) as stream:
                if sys.platform != "win32":
                    os.fchmod(stream.fileno(), _ENTRY_MODE)
                stream.write(_checksum(path, payload) + payload)
        except OSError:
            _warn_of_no_cache()
        else:
            self._drop_old_entries()

    @functools.cached_property
    def _source(self) -> str | None:
        """The checker's files do not import jit.py, which yet decides how they are compiled."""
        own, compiler = source_digest(self._file), source_digest(_COMPILER)
        return own and compiler and own + compiler

    def _stem(self, codegen: Any) -> str:
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        settings = [getattr(numba.config, name) for name in _SETTINGS]
        facts = self._source, versions, settings, codegen.magic_tuple()
        return f"{self._kernel}.{_short_hash(*facts)}."

    def _path(self, signature: Any, codegen: Any) -> Path:
        return folder() / f"{self._stem(codegen)}{_short_hash(signature)}.kernel"

    def _drop_old_entries(self) -> None:
        with contextlib.suppress(OSError):  # Another process may be doing the same.
            entries = sorted(folder().glob(f"{self._kernel}.*.kernel"), key=os.path.getmtime)
            for entry in entries[:-_ENTRIES_KEPT]:
                entry.unlink()


def _checksum(path: Path, payload: bytes) -> bytes:
    """It covers the name, so that one entry cannot be passed off as another."""
    return hashlib.sha256(path.name.encode() + payload).digest()


def _short_hash(*facts: object) -> str:
    return hashlib.sha256(str(facts).encode()).hexdigest()[:24]


@functools.cache
def _warn_of_no_cache() -> None:
    _log.warning(
        "no folder can hold the compiled kernels, so every run compiles them again; "
        f"set {VARIABLE} to a folder that you can write"
    )
