"""What the files that hold several named parts have in common: workbooks, .npz and .mat."""

from __future__ import annotations

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Options
from wca.graphs.formats.common.limits import MAX_DOCUMENT
from wca.graphs.formats.common.source import Stream
from wca.graphs.formats.guessed.rule import Doubt

_MOST_NAMED = 20
_PIECE_BYTES = 1 << 20


def in_memory(stream: Stream) -> IO[bytes]:
    """These formats need to seek, which a pipe cannot."""
    file = io.BytesIO()
    while piece := stream.read(_PIECE_BYTES):
        file.write(piece)
        _check_size(file.tell())
    file.seek(0)
    return file


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    with damage_reported("the zip archive"):
        archive = zipfile.ZipFile(file)
    _check_size(sum(member.file_size for member in archive.infolist()))
    return archive


def _check_size(size: int) -> None:
    if size > MAX_DOCUMENT:
        raise InputError(f"once unpacked, the file exceeds the limit of {MAX_DOCUMENT >> 30} GiB")


@contextmanager
def damage_reported(what: str) -> Iterator[None]:
    """Another library's reader may raise anything on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(f"{what} is truncated or damaged: {excerpt(error)}") from None


def the_one(candidates: list[str], kind: str, options: Options) -> str:
    """The part that the user named, or else the only one that could hold a graph."""
    listed = ", ".join(map(excerpt, candidates[:_MOST_NAMED]))
    if not candidates:
        raise InputError(f"no {kind} holds a square matrix or a list of edges")
    if options.sheet is not None:
        if options.sheet not in candidates:
            raise InputError(f"no {kind} {excerpt(options.sheet)} holds a graph; try {listed}")
        return options.sheet
    if len(candidates) > 1:
        raise Doubt(f"more than one {kind} could be the graph: {listed}; give --sheet NAME")
    return candidates[0]
