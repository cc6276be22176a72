"""A stream of graphs, cut into blocks of whole records that can be copied unchanged."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from certify.engines.sieve.lines import LINES, MULTI_CODE, PLANAR_CODE, record_ends
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.graphs.formats.common.draft import Draft
from wca.graphs.formats.common.limits import MAX_LINE
from wca.graphs.formats.common.source import Stream, as_utf8, located, open_binary, source_name
from wca.graphs.formats.declared import codes, graph6
from wca.graphs.graph import Graph


@dataclass(frozen=True)
class Block:
    """Lines, of which the last may lack its end; or records of a `code`, with their last bytes."""

    first: int
    data: bytes
    code: codes.Code | None = None
    ends: NDArray[np.int64] | None = None

    @property
    def kind(self) -> int:
        if self.code is None:
            return LINES
        return MULTI_CODE if self.code.name == "multi_code" else PLANAR_CODE

    def place(self, k: int) -> str:
        return f"{'record' if self.code else 'line'} {self.first + k}"

    def record(self, k: int) -> bytes:
        assert self.ends is not None
        return self.data[self.ends[k - 1] + 1 if k else 0 : self.ends[k] + 1]

    def graph(self, record: bytes) -> Graph | None:
        """By the ordinary readers. None for an empty line or a comment."""
        draft: Draft | InputError
        if self.code:
            draft, _ = self.code.record(record) or (InputError("it is truncated"), 0)
        else:
            text = graph6.strip(record.decode("utf-8-sig", "replace").rstrip("\x1a\r\n"))
            if not text or text.startswith("#"):
                return None
            if text.startswith(";"):
                raise InputError(
                    "an incremental sparse6 line cannot stand alone; use convert first"
                )
            draft = graph6.decode(text, None)
        if isinstance(draft, InputError):
            raise draft
        return Graph(draft.labels, np.asarray(draft.ends), draft.directed, _graph6=draft.graph6)


def blocks(path: PathLike, format: str | None) -> Iterator[Block]:
    with located(source_name(path)), open_binary(path) as stream:
        code = None if format == "graph6" else codes.recognise(stream, format)
        yield from _records(stream, code) if code else _lines(stream)


def _lines(stream: Stream) -> Iterator[Block]:
    number, held = 1, bytearray()
    for data in as_utf8(stream):
        if b"\n" not in data and b"\r" in data[:-1]:  # Carriage returns alone end the lines.
            data = data.replace(b"\r", b"\n")
        held += data
        if (end := data.rfind(b"\n")) >= 0:
            end += len(held) - len(data) + 1
            yield Block(number, bytes(held[:end]))
            number += data.count(b"\n")
            del held[:end]
        elif len(held) > MAX_LINE:
            raise InputError(f"a line exceeds the limit of {MAX_LINE >> 20} MiB", line=number)
    if held:
        yield Block(number, bytes(held))


def _records(stream: Stream, code: codes.Code) -> Iterator[Block]:
    number, data, at, ends = 1, b"", 0, np.zeros(1 << 12, np.int64)
    yield Block(number, b"", code, ends[:0])  # So that an empty stream keeps its header.
    while True:
        count = record_ends(np.frombuffer(data, np.uint8), at, code.name == "multi_code", ends)
        if not count and (following := code.headed(data, at)):
            code, at = following, at + len(following.header)
            continue
        if not count and (found := code.record(data, at)):
            count, ends[0] = 1, found[1] - 1
        if count:
            yield Block(number, data[at : ends[count - 1] + 1], code, ends[:count] - at)
            number, at = number + count, int(ends[count - 1]) + 1
        elif more := codes.read_on(stream, len(data) - at, number):
            data, at = data[at:] + more, 0
        else:
            return
