"""Check a Hamilton cycle."""

from __future__ import annotations

from collections.abc import Sequence

from certify.check.basics import Rejected, each_edge, too_small
from wca.graph import Graph


def check_cycle(graph: Graph, cycle: Sequence[int]) -> None:
    """Each vertex once, and each step an edge."""
    if too_small(graph):
        raise Rejected("the graph has too few vertices for a cycle")
    if sorted(cycle) != list(range(graph.order)):
        raise Rejected(f"the cycle does not visit each of the {graph.order} vertices exactly once")
    following = [0] * graph.order
    for u, v in zip(cycle, [*cycle[1:], cycle[0]], strict=True):
        following[u] = v
    joined = [False] * graph.order
    for u, v in each_edge(graph):
        if following[u] == v:
            joined[u] = True
        if following[v] == u and not graph.directed:
            joined[v] = True
    for u in cycle:
        if not joined[u]:
            step = f"from {graph.labels[u]!r} to {graph.labels[following[u]]!r}"
            raise Rejected(f"the step {step} is not in the graph")
