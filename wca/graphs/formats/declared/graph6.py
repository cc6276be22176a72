"""nauty's graph6, sparse6, incremental sparse6 and digraph6: one graph a line."""

from __future__ import annotations

import re
from functools import partial

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt
from wca.graphs.formats.common.limits import check_edges, check_vertices
from wca.graphs.formats.common.source import Lines
from wca.graphs.graph import Graph

HEADER = re.compile(r">>(?:graph6|sparse6|digraph6)<<")
_STRAY = re.compile(r"[^?-~]")
_KINDS = {":": "sparse6", ";": "sparse6", "&": "digraph6"}
# Long lines are unpacked a piece at a time, since a bit takes a byte or more on the way.
_PIECE = 1 << 16

Numbers = NDArray[np.int64]
Sixes = NDArray[np.uint8]


def read(lines: Lines, options: Options) -> Drafts:
    previous: Draft | InputError | None = None
    for number, line in lines:
        text = strip(line)
        if text and not text.startswith("#"):
            previous = attempt(partial(decode, text, number, previous))
            yield previous


def strip(line: str) -> str:
    """A line without its spaces and its optional header."""
    text = line.strip()
    header = HEADER.match(text)
    return text[header.end() :] if header else text


def decode(text: str, line: int | None, previous: Draft | InputError | None = None) -> Draft:
    kind = _KINDS.get(text[0], "graph6")
    body = text[text[0] in _KINDS :]
    try:
        if stray := _STRAY.search(body):
            raise InputError(f"{stray[0]!r} is not a {kind} character")
        sixes = np.frombuffer(body.encode(), np.uint8) - 63
        if text[0] == ";":
            order, ends = _incremental(sixes, previous)
        else:
            order, sixes = _order(sixes, kind)
            ends = _sparse(sixes, order) if kind == "sparse6" else _dense(sixes, order, kind)
    except InputError as error:
        raise InputError(error.cause, line=line) from None
    alone = None if text[0] == ";" else text
    return Draft(range(order), ends, kind == "digraph6", line, format=kind, graph6=alone)


