"""The limits on input. Each is tested before memory is set aside for what it bounds."""

from __future__ import annotations

import io
from collections.abc import Iterable

from wca.base.errors import InputError, excerpt

MAX_VERTICES = 5_000_000
MAX_EDGES = 25_000_000  # As listed, so ten million edges fit when given both ways.
MAX_LINE = 128 << 20
MAX_DOCUMENT = 1 << 30  # Characters of GML, JSON or DOT, which are read whole.
MAX_MATRIX = 50_000  # The side of a dense matrix.
MAX_XZ_MEMORY = 512 << 20  # To unpack a file. `xz -9` needs 65 MiB.
MAX_IDLE_LINES = 1_000_000  # Blank or comment lines in a row.


def check_vertices(count: int, line: int | None = None) -> None:
    if count > MAX_VERTICES:
        raise InputError(f"{count:,} vertices exceed the limit of {MAX_VERTICES:,}", line=line)


def check_edges(count: int, line: int | None = None) -> None:
    if count > MAX_EDGES:
        raise InputError(f"the graph exceeds the limit of {MAX_EDGES:,} edges", line=line)


def check_matrix(side: int, line: int | None = None) -> None:
    if side > MAX_MATRIX:
        raise InputError(
            f"{side:,} rows exceed the limit of {MAX_MATRIX:,} for a dense matrix", line=line
        )


def whole_text(lines: Iterable[tuple[int, str]]) -> str:
    text = io.StringIO()
    for number, line in lines:
        if text.tell() + len(line) > MAX_DOCUMENT:
            raise InputError(
                f"the document exceeds the limit of {MAX_DOCUMENT >> 30} GiB", line=number
            )
        text.write(line + "\n")
    return text.getvalue()


def count_from(text: str, what: str, line: int | None) -> int:
    """A count that a header declares."""
    if not (text.isascii() and text.isdecimal()):
        raise InputError(f"{what} must be a whole number, found {excerpt(text)}", line=line)
    if len(text) > 30:
        raise InputError(f"{what} is far past the limit: {excerpt(text)}", line=line)
    return int(text)
