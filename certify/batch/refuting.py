"""The short way to a checked "no" for a small graph: no threads, solvers or files."""

from __future__ import annotations

from certify.check.basics import Rejected
from certify.check.elimination import check_elimination
from certify.check.obstruction import check_obstruction
from certify.engines.elimination.search import find_order, tripled
from certify.runtime.adjacency import adjacency
from certify.runtime.steps import finish
from wca.graphs.graph import Graph

_MOST_WIDTH = 8


def refute(graph: Graph, removed: int) -> bool:
    """Whether the checker accepts this set of vertices (as bits), or else an elimination order."""
    try:
        if removed:
            members = [v for v in range(graph.order) if removed >> v & 1]
            return bool(check_obstruction(graph, "components", members))
        plain = tripled(graph) if graph.directed else graph
        links = adjacency(plain)
        # A second order pays only when checking costs much more than finding one.
        orders = (finish(find_order(plain, links, seed)) for seed in range(1 + graph.order // 4))
        best = min(filter(None, orders), default=None)
        if best is None or best.bags[:, 0].max() > _MOST_WIDTH:
            return False
        return bool(check_elimination(graph, best.vertices.tolist(), lambda: None))
    except Rejected:
        return False
