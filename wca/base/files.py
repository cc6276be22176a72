"""Atomic writes."""

from __future__ import annotations

import gzip
import os
import secrets
import shutil
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO, cast

from wca.base.errors import InputError

PathLike = str | os.PathLike[str]

_GZIP_GAIN = 2  # The least by which gzip shrinks lists of numbers.
_OWNER_ONLY, _ANYONE = 0o600, 0o666
_STANDARD_INPUT = 0


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Open `path` for writing, so that it ends up whole or as it was. Errors name `path`.

    A file that is replaced keeps its permissions.
    """
    try:
        old = _status(path)
        if _is_stream(old):  # A device or a pipe must not be replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        target = _real(path)
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        create = partial(os.open, mode=_OWNER_ONLY if old else _ANYONE)
        try:
            with open(draft, "xb", opener=create) as stream:
                if old:
                    _inherit(draft, old)
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error


def _status(path: PathLike) -> os.stat_result | None:
    """None if there is no such file yet. Raises `OSError` for a loop of links."""
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _is_stream(status: os.stat_result | None) -> bool:
    return status is not None and not stat.S_ISREG(status.st_mode)


def _real(path: PathLike) -> Path:
    """Where the links lead. `Path.resolve` would raise a `RuntimeError` on a loop."""
    return Path(os.path.realpath(path))


def _inherit(draft: Path, old: os.stat_result) -> None:
    """Give a file another's group, owner and mode, as far as the user and the disk allow."""
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):
        os.chmod(draft, stat.S_IMODE(old.st_mode))


@contextmanager
def large_write(path: PathLike, size: int) -> Iterator[BinaryIO]:
    """The same for about `size` bytes, which are compressed if the name ends in .gz.

    It refuses at once if the disk has no room for them.
    """
    packs = os.fspath(path).endswith(".gz")
    needed = size // _GZIP_GAIN if packs else size
    is_file = not _is_stream(_status(path))
    if is_file and needed > (free := shutil.disk_usage(_real(path).parent).free):
        sizes = f"about {needed / 1e6:,.0f} MB, and the disk has {free / 1e6:,.0f} MB free"
        raise InputError(f"cannot write it: it needs {sizes}", os.fspath(path))
    with atomic_write(path) as stream:
        if packs:
            with gzip.GzipFile("", "wb", 1, stream, 0) as packer:
                yield cast(BinaryIO, packer)
        else:
            yield stream


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before long work, a path that cannot be written or that is one of the inputs.

    Among the inputs, "-" is the file that standard input comes from.
    """
    name = os.fspath(path)
    try:
        old = _status(path)
    except OSError as error:
        raise InputError(f"cannot write it: {str(error.strerror).lower()}", name) from None
    if old and stat.S_ISDIR(old.st_mode):
        raise InputError("cannot write it: it is a folder", name)
    if not old and not _real(path).parent.is_dir():
        raise InputError("cannot write it: its folder does not exist", name)
    if not os.access(path if old else _real(path).parent, os.W_OK):
        raise InputError("cannot write it: permission denied", name)
    if old and not _is_stream(old) and any(_is_same(old, each) for each in inputs):
        raise InputError("it is an input, so it will not be overwritten", name)


def _is_same(status: os.stat_result, source: PathLike) -> bool:
    try:
        return os.path.samestat(status, os.stat(_STANDARD_INPUT if source == "-" else source))
    except OSError:  # Its reader reports that.
        return False


def check_distinct(*outputs: PathLike | None) -> None:
    """Refuse two outputs with one name: the second would replace the first."""
    seen = set()
    for path in filter(None, outputs):
        if (real := _real(path)) in seen and not real.is_char_device():
            raise InputError("two options name this same output", os.fspath(path))
        seen.add(real)