def encode(graph: Graph) -> str:
    """The graph in graph6, or in digraph6 if it is directed."""
    order = graph.order
    u, v = graph.edges.astype(np.int64).T
    bits = np.zeros(-(-_bit_count(order, graph.directed) // 6) * 6, np.uint8)
    bits[u * order + v if graph.directed else v * (v - 1) // 2 + u] = 1
    return ("&" if graph.directed else "") + _printable(order, bits)


def encode_sparse(graph: Graph) -> str:
    """An undirected graph in sparse6."""
    width = max(graph.order - 1, 0).bit_length()
    u, v = graph.edges[np.lexsort(graph.edges.T)].astype(np.int64).T
    step = np.diff(v, prepend=0)
    # An edge is a jump to its larger end, if that is not near, then its smaller end.
    groups = np.stack([1 << width | v, (step == 1) << width | u], axis=1)
    groups = groups[np.stack([step > 1, step >= 0], axis=1)]
    bits = (groups[:, None] >> np.arange(width, -1, -1) & 1).astype(np.uint8).ravel()
    padding = np.ones(-len(bits) % 6, np.uint8)
    if len(padding) > width and graph.order == 1 << width and v[-1] == graph.order - 2:
        padding[0] = 0  # Ones alone would read as a loop at the last vertex.
    return ":" + _printable(graph.order, np.concatenate([bits, padding]))


def _printable(order: int, bits: Sixes) -> str:
    digits = 1 if order < 63 else 3 if order < 258048 else 6
    prefix = [63] * (digits // 3) + [order >> 6 * k & 63 for k in reversed(range(digits))]
    sixes = np.packbits(bits.reshape(-1, 6), axis=1).ravel() >> 2
    return (bytes(63 + k for k in prefix) + (sixes + 63).tobytes()).decode()


def _bit_count(order: int, directed: bool) -> int:
    return order * order if directed else order * (order - 1) // 2


def _order(sixes: Sixes, kind: str) -> tuple[int, Sixes]:
    head = sixes[:8].tolist()
    start, end = (2, 8) if head[:2] == [63, 63] else (1, 4) if head[:1] == [63] else (0, 1)
    if len(head) < end:
        raise InputError(f"the {kind} line is truncated inside its vertex count")
    order = sum(six << 6 * k for k, six in enumerate(reversed(head[start:end])))
    check_vertices(order)
    return order, sixes[end:]


def _bits(sixes: Sixes) -> Sixes:
    return np.unpackbits(sixes[:, None], axis=1)[:, 2:].ravel()


def _dense(sixes: Sixes, order: int, kind: str) -> Numbers:
    count = _bit_count(order, kind == "digraph6")
    if len(sixes) != (wanted := -(-count // 6)):
        fault = "truncated" if len(sixes) < wanted else "too long"
        raise InputError(
            f"the {kind} line is {fault}: {order} vertices need {wanted} characters "
            f"after the vertex count, found {len(sixes)}"
        )
    check_edges(int(np.bitwise_count(sixes).sum()))
    starts = range(0, len(sixes) + 1, _PIECE)
    places = np.concatenate([np.flatnonzero(_bits(sixes[k : k + _PIECE])) + 6 * k for k in starts])
    if len(places) and places[-1] >= count:
        raise InputError(f"the {kind} line is damaged: its padding bits are not zero")
    if kind == "digraph6":
        return np.stack(np.divmod(places, max(order, 1)), axis=1)
    firsts = np.arange(order) * np.arange(-1, order - 1) // 2
    larger = np.searchsorted(firsts, places, side="right") - 1
    return np.stack([places - firsts[larger], larger], axis=1)


def _sparse(sixes: Sixes, order: int) -> Numbers:
    """Each group is a bit that moves to the next vertex v, and a number x: a jump or an edge."""
    width = max(order - 1, 0).bit_length() + 1
    check_edges(len(sixes) * 6 // width - order)
    weights = 1 << np.arange(width - 2, -1, -1)
    pieces, current, used = [np.zeros((0, 2), np.int64)], 0, 0
    for start in range(0, len(sixes), width * _PIECE // 16):
        bits = _bits(sixes[start : start + width * _PIECE // 16])
        groups = bits[: len(bits) // width * width].reshape(-1, width)
        x, steps = groups[:, 1:] @ weights, np.cumsum(groups[:, 0], dtype=np.int64)
        lead = np.maximum.accumulate(np.concatenate([[current], x - steps]))
        before, after = lead[:-1] + steps, lead[1:] + steps
        inside = after < order
        pieces.append(np.stack([x, before], axis=1)[inside & (x <= before)])
        used += int(inside.sum()) * width
        current = int(after[-1]) if len(after) else current
    # networkx starts its padding with a zero one bit sooner than nauty does.
    _check_padding(sixes, used, width - (order == 1 << width - 1))
    return np.concatenate(pieces)


def _check_padding(sixes: Sixes, used: int, room_for_zero: int) -> None:
    """What follows the last edge must be padding: under six bits, ones after at most one zero."""
    spare = 6 * len(sixes) - used
    ones = (1 << min(spare, 6)) - 1
    tail = int(sixes[-1]) & ones if spare else 0
    if spare >= 6 or not (tail == ones or (spare >= room_for_zero and tail == ones >> 1)):
        raise InputError("the sparse6 line is truncated or damaged: it ends inside an edge")


def _incremental(sixes: Sixes, previous: Draft | InputError | None) -> tuple[int, Numbers]:
    if not isinstance(previous, Draft) or previous.directed:
        raise InputError("an incremental sparse6 line needs a readable undirected graph before it")
    order = len(previous.labels)
    old, flips = np.asarray(previous.ends), _sparse(sixes, order)
    keys = np.setxor1d(old[:, 0] * order + old[:, 1], flips[:, 0] * order + flips[:, 1])
    return order, np.stack(np.divmod(keys, max(order, 1)), axis=1)
