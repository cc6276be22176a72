"""From a path or standard input to numbered lines: compression, encodings and line ends."""

from __future__ import annotations

import bz2
import codecs
import difflib
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, TypeAlias

from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.words import short
from wca.graphs.formats.common import xz
from wca.graphs.formats.common.limits import MAX_IDLE_LINES, MAX_LINE

Line = tuple[int, str]
Lines = Iterator[Line]
Stream: TypeAlias = "io.BufferedReader[Any]"

_COMPRESSED: dict[bytes, Callable[[Any], Any]] = {
    b"\x1f\x8b": gzip.open,
    xz.MAGIC: xz.open_xz,
    **{b"BZh%d" % level: bz2.open for level in range(1, 10)},
}
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ARCHIVES = {b"PK\x03\x04": "a zip archive", b"\x28\xb5\x2f\xfd": "zstd data"}
_LONGEST_INLINE_NAME = 80
_COMMENT_STARTS = ("#", "%", "c ", "//")
_IDLE = re.compile(r"\n(?:[#%]|c |//|[^\S\n]*+\n)")


class BrokenStream(InputError):
    """A fault after which nothing more can be read from the file."""


class Inline(str):
    """A line that stands in place of a path, and is read as if a file held it."""


class _Opened(str):
    """The name of a pipe, with its stream, which is open already."""

    stream: Stream


@dataclass
class TextFacts:
    """What reading a text has shown so far."""

    notes: list[str] = field(default_factory=list)
    open_line: int | None = None  # The last line, if it has no line end.


