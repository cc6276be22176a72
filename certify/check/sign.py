"""Check Rankin's argument: every cover of a digraph by cycles has an even number of them."""

from __future__ import annotations

from certify.check.basics import Rejected, each_edge
from wca.graphs.graph import Graph


def check_sign(graph: Graph) -> str:
    after: list[list[int]] = [[] for _ in range(graph.order)]
    before: list[list[int]] = [[] for _ in range(graph.order)]
    for u, v in each_edge(graph):
        after[u].append(v)
        before[v].append(u)
    if not graph.directed or {len(arcs) for arcs in (*after, *before)} != {2}:
        raise Rejected("the argument needs a digraph with two arcs in and out at each vertex")
    cover: dict[int, int] = {}
    for u in range(graph.order):
        # Taking an arc rules out the other arc into its head, whose tail must take its other arc.
        v, known = after[u][0], len(cover)
        while u not in cover:
            cover[u] = v
            u = sum(before[v]) - u
            v = sum(after[u]) - v
        if len(cover) > known and (len(cover) - known) % 2 == 0:
            raise Rejected("an alternating cycle has halves of even size")
    cycles = 0
    for u in range(graph.order):
        cycles += u in cover
        while u in cover:
            u = cover.pop(u)
    if cycles % 2:
        raise Rejected("the covers have an odd number of cycles")
    return (
        "each alternating cycle has halves of odd size, so all covers by cycles have one sign, "
        f"and one of them has an even number of cycles, {cycles:,} (Rankin)"
    )
