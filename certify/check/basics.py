"""What the checkers share."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from wca.graphs.graph import Graph

# Called now and then during a long check. It may raise, to end the check.
Tick = Callable[[], object]


class Rejected(ValueError):
    """The certificate does not prove what it claims. The text says where it fails."""


class Malformed(Rejected):
    """The file is no certificate, or it is past a limit."""


def each_edge(graph: Graph) -> Iterator[list[int]]:
    """The edges, or arcs, as pairs of plain integers."""
    for start in range(0, graph.size, 4096):
        yield from graph.edges[start : start + 4096].tolist()


def too_small(graph: Graph) -> bool:
    """A cycle needs three vertices, or two in a digraph."""
    return graph.order < (2 if graph.directed else 3)


def is_numbers(value: object, count: int | None = None) -> bool:
    """Whether JSON gave a list of whole numbers, of this length if one is named."""
    if type(value) is not list or count not in (None, len(value)):
        return False
    return all(type(number) is int and abs(number) < 1 << 63 for number in value)