class _Rejoined(io.RawIOBase):
    """A stream whose start can be looked at, even if it is a pipe that trickles."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self._head = b""
        while len(self._head) < 32 and not self._head.endswith(b"\n"):
            if not (more := stream.read1(1 << 16)):
                break
            self._head += more

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head[: len(buffer)] or self._stream.read1(len(buffer))
        self._head = self._head[len(data) :]
        buffer[: len(data)] = data
        return len(data)


def source_name(path: PathLike) -> str:
    if isinstance(path, Inline):
        return short(path, _LONGEST_INLINE_NAME)
    return "standard input" if path == "-" else str(os.fspath(path))


@contextmanager
def located(source: str) -> Iterator[None]:
    """Turn whatever goes wrong in reading `source` into an `InputError` that names it."""
    try:
        yield
    except InputError as error:
        error.source = error.source or source
        raise
    except (EOFError, zlib.error, lzma.LZMAError):
        raise BrokenStream("the compressed data is truncated or damaged", source) from None
    except FileNotFoundError:
        raise BrokenStream(f"no such file or directory{_suggestion(source)}", source) from None
    except OSError as error:
        cause = error.strerror or "the compressed data is damaged"
        raise BrokenStream(cause[0].lower() + cause[1:], source) from None


def _suggestion(path: str) -> str:
    folder, name = os.path.split(path)
    with suppress(OSError), os.scandir(folder or ".") as entries:
        names = [entry.name for entry in islice(entries, 5000)]
        for near in difflib.get_close_matches(name, names, 1, 0.8):
            return f"; did you mean {os.path.join(folder, near)}?" if near != name else ""
    return ""


@contextmanager
def open_binary(path: PathLike) -> Iterator[Stream]:
    """Open a file, or standard input for "-", and decompress it if it is compressed."""
    if isinstance(path, _Opened):
        yield path.stream
        return
    with ExitStack() as stack:
        if path == "-" and sys.stdin is None:
            raise InputError("it is closed")
        if isinstance(path, Inline):
            raw: Any = io.BytesIO(f"{path}\n".encode())
        else:
            raw = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        stream = io.BufferedReader(_Rejoined(raw), 1 << 16)
        for magic, opener in _COMPRESSED.items():
            if stream.peek(8).startswith(magic):
                stream = io.BufferedReader(_Rejoined(stack.enter_context(opener(stream))), 1 << 16)
                break
        yield stream


@contextmanager
def kept_open(path: str) -> Iterator[str]:
    """The same path, such that a peek at its stream takes nothing from the next who opens it."""
    if path != "-" and (os.path.isfile(path) or os.path.isdir(path) or not os.path.exists(path)):
        yield path
        return
    with ExitStack() as stack:
        with located(source_name(path)):
            opened = _Opened(path)
            opened.stream = stack.enter_context(open_binary(path))
        yield opened


def as_utf8(stream: Stream) -> Iterator[bytes]:
    """The stream in pieces, as they come. UTF-16 and UTF-32 are converted."""
    pieces = iter(lambda: stream.read1(1 << 17), b"")
    if (encoding := _encoding(stream.peek(64)[:4096])) == "utf-8":
        return pieces
    return map(str.encode, codecs.iterdecode(pieces, encoding, "replace"))


def text_lines(
    stream: Stream, facts: TextFacts | None = None, encoding: str | None = None
) -> Lines:
    """The lines, from 1, without their ends. The encoding is detected, unless it is given."""
    return chain.from_iterable(_Text(facts or TextFacts(), encoding).runs(stream))


class _Text:
    def __init__(self, facts: TextFacts, encoding: str | None) -> None:
        self._facts, self._encoding = facts, encoding
        self._number = self._idle = 0

    def runs(self, stream: Stream) -> Iterator[Lines]:
        """The lines of each piece that arrives. Ordinary ones never pass through Python."""
        for text in self._pieces(stream):
            lines = text.split("\n")
            if text.isascii() and "\x1a" not in text and not _IDLE.search(f"\n{text}\n"):
                self._idle = 0
                yield enumerate(lines, self._number + 1)
            else:
                yield map(self._tidy, enumerate(lines, self._number + 1))
            self._number += len(lines)

    def _pieces(self, stream: Stream) -> Iterator[str]:
        """Whole lines, without the last one's end."""
        encoding = self._encoding or _encoding(stream.peek(64)[:4096])
        errors = "surrogateescape" if encoding == "utf-8" else "strict"
        decoder = io.IncrementalNewlineDecoder(codecs.getincrementaldecoder(encoding)(errors), True)
        parts: list[str] = []
        length, more = 0, True
        while more:
            try:
                more = bool(data := stream.read1(1 << 16))
                whole, end, rest = decoder.decode(data, not more).rpartition("\n")
            except UnicodeError:
                cause = f"the {encoding} text is damaged"
                raise BrokenStream(cause, line=self._number + 1) from None
            if end:
                yield "".join([*parts, whole])
                parts, length = [], 0
            parts.append(rest)
            if (length := length + len(rest)) > MAX_LINE:
                cause = f"a line exceeds the limit of {MAX_LINE >> 20} MiB"
                raise BrokenStream(cause, line=self._number + 1)
        if length:
            self._facts.open_line = self._number + 1
            yield "".join(parts)

    def _tidy(self, numbered: Line) -> Line:
        number, line = numbered
        if not line.isascii():
            line = _mend(line, number, self._facts.notes)
        line = line.rstrip("\x1a")
        idle = not line or line.isspace() or line.startswith(_COMMENT_STARTS)
        self._idle = self._idle + 1 + len(line) // 64 if idle else 0
        if self._idle > MAX_IDLE_LINES:
            limit = f"{MAX_IDLE_LINES:,} blank or comment lines in a row"
            raise BrokenStream(f"the file exceeds the limit of {limit}", line=number)
        return number, line


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for magic, kind in _ARCHIVES.items():
        if head.startswith(magic):
            raise BrokenStream(f"this is {kind}; unpack it, or export it as text")
    if b"\0" not in head:
        return "utf-8"
    for encoding, zeros, others in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[zeros::2].count(0) > len(head) // 4 and head[others::2].count(0) <= len(head) // 64:
            return encoding
    if code := re.match(rb">>(\w{1,30})[ \w]*<<", head):
        raise BrokenStream(f"this is {code[1].decode()}; only planar_code and multi_code are read")
    raise BrokenStream("this is binary data, not a graph in a known format")


def _mend(line: str, number: int, notes: list[str]) -> str:
    """Drop a byte-order mark, and read a line that is not UTF-8 as Windows-1252."""
    try:
        line.encode()
    except UnicodeEncodeError:
        try:
            line = line.encode(errors="surrogateescape").decode("cp1252")
        except UnicodeError:
            cause = "the text is neither UTF-8 nor Windows-1252; save it as UTF-8"
            raise BrokenStream(cause, line=number) from None
        note = "the text is not UTF-8, so it was read as Windows-1252"
        if note not in notes:
            notes.append(note)
    return line.lstrip("\ufeff")
