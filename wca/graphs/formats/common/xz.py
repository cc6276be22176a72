"""xz data, unpacked within a limit on memory, which `lzma.open` cannot be given."""

from __future__ import annotations

import io
import lzma
from typing import IO, Any

from wca.base.errors import InputError
from wca.graphs.formats.common.limits import MAX_XZ_MEMORY

MAGIC = b"\xfd7zXZ\x00"
_PIECE_BYTES = 1 << 16


def open_xz(packed: io.BufferedReader[Any]) -> IO[bytes]:
    return io.BufferedReader(_Unpacked(packed))


class _Unpacked(io.RawIOBase):
    """Streams that follow each other are one file. Anything else after a stream is ignored."""

    def __init__(self, packed: io.BufferedReader[Any]) -> None:
        self._packed = packed
        self._unpacker = lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = b""
        while not data:
            if self._unpacker.eof:
                piece = self._next_stream()
                if not piece.startswith(MAGIC):
                    return 0
                self._unpacker = lzma.LZMADecompressor(memlimit=MAX_XZ_MEMORY)
            elif not self._unpacker.needs_input:
                piece = b""
            elif not (piece := self._packed.read1(_PIECE_BYTES)):
                raise EOFError
            try:
                data = self._unpacker.decompress(piece, len(buffer))
            except lzma.LZMAError as error:
                if "memory" not in str(error).lower():
                    raise
                limit = f"{MAX_XZ_MEMORY >> 20} MiB"
                raise InputError(
                    f"its xz dictionary exceeds the limit of {limit}; unpack it first"
                ) from None
        buffer[: len(data)] = data
        return len(data)

    def _next_stream(self) -> bytes:
        """The first bytes after the stream that has ended, and after the zeros that may pad it."""
        piece = self._unpacker.unused_data.lstrip(b"\0")
        while len(piece) < len(MAGIC) and (more := self._packed.read1(_PIECE_BYTES)):
            piece = (piece + more).lstrip(b"\0")
        return piece
