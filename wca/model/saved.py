"""The file that `closure --save` writes: a JSON line, then the cover's bits through zlib."""

from __future__ import annotations

import json
import zlib
from typing import BinaryIO

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.rows import pack, unpack
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

VERSION = 1
MAGIC = b'{"format": "wca-closure"'


def write(stream: BinaryIO, anchored: Anchored, cover: Cover) -> None:
    graph, n = anchored.graph, cover.n
    header = {
        "format": "wca-closure",
        "version": VERSION,
        "graph": graph.identity(),
        "anchor": anchored.anchor,
    }
    stream.write(json.dumps(header).encode() + b"\n")
    packer = zlib.compressobj()
    live = cover.live.copy()
    cells = unpack(live, n)
    stream.write(packer.compress(np.packbits(cells, axis=-1).tobytes()))
    # Q is symmetric, so each block needs only the rows after its own.
    for u in range(n):
        later = unpack(cover.blocks[u, cells[u], u + 1 :] & live[u + 1 :], n)
        stream.write(packer.compress(np.packbits(later, axis=-1).tobytes()))
    stream.write(packer.flush())


def read(stream: BinaryIO, graph: Graph) -> tuple[Anchored, Cover]:
    try:
        header = json.loads(stream.readline(4096))
        version, identity, anchor = header["version"], header["graph"], header["anchor"]
    except (ValueError, KeyError, RecursionError):
        raise InputError("the saved closure's header is damaged", line=1) from None
    if version != VERSION:
        raise InputError(f"this release cannot read version {excerpt(version)} of a saved closure")
    if identity != graph.identity():
        raise InputError("this closure was saved for another graph, or another numbering of it")
    if type(anchor) is not int or anchor not in (range(graph.order) or [-1]):
        raise InputError("the saved closure's anchor is not a vertex", line=1)
    anchored = Anchored(graph, anchor)
    try:
        return anchored, _unpack_cover(stream, anchored.n)
    except (ValueError, zlib.error):
        raise InputError("the saved closure is truncated or damaged") from None


def _unpack_cover(stream: BinaryIO, n: int) -> Cover:
    width = -(-n // 8)
    most = (n * n + 1) * n * width + 1024
    unpacker = zlib.decompressobj()
    data = np.frombuffer(unpacker.decompress(stream.read(2 * most), most), np.uint8)
    cells = np.unpackbits(data[: n * width].reshape(n, width), axis=-1, count=n).view(bool)
    cover, start = Cover.full(n), n * width
    cover.live[:] = pack(cells, cover.words)
    for u in range(n):
        shape = int(cells[u].sum()), n - 1 - u, width
        end = start + shape[0] * shape[1] * width
        later = np.zeros((n, n - 1 - u, n), bool)
        later[cells[u]] = np.unpackbits(data[start:end].reshape(shape), axis=-1, count=n)
        cover.blocks[u, :, u + 1 :] &= pack(later, cover.words)
        cover.blocks[u + 1 :, :, u] &= pack(later.transpose(1, 2, 0), cover.words)
        start = end
    if start != len(data) or not unpacker.eof or unpacker.unused_data:
        raise ValueError("wrong length")
    return cover
