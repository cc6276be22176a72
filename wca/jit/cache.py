"""The kernels' machine code, kept in the user's cache folder.

An entry is named for everything that its code depends on, so installations can share the folder,
and no entry is ever stale. The kernel's part in that name comes from its functions as they are in
memory, so an edit to a file cannot come between the name and the code.

An entry is code that will be run. So it is loaded only if nobody but this user, or root, can have
written it.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import logging
import os
import stat
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import platformdirs

from wca.base.files import atomic_write
from wca.jit.signature import Signature

VARIABLE = "NUMBA_CACHE_DIR"
# The newest entries of a kernel that are kept, for other releases, Pythons and processors.
_ENTRIES_KEPT = 16
_CHECKSUM_BYTES = 32
# numba's settings that change the machine code, and our files that do.
_SETTINGS = ("NUMBA_BOUNDSCHECK", "NUMBA_OPT", "NUMBA_DEBUGINFO")
_COMPILER = [
    Path(__file__).with_name(f"{name}.py") for name in ("compiler", "intrinsics", "machine")
]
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


class Entry:
    """The place in the cache of one kernel, for one width of row."""

    def __init__(self, function: Callable[..., Any], signature: Signature, width: int) -> None:
        self._function, self._signature = function, signature
        self.name = f"{function.__module__}.{function.__name__}.{width}"
        self._pattern = f"{self.name}.*.kernel"

    def contents(self) -> list[object]:
        """The code and constants of the kernel, and of all that it calls."""
        return list(_contents(self._function, set()))

    def load(self) -> bytes | None:
        """The object file, unless it is missing, damaged or not to be trusted."""
        with contextlib.suppress(OSError):
            if not any(folder().glob(self._pattern)):  # The full name would take LLVM's import.
                return None
            with open(path := self._path(), "rb") as stream:
                is_trusted = _is_trusted(os.fstat(stream.fileno()))
                checksum, payload = stream.read(_CHECKSUM_BYTES), stream.read()
            if is_trusted and _checksum(path, payload) == checksum:
                return payload
        return None

    def save(self, object_file: bytes) -> None:
        try:
            folder().mkdir(_FOLDER_MODE, parents=True, exist_ok=True)
            path = self._path()
            path.unlink(missing_ok=True)  # Neither its owner nor a link is to be kept.
            with atomic_write(path) as stream:
                if sys.platform != "win32":
                    os.fchmod(stream.fileno(), _ENTRY_MODE)
                stream.write(_checksum(path, object_file) + object_file)
        except OSError:
            _warn_of_no_cache()
            return
        with contextlib.suppress(OSError):  # Another process may be doing the same.
            for old in sorted(folder().glob(self._pattern), key=os.path.getmtime)[:-_ENTRIES_KEPT]:
                old.unlink()

    def _path(self) -> Path:
        from wca.jit import machine

        facts = (
            sys.implementation.cache_tag,
            machine.description(),
            _compiler_digest(),
            [os.environ.get(name) for name in _SETTINGS],
            self._signature,
            self.contents(),
        )
        return folder() / self._pattern.replace("*", _short_hash(facts))


def _contents(value: Any, seen: set[Any]) -> Iterator[object]:
    """All that the compiler can see of a value: of a function, its code and what that names."""
    if isinstance(value, type):
        yield value.__name__, getattr(value, "_fields", None)
    elif not isinstance(value, FunctionType):
        yield value
    elif value in seen:
        yield value.__module__, value.__name__
    else:
        seen.add(value)
        code, known = value.__code__, value.__globals__
        yield value.__name__, code.co_code, code.co_names, code.co_varnames
        if value.__module__ == "wca.jit.bits":  # The compiler has its own.
            return
        yield code.co_consts
        for used in (known[name] for name in code.co_names if name in known):
            if isinstance(used, ModuleType):
                members = (vars(used).get(name) for name in code.co_names)
                yield used.__name__, [each for each in members if isinstance(each, int | float)]
            else:
                yield from _contents(used, seen)


@functools.cache
def _compiler_digest() -> str:
    return hashlib.sha256(b"".join(path.read_bytes() for path in _COMPILER)).hexdigest()


def _checksum(path: Path, payload: bytes) -> bytes:
    """It covers the name, so that one entry cannot be passed off as another."""
    return hashlib.sha256(path.name.encode() + payload).digest()


def _short_hash(facts: object) -> str:
    return hashlib.sha256(str(facts).encode()).hexdigest()[:24]


@functools.cache
def _warn_of_no_cache() -> None:
    _log.warning(
        "no folder can hold the compiled kernels, so every run compiles them again; "
        f"set {VARIABLE} to a folder that you can write"
    )
