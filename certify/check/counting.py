"""Check weights under which the constraints on a Hamilton cycle add up to a contradiction."""

from __future__ import annotations

from collections import Counter
from typing import Any

from certify.check.basics import Malformed, Rejected, Tick, is_numbers
from certify.check.graph import Graph, each_edge

MAX_CUTS_A_VERTEX = 120


def check_counting(graph: Graph, degrees: Any, cuts: Any, tick: Tick) -> str:
    """A cut is [weight, set, teeth]. A digraph has weights for out-degrees, then for in-degrees."""
    n = graph.order
    equations, degree = (2 * n, 1) if graph.directed else (n, 2)
    if n < 3 or not is_numbers(degrees, equations) or type(cuts) is not list:
        raise Malformed("expected three vertices or more, a weight for each degree, and the cuts")
    if len(cuts) > MAX_CUTS_A_VERTEX * n:
        raise Malformed(f"there are more cuts than the limit of {MAX_CUTS_A_VERTEX} a vertex")
    near: list[set[int]] = [set() for _ in range(n)]
    for u, v in each_edge(graph):
        near[u].add(v)
        near[v].add(u)
    needed, gain = sum(degrees) * degree, Counter[frozenset[int]]()
    for cut in cuts:
        tick()
        if not (type(cut) is list and len(cut) == 3 and is_numbers(cut[:1]) and is_numbers(cut[1])):
            raise Malformed("a cut must be a weight, a set and its teeth")
        weight, inside, listed = cut[0], set(cut[1]), cut[2]
        if type(listed) is not list or not all(is_numbers(tooth, 2) for tooth in listed):
            raise Malformed("a tooth must be two vertices")
        if weight <= 0 or not 0 < len(inside) < n or min(inside) < 0 or max(inside) >= n:
            raise Rejected("a cut needs a positive weight, and some vertices but not all")
        leaving = {frozenset((u, v)) for u in inside for v in near[u] - inside}
        teeth = set(map(frozenset, listed))
        if not teeth <= leaving or len(teeth) < len(listed) or (teeth and len(teeth) % 2 == 0):
            raise Rejected("the teeth must be an odd number of different edges that leave the set")
        needed += weight * (1 - len(teeth) if teeth else 2)
        gain.update({edge: -weight if edge in teeth else weight for edge in leaving})
    # A cycle takes an edge at most once, in one of its directions.
    most: dict[frozenset[int], int] = {}
    for u, v in each_edge(graph):
        edge = frozenset((u, v))
        most[edge] = max(most.get(edge, 0), degrees[u] + degrees[equations - n + v] + gain[edge])
    if (total := sum(most.values())) >= needed:
        raise Rejected(f"the weighted constraints demand {needed}, and the edges can give {total}")
    odd = sum(bool(cut[2]) for cut in cuts)
    return (
        f"a weighted sum of the degree equations, {len(cuts) - odd:,} subtour and {odd:,} blossom "
        f"inequalities demands at least {needed:,} of a cycle, but all edges give at most {total:,}"
    )
