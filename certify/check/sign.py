"""Check Rankin's argument: every factor of a digraph has an even number of cycles.

A *factor* is a set of disjoint cycles through all the vertices.
"""

from __future__ import annotations

from certify.check.basics import Rejected
from certify.check.graph import Graph, each_edge


def check_sign(graph: Graph) -> str:
    after: list[list[int]] = [[] for _ in range(graph.order)]
    before: list[list[int]] = [[] for _ in range(graph.order)]
    for u, v in each_edge(graph):
        after[u].append(v)
        before[v].append(u)
    if not graph.directed or {len(arcs) for arcs in (*after, *before)} != {2}:
        raise Rejected("the argument needs a digraph with two arcs in and out at each vertex")
    factor: dict[int, int] = {}
    for u in range(graph.order):
        # Taking an arc rules out the other arc into its head, whose tail must take its other arc.
        v, known = after[u][0], len(factor)
        while u not in factor:
            factor[u] = v
            u = sum(before[v]) - u
            v = sum(after[u]) - v
        if len(factor) > known and (len(factor) - known) % 2 == 0:
            raise Rejected("an alternating cycle has halves of even size")
    cycles = 0
    for u in range(graph.order):
        cycles += u in factor
        while u in factor:
            u = factor.pop(u)
    if cycles % 2:
        raise Rejected("every split of the vertices into cycles has an odd number of them")
    return (
        "each alternating cycle has halves of odd size, so all ways to split the vertices into "
        f"cycles have one sign, and one of them has an even number of cycles, {cycles:,} (Rankin)"
    )
