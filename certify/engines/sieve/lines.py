"""A line of nauty's, or a binary record, as bit rows. Anything unusual is left to the reader."""

from __future__ import annotations

import numpy as np

from wca.base.rows import matrices
from wca.jit.arrays import Bytes, Longs, Matrices
from wca.jit.bits import Pointer, bit, bit_length, lowest, nothing, rest, vectors
from wca.jit.kernel import kernel, routine

SHORT = 14
LINES, PLANAR_CODE, MULTI_CODE = range(3)
_COLON, _AMPERSAND, _GREATER, _ZERO, _LONG = 58, 38, 62, 63, 126


@routine
def read_order(text: Pointer, start: int, end: int) -> tuple[int, int]:
    """The number of vertices, or 0 if it is not for this kernel, and where the edges start."""
    at = start + (text[start] == _COLON or text[start] == _AMPERSAND)
    stray = False
    for k in range(at, end):
        stray |= (text[k] < _ZERO) | (text[k] > _LONG)
    if stray or at >= end:
        return 0, at
    if text[at] != _LONG:
        return text[at] - _ZERO, at + 1
    if at + 4 > end or text[at + 1] != _ZERO:
        return 0, at
    return (text[at + 2] - _ZERO) << 6 | text[at + 3] - _ZERO, at + 4


@routine
def is_directed(text: Pointer, start: int) -> bool:
    return bool(text[start] == _AMPERSAND)


@routine
def is_graph6(text: Pointer, start: int) -> bool:
    return bool(text[start] >= _ZERO)


@routine
def _join(rows: Pointer, u: int, v: int) -> None:
    rows[u] |= bit(rows, v)
    rows[v] |= bit(rows, u)


def graph6_table() -> Matrices:
    """For each place in a short graph6 line and each character there: 16 rows of 64 bits."""
    table = matrices(16 * 16, 64)
    rows = table.reshape(16, 64, 16, 2)[..., 0]
    pairs = [(u, v) for v in range(16) for u in range(v)]
    for k, (u, v) in enumerate(pairs[: 16 * 6]):
        sixes = np.arange(64) >> 5 - k % 6 & 1 == 1
        rows[k // 6, sixes, u] |= 1 << v
        rows[k // 6, sixes, v] |= 1 << u
    return table


@routine
def read_short(text: Pointer, body: int, end: int, n: int, rows: Pointer, table: Pointer) -> bool:
    """A graph6 line of up to SHORT vertices, into rows of 64 bits."""
    if end - body != (n * (n - 1) // 2 + 5) // 6:
        return False
    low = high = nothing(table)
    for k in range(end - body):
        entry = 2 * (64 * k + text[body + k] - _ZERO)
        low, high = low | table[entry], high | table[entry + 1]
    vectors(rows)[0], vectors(rows)[1] = low, high
    return not rows[n] | rows[n + 1]  # Padding.


@routine
def read_edges(
    text: Pointer, start: int, body: int, end: int, n: int, links: int, rows: Pointer
) -> bool:
    """Fill the rows, unless the line is faulty. An arc leaves row u and enters row links + v."""
    directed = links > 0
    for v in range(n + links):
        rows[v] = nothing(rows)
    if text[start] == _COLON:
        return _read_sparse(text, body, end, n, rows)
    if end - body != ((n * n if directed else n * (n - 1) // 2) + 5) // 6:
        return False
    # Row v of the matrix starts at bit `first`; in graph6 it has v bits.
    v, first = 0, 0
    for k in range(body, end):
        six = text[k] - _ZERO
        while six:
            place = 6 * (k - body) + 6 - bit_length(six)
            six ^= 1 << bit_length(six) - 1
            if directed:
                v, first = place // n, place - place % n
            while not directed and place >= first + v:
                first, v = first + v, v + 1
            if v >= n:
                return False
            if place - first != v:
                _join(rows, v, place - first + links)
    return True


@routine
def _read_sparse(text: Pointer, at: int, end: int, n: int, rows: Pointer) -> bool:
    width = bit_length(n - 1)
    v = held = count = 0
    while True:
        while count <= width and at < end:
            held, count, at = held << 6 | text[at] - _ZERO, count + 6, at + 1
        if count <= width:
            break
        x = held >> count - width - 1 & (1 << width) - 1
        v += held >> count - 1 & 1
        if max(v, x) >= n:
            break
        count -= width + 1
        held &= (1 << count) - 1
        if x < v:
            _join(rows, x, v)
        v = max(v, x)
    return at == end and count < 6 and held == (1 << count) - 1


@routine
def read_code(text: Pointer, start: int, end: int, multi: bool, rows: Pointer) -> bool:
    """Fill the rows from a record of planar_code or multi_code, unless it is faulty."""
    n, u = text[start] + 0, 0
    for v in range(n):
        rows[v] = nothing(rows)
    for k in range(start + 1, end):
        v = text[k] - 1
        if v >= n or (multi and 0 <= v < u):
            return False
        if v < 0:
            u += 1
        elif v != u:
            rows[u] |= bit(rows, v)
    for u in range(n):
        row = rows[u]
        while row:
            if not (multi or rows[lowest(row)] & bit(rows, u)):
                return False
            rows[lowest(row)] |= bit(rows, u)
            row = rest(row)
    return True


@kernel
def record_ends(data: Bytes, at: int, multi: bool, ends: Longs) -> int:
    """Note the last byte of each record from here on, and count them. A header or 0 stops it."""
    for count in range(len(ends)):
        if (
            at + 2 >= len(data)
            or not data[at]
            or (data[at] == data[at + 1] == _GREATER < data[at + 2])
        ):
            return count
        lists = data[at] - multi
        while lists and at + 1 < len(data):
            at += 1
            lists -= data[at] == 0
        if lists:
            return count
        ends[count], at = at, at + 1
    return len(ends)
