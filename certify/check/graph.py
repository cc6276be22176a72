"""What the checker needs of a graph. `wca.Graph` has it, and so has a bundle's `PlainGraph`."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Any, Protocol, TypeVar


class Graph(Protocol):
    """A simple graph or digraph on the vertices 0, 1, ..."""

    def __init__(self, labels: Sequence[Hashable], edges: Any, directed: bool) -> None:
        """`edges` is an array of their ends, in any order. Loops and repeats are dropped."""

    @property
    def labels(self) -> Sequence[Hashable]: ...

    @property
    def edges(self) -> Any:
        """The ends of each edge in turn, as a buffer of 32-bit integers. The edges are sorted, and
        an undirected one has its smaller end first."""

    @property
    def directed(self) -> bool: ...

    @property
    def order(self) -> int: ...

    @property
    def size(self) -> int: ...

    @property
    def required(self) -> Sequence[tuple[int, int]]:
        """The edges that the graph's file says a cycle must use."""

    def has_arc(self, u: int, v: int) -> bool: ...

    def identity(self) -> dict[str, Any]:
        """What a certificate records of its graph."""


AnyGraph = TypeVar("AnyGraph", bound=Graph)


def each_edge(graph: Graph) -> Iterator[tuple[int, int]]:
    """The edges, or arcs, as pairs of plain integers."""
    ends = iter(memoryview(graph.edges).cast("B").cast("i") if graph.size else ())
    return zip(ends, ends, strict=True)


def too_small(graph: Graph) -> bool:
    """A cycle needs three vertices, or two in a digraph."""
    return graph.order < (2 if graph.directed else 3)
