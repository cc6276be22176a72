"""The file that `closure --save` writes: a JSON line, then the bits of covers through zlib.

The line has `format` ("wca-closure"), `version`, `graph` (as in a certificate) and `anchor` (a
vertex number). One zlib stream follows. It holds bit rows, each padded to whole bytes, highest bit
first: the n rows of P, and then for each live cell, in row order, the rows of its block that come
after its own.

Version 2 is written if the run ended inside a test. Its header adds `cases`, the pairs at 1 as
[row, column, row, column] from 0. The stream goes on with what is left under each, in that form.

Version 3 is written if some pairs have passed their test at depth 2 or more, and the cover has lost
nothing since. Its header adds `tested`, with the `depth` and the `engine` of those tests, and has
`cases` only if there are some. If the run had a cycle, `found` has its `columns`, one for each row,
and whether the closure `deduced` it. The stream ends with one more cover. That has the same cells,
and just the pairs that have passed or lie on a witness.
"""

from __future__ import annotations

import io
import json
import math
import zlib
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.rows import Flags, pack, unpack
from wca.graphs.graph import Graph
from wca.model.cover import MOST_CASES, Cover, Pair, Survivors
from wca.model.exclusion import Anchored

# A file has the least version that it needs.
VERSIONS = (1, 2, 3)
MAGIC = b'{"format": "wca-closure"'


def write(stream: BinaryIO, anchored: Anchored, cover: Cover) -> None:
    header: dict[str, Any] = {
        "format": "wca-closure",
        "version": 1,
        "graph": anchored.graph.identity(),
        "anchor": anchored.anchor,
    }
    covers = [cover, *cover.cases.values()]
    if cover.cases:
        header |= {"version": 2, "cases": [[*a, *b] for a, b in cover.cases]}
    if survivors := cover.current_survivors():
        header |= {"version": 3, "tested": {"depth": survivors.depth, "engine": survivors.engine}}
        if survivors.permutation:
            header["found"] = {"columns": survivors.permutation, "deduced": survivors.is_deduced}
        covers.append(cover.marked_by(survivors.marks))
    stream.write(json.dumps(header).encode() + b"\n")
    packer = zlib.compressobj(1)
    for each in covers:
        for flags in _parts(each):
            stream.write(packer.compress(np.packbits(flags, axis=-1).tobytes()))
    stream.write(packer.flush())


def _parts(cover: Cover) -> Iterator[Flags]:
    n, live = cover.n, cover.live.copy()
    yield (cells := unpack(live, n))
    # Q is symmetric, so each block needs only the rows after its own.
    for u in range(n):
        yield unpack(cover.blocks[u, cells[u], u + 1 :] & live[u + 1 :], n)


def read(stream: BinaryIO, graph: Graph) -> tuple[Anchored, Cover]:
    try:
        header = json.loads(stream.readline(4096))
        version, identity, anchor = header["version"], header["graph"], header["anchor"]
    except (ValueError, KeyError, RecursionError):
        raise InputError("the saved closure's header is damaged", line=1) from None
    if version not in VERSIONS:
        raise InputError(f"this release cannot read version {excerpt(version)} of a saved closure")
    if identity != graph.identity():
        raise InputError("this closure was saved for another graph, or another numbering of it")
    if type(anchor) is not int or anchor not in (range(graph.order) or [-1]):
        raise InputError("the saved closure's anchor is not a vertex", line=1)
    anchored = Anchored(graph, anchor)
    has_cases = version == 2 or (version == 3 and "cases" in header)
    pairs = _pairs(header.get("cases"), anchored.n) if has_cases else []
    test = _test(header.get("tested")) if version == 3 else None
    try:
        cover, *others = _covers(stream, anchored.n, 1 + len(pairs) + bool(test))
    except (ValueError, zlib.error):
        raise InputError("the saved closure is truncated or damaged") from None
    if test:
        cover.survivors = Survivors(
            *test, cover.counts(), others.pop(), *_found(header, anchored.n)
        )
    cover.cases = dict(zip(pairs, others, strict=True))
    return anchored, cover


def _test(given: object) -> tuple[int, str]:
    """The depth and the engine of the test that the survivors have passed."""
    match given:
        case {"depth": int(depth), "engine": str(engine)} if depth >= 2:
            return depth, engine
    raise InputError("the saved closure's record of its tests is damaged", line=1)


def _found(header: dict[str, Any], n: int) -> tuple[list[int] | None, bool]:
    """The permutation that the run had found, if any, and whether it was deduced."""
    match header.get("found"):
        case None:
            return None, False
        case {"columns": list(columns), "deduced": bool(deduced)}:
            if all(type(i) is int for i in columns) and sorted(columns) == list(range(n)):
                return columns, deduced
    raise InputError("the saved closure's cycle is damaged", line=1)


def _pairs(listed: object, n: int) -> list[Pair]:
    def is_pair(row: Any) -> bool:
        four = isinstance(row, list) and len(row) == 4 and row[0] != row[2]
        return four and all(type(k) is int and 0 <= k < n for k in row)

    if not (isinstance(listed, list) and len(listed) <= MOST_CASES and all(map(is_pair, listed))):
        raise InputError("the saved closure's cases are damaged", line=1)
    return [((u, i), (v, j)) for u, i, v, j in listed]


def _covers(stream: BinaryIO, n: int, count: int) -> list[Cover]:
    most = count * (n * n + 1) * n * -(-n // 8) + 1024
    unpacker = zlib.decompressobj()
    data = io.BytesIO(unpacker.decompress(stream.read(2 * most), most))
    covers = [_cover(data, n) for _ in range(count)]
    if data.read(1) or not unpacker.eof or unpacker.unused_data:
        raise ValueError("wrong length")
    return covers


def _cover(data: io.BytesIO, n: int) -> Cover:
    def flags(*shape: int) -> Flags:
        shape = *shape, -(-n // 8)
        packed = np.frombuffer(data.read(math.prod(shape)), np.uint8).reshape(shape)
        return np.unpackbits(packed, axis=-1, count=n).view(bool)

    cover, cells = Cover.full(n), flags(n)
    cover.live[:] = pack(cells, cover.words)
    for u in range(n):
        later = np.zeros((n, n - 1 - u, n), bool)
        later[cells[u]] = flags(int(cells[u].sum()), n - 1 - u)
        cover.blocks[u, :, u + 1 :] &= pack(later, cover.words)
        cover.blocks[u + 1 :, :, u] &= pack(later.transpose(1, 2, 0), cover.words)
    return cover
