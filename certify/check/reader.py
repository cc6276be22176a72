"""The lines of an untrusted file, within limits."""

from __future__ import annotations

import re
from array import array
from itertools import repeat
from typing import IO

from certify.check.basics import Malformed
from certify.check.graph import Graph

# A line may hold this many bytes, and this many more for each vertex.
MAX_LINE, MAX_LINE_A_VERTEX = 16 << 20, 32
MAX_BYTES = 32 << 30  # In all, once unpacked.
_SHORT_LINE = 32
_BLANK, _NUMBER = rb"[^\S\n]", rb"[0-9]{1,11}"
_PAIRS = re.compile(rb"(?:%s*+%s%s++%s%s*+\n)*+" % (_BLANK, _NUMBER, _BLANK, _NUMBER, _BLANK))


class Reader:
    """`number` is that of the line which an error is about: as a rule, the last that was read."""

    def __init__(self, stream: IO[bytes], graph: Graph) -> None:
        self.number = 0
        self._bytes = 0
        self._stream = stream
        self._limit = MAX_LINE + MAX_LINE_A_VERTEX * graph.order

    def __iter__(self) -> Reader:
        return self

    def __next__(self) -> bytes:
        line = self._stream.readline(self._limit + 1)
        if not line:
            raise StopIteration
        self.number += 1
        self._count(len(line), len(line))
        return line

    def pairs(self, most: int) -> array[int]:
        """Read at least one line and at most `most`, each with two numbers. Return the numbers."""
        # Each short read takes at most one line, and together they cannot fill the memory.
        text = b"".join(map(self._stream.readline, repeat(_SHORT_LINE, most)))
        if not text.endswith(b"\n"):
            text += self._stream.readline(self._limit + 1)
        last_line = len(text) - (text[:-1].rfind(b"\n") + 1)  # Only that can be too long.
        size, text = len(text), text.removesuffix(b"\n") + b"\n"  # The file need not end in one.
        self.number += text.count(b"\n")
        self._count(size, last_line)
        sound = _PAIRS.match(text)
        assert sound  # It may be empty.
        if sound.end() < len(text):
            self.number -= text.count(b"\n", sound.end()) - 1
            raise Malformed("expected the two ends of an edge")
        return array("q", map(int, text.split()))

    def _count(self, size: int, last_line: int) -> None:
        if last_line > self._limit:
            raise Malformed(f"the line is longer than the limit of {self._limit:,} bytes")
        self._bytes += size
        if self._bytes > MAX_BYTES:
            raise Malformed(f"the certificate is longer than the limit of {MAX_BYTES >> 30} GiB")


def vertex_set(line: bytes, order: int) -> list[int]:
    """The numbers on a line that lists vertices of a graph of this order."""
    fields = line.split(None, order)
    if len(fields) > order or not all(field.isdigit() and len(field) < 12 for field in fields):
        raise Malformed("expected the vertices of a step or a cut set")
    return list(map(int, fields))
