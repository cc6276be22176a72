"""Atomic writes."""

from __future__ import annotations

import gzip
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from wca.base.errors import InputError

PathLike = str | os.PathLike[str]

_GZIP_GAIN = 2  # The least by which gzip shrinks lists of numbers.


@contextmanager
def atomic_write(path: PathLike) -> Iterator[BinaryIO]:
    """Open `path` for writing, so that it ends up whole or as it was. Errors name `path`."""
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe must not be replaced.
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(path).resolve()
        draft = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.tmp")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from error


@contextmanager
def large_write(path: PathLike, size: int) -> Iterator[BinaryIO]:
    """The same for about `size` bytes, which are compressed if the name ends in .gz.

    It refuses at once if the disk has no room for them.
    """
    packs = os.fspath(path).endswith(".gz")
    needed, target = size // _GZIP_GAIN if packs else size, Path(path)
    is_stream = target.exists() and not target.is_file()
    if not is_stream and needed > (free := shutil.disk_usage(target.resolve().parent).free):
        sizes = f"about {needed / 1e6:,.0f} MB, and the disk has {free / 1e6:,.0f} MB free"
        raise InputError(f"cannot write it: it needs {sizes}", os.fspath(path))
    with atomic_write(path) as stream:
        if packs:
            with gzip.GzipFile("", "wb", 1, stream, 0) as packer:
                yield cast(BinaryIO, packer)
        else:
            yield stream


def check_writable(path: PathLike, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before long work, a path that cannot be written or that is one of the inputs."""
    target, name = Path(path), os.fspath(path)
    if target.is_dir():
        raise InputError("cannot write it: it is a folder", name)
    if not target.parent.is_dir():
        raise InputError("cannot write it: its folder does not exist", name)
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError("cannot write it: permission denied", name)
    if target.is_file() and any(Path(each).exists() and target.samefile(each) for each in inputs):
        raise InputError("it is an input, so it will not be overwritten", name)


def check_distinct(*outputs: PathLike | None) -> None:
    """Refuse two outputs with one name: the second would replace the first."""
    seen = set()
    for path in filter(None, outputs):
        if (real := Path(path).resolve()) in seen and not real.is_char_device():
            raise InputError("two options name this same output", os.fspath(path))
        seen.add(real)
