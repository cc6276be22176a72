"""What the checkers share."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

from wca.graphs.graph import Graph

# Called now and then during a long check. It may raise, to end the check.
Tick = Callable[[], object]
_EDGES_A_PIECE = 4096
_LONGEST_EXCERPT = 40


class Rejected(ValueError):
    """The certificate does not prove what it claims. The text says where it fails."""


class Malformed(Rejected):
    """The file is no certificate, or it is past a limit."""


def each_edge(graph: Graph) -> Iterator[tuple[int, int]]:
    """The edges, or arcs, as pairs of plain integers."""
    pieces = (graph.edges[k : k + _EDGES_A_PIECE] for k in range(0, graph.size, _EDGES_A_PIECE))
    return chain.from_iterable(zip(*piece.T.tolist(), strict=True) for piece in pieces)


def too_small(graph: Graph) -> bool:
    """A cycle needs three vertices, or two in a digraph."""
    return graph.order < (2 if graph.directed else 3)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def is_numbers(value: object, count: int | None = None) -> bool:
    """Whether JSON gave a list of whole numbers, of this length if one is named."""
    if type(value) is not list or count not in (None, len(value)):
        return False
    return set(map(type, value)) <= {int} and max(map(abs, value), default=0) < 1 << 63


def excerpt(word: object) -> str:
    """Quote a word of a certificate, which may be of any length and hold any character."""
    text = str(word)
    return repr(text if len(text) <= _LONGEST_EXCERPT else text[:_LONGEST_EXCERPT] + "...")
