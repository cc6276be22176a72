"""What the checkers share."""

from __future__ import annotations

from collections.abc import Iterator

from wca.graph import Graph


class Rejected(ValueError):
    """The certificate does not prove what it claims. The text says where it fails."""


def each_edge(graph: Graph) -> Iterator[list[int]]:
    """The edges, or arcs, as pairs of plain integers."""
    for start in range(0, graph.size, 4096):
        yield from graph.edges[start : start + 4096].tolist()
