"""Reduce a graph to pieces, each of which needs a Hamilton cycle of its own.

A cycle uses both edges of a cut of two, so each side can be solved with a link in the other's
place. A piece whose links and free edges alternate is a digraph of a third of the size.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from certify.engines.pieces.forcing import Neighbours, NoCycle, Part
from certify.runtime.adjacency import Ints, edges_to_cycle
from certify.runtime.steps import Steps
from wca.graphs.graph import Graph

_LINK = -1
Edge = tuple[int, int, int]  # Two ends, and the edge's number or _LINK.


@dataclass(frozen=True)
class Piece:
    """`origins` has, for each edge of the piece, its number in the input graph, or -1."""

    graph: Graph
    origins: Ints

    def edges_of(self, cycle: list[int]) -> list[int]:
        n, steps = self.graph.order, np.stack([cycle, np.roll(cycle, -1)], axis=1)
        steps = steps if self.graph.directed else np.sort(steps, axis=1)
        used = self.origins[np.searchsorted(self.graph.edges @ [n, 1], steps @ [n, 1])]
        return list(used[used >= 0].tolist())


def assemble(graph: Graph, edges: list[int]) -> list[int]:
    """The cycle that these edges of the input graph make."""
    cycle = edges_to_cycle(graph.edges[edges])
    forward = not graph.directed or graph.edges[min(edges), 1] == cycle[1]
    return cycle if forward else cycle[::-1]


def split(graph: Graph) -> Steps[tuple[list[Piece], list[int]]]:
    """The pieces, and the edges that are forced outside them. Raises `NoCycle`."""
    n = graph.order
    # In a digraph, arcs leave v and enter n + v, and a link joins the two.
    free: Neighbours = {v: {} for v in range(2 * n if graph.directed else n)}
    for edge, (u, v) in enumerate((graph.edges + np.array([0, n * graph.directed])).tolist()):
        free[u][v] = free[v][u] = edge
        if edge % 50_000 == 0:
            yield None
    work = [(free, [(v, n + v) for v in range(n * graph.directed)])]
    pieces: list[Piece] = []
    taken: list[int] = []
    while work:
        free, links = work.pop()
        part = Part(free, taken)
        yield from part.propagate(links)
        if part.free and (rings := _rings(part)):
            work += _sides(part, rings)
        elif part.free:
            pieces.append(_piece(part))
        yield None
    return pieces, taken


def _around(part: Part, u: int) -> Iterator[tuple[int, int]]:
    yield from part.free[u].items()
    if u in part.mate:
        yield part.mate[u], _LINK


def _rings(part: Part) -> list[list[Edge]]:
    """The classes of edges of which any two are a cut, each in order round its ring.

    Each edge outside a depth-first tree gets a random label, and a tree edge the XOR of those
    that span it. Equal labels mean a cut (Pritchard and Thurimella).
    """
    dice, root = random.Random(0), next(iter(part.free))
    depth, label = {root: 0}, dict.fromkeys(part.free, 0)
    classes: defaultdict[int, list[Edge]] = defaultdict(list)
    stack = [(root, root, _LINK, _around(part, root))]
    while stack:
        u, parent, entry, edges = stack[-1]
        for v, edge in edges:
            if v not in depth:
                depth[v] = len(stack)
                stack.append((v, u, edge, _around(part, v)))
                break
            if depth[v] < depth[u] and (v, edge) != (parent, entry):
                classes[mark := dice.getrandbits(64)].append((v, u, edge))
                label[u] ^= mark
                label[v] ^= mark
        else:
            stack.pop()
            if stack:
                classes[label[u]].append((u, parent, entry))
                label[parent] ^= label[u]
    if len(depth) < len(part.free) or 0 in classes:
        raise NoCycle
    return [ring for ring in classes.values() if len(ring) > 1]


def _sides(part: Part, rings: list[list[Edge]]) -> list[tuple[Neighbours, list[tuple[int, int]]]]:
    """Force the edges of the rings, and link the two ends that each side is left with."""
    links = []
    for ring in rings:
        for u, v, edge in ring:
            if edge == _LINK:
                del part.mate[u], part.mate[v]
            else:
                del part.free[u][v], part.free[v][u]
                part.taken.append(edge)
        links += [(one[1], other[0]) for one, other in pairwise([*ring, ring[0]])]
    links += [(u, v) for u, v in part.mate.items() if u < v]
    linked: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in links:
        linked[u].append(v)
        linked[v].append(u)
    side: dict[int, int] = {}
    sides: list[tuple[Neighbours, list[tuple[int, int]]]] = []
    for root in part.free:
        if root not in side:
            side[root], members = len(sides), [root]
            for u in members:
                fresh = {v for v in (*part.free[u], *linked[u]) if v not in side}
                side.update(dict.fromkeys(fresh, len(sides)))
                members += fresh
            sides.append(({u: part.free[u] for u in members}, []))
    for u, v in links:
        sides[side[u]][1].append((u, v))
    return sides


def _piece(part: Part) -> Piece:
    if tails := _tails(part):
        number = {end: k for k, u in enumerate(tails) for end in (u, part.mate[u])}
        rows = [(number[u], number[v], edge) for u in tails for v, edge in part.free[u].items()]
        order = len(tails)
    else:
        number = {u: k for k, u in enumerate(sorted(part.free))}
        rows = [(number[u], number[v], k) for u in number for v, k in part.free[u].items() if u < v]
        # A link becomes a vertex of degree 2.
        links = [(u, v) for u, v in part.mate.items() if u < v]
        rows += [(number[u], k, -1) for k, link in enumerate(links, len(number)) for u in link]
        order = len(number) + len(links)
    table = np.array(sorted(rows), np.int32)
    return Piece(Graph(range(order), table[:, :2], bool(tails)), table[:, 2])


def _tails(part: Part) -> list[int]:
    """One side of the part, if it is bipartite and every vertex has a link."""
    if len(part.mate) < len(part.free):
        return []
    members = [min(part.free)]
    colour = {members[0]: True}
    for u in members:
        for v, _ in _around(part, u):
            if v not in colour:
                colour[v] = not colour[u]
                members.append(v)
            elif colour[v] == colour[u]:
                return []
    return sorted(u for u in members if colour[u])
