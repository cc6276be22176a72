"""Split a graph at its small cuts, and refute one part in which all else is contracted."""

from __future__ import annotations

import heapq
from contextlib import closing
from dataclasses import dataclass, field
from itertools import count

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import contracted
from certify.answers.findings import Finding, Verdict
from certify.engines.contraction.cuts import lumps, three_edge_sides
from certify.engines.contraction.parts import Part
from certify.engines.counting.search import search_counting
from certify.engines.elimination.search import (
    decide_narrow,
    find_order,
    search_elimination,
    tripled,
)
from certify.engines.obstruction.search import search_obstruction
from certify.engines.rotations.search import by_rotations, search_rotations
from certify.engines.sat import search_graph
from certify.engines.sign import search_sign
from certify.runtime.adjacency import Ints, adjacency
from certify.runtime.steps import BUSY, Steps, Task, fairly, first_of
from wca.graphs.graph import Graph

_MOST_WIDTH = 10


def search_contraction(graph: Graph) -> Task:
    """Quick tests on each part, the smallest first. Then the slow provers on those that remain."""
    ticket, hard = count(), list[Part]()
    queue = [(0, next(ticket), Part.whole(graph))]
    while queue:
        part = yield from heapq.heappop(queue)[2].tidied()
        found = yield from first_of(_quickly(part))
        if found and found.answer is Verdict.HAMILTONIAN:
            continue
        if found:
            yield _finding(graph, part, found)
            return
        smaller, exact = yield from _split(part)
        hard += [part] * (bool(part.steps) and not exact)
        for each in smaller:
            if 3 <= each.graph.order < part.graph.order:
                heapq.heappush(queue, (each.graph.size, next(ticket), each))
    hard.sort(key=lambda part: part.graph.size)
    if found := (yield from first_of(fairly(_slowly(graph, part) for part in hard))):
        yield found


def _finding(graph: Graph, part: Part, found: Finding) -> Finding:
    assert found.certificate
    steps = [step.tolist() for step in part.steps]
    return Finding(found.answer, contracted(graph, steps, found.certificate)) if steps else found


def _quickly(part: Part) -> Task:
    """The whole graph is for the other engines, but it must have no cut vertex to be split."""
    yield from search_obstruction(part.graph)
    if part.steps:
        yield from search_sign(part.graph)
        yield from search_rotations(part.graph)
        yield from search_elimination(part.graph, 2)


def _slowly(graph: Graph, part: Part) -> Task:
    own = part.graph
    provers = [search_counting(own), search_elimination(own), search_graph("pysat", own, 1, None)]
    with closing(fairly(provers)) as steps:
        for found in steps:
            if found is None or found is BUSY:
                yield found
            elif found.answer is Verdict.HAMILTONIAN:
                return
            elif found.certificate:
                yield _finding(graph, part, found)


def _split(part: Part) -> Steps[tuple[list[Part], bool]]:
    """Smaller parts, and whether this one has a cycle if they all have."""
    plain = part.undirected()
    if sides := (yield from lumps(plain)):
        parts = [part.contracted(sides)]
        for side in sides:
            beyond = ~_flags(plain, side)
            beyond[plain.arcs[~beyond[plain.arcs[:, 0]], 1]] = False
            parts.append(part.contracted([np.flatnonzero(beyond).astype(np.int32)]))
            yield None
        return parts, not part.graph.directed
    if blocks := part.blocks():
        return [part.contracted(blocks)], False
    return (yield from _at_three_edges(part, plain)), False


@dataclass
class _Side:
    """`inner` has the largest sets within it that are contracted, which may be itself."""

    members: Ints
    inner: list[Ints] = field(default_factory=list)
    kept: bool = False


def _at_three_edges(part: Part, plain: Graph) -> Steps[list[Part]]:
    """Go up the tree of cuts. A side is contracted if it is wide, or if a cycle can cross it in
    all three ways. Otherwise it is kept, since the edges that it forces may be the argument."""
    parts, sides = list[Part](), list[_Side]()
    owner, everything = np.full(plain.order, -1), np.arange(plain.order, dtype=np.int32)
    for members in [*(yield from three_edge_sides(plain)), everything]:
        below = [sides[k] for k in np.unique(owner[members]).tolist() if k >= 0]
        if sum(len(each.members) for each in below) != (owner[members] >= 0).sum():
            continue  # It crosses another.
        owner[members] = len(sides)
        side = _Side(members, [each for child in below for each in child.inner])
        sides.append(side)
        kept = [child for child in below if child.kept]
        if len(members) == 3 and not part.graph.directed:
            side.inner = [_core(plain, members)]
            continue
        own = _alone(part, plain, _Side(members, [_core(plain, child.members) for child in below]))
        if narrow := (yield from _is_narrow(own.graph)):
            marker = _marker(part, plain, members, own)
            side.kept = bool(kept) or not (yield from _crossable(own.graph, marker))
        else:
            parts += [_alone(part, plain, child) for child in kept]
            parts += [own, _alone(part, plain, side)] if kept else [own]
        if members is everything and narrow:
            parts.append(_alone(part, plain, side))
        side.inner = side.inner if side.kept else [_core(plain, members)]
    return parts


def _flags(graph: Graph, members: Ints) -> NDArray[np.bool_]:
    flags = np.zeros(graph.order, bool)
    flags[members] = True
    return flags


def _core(graph: Graph, members: Ints) -> Ints:
    """Without vertices of degree 2 on the boundary, so that their edges stay forced."""
    inside, (tails, heads) = _flags(graph, members), graph.arcs.T
    rim = tails[inside[tails] > inside[heads]]
    inside[rim[np.searchsorted(tails, rim, "right") - np.searchsorted(tails, rim) == 2]] = False
    return np.flatnonzero(inside).astype(np.int32)


def _outside(graph: Graph, members: Ints) -> Ints:
    return _core(graph, np.flatnonzero(~_flags(graph, members)).astype(np.int32))


def _alone(part: Part, plain: Graph, side: _Side) -> Part:
    return part.contracted(
        [each for each in (*side.inner, _outside(plain, side.members)) if len(each)]
    )


def _marker(part: Part, plain: Graph, members: Ints, own: Part) -> int | None:
    """The vertex that stands for all that is outside."""
    outside = _outside(plain, members)
    return int(np.searchsorted(own.names, part.names[outside[0]])) if len(outside) else None


def _is_narrow(graph: Graph) -> Steps[bool]:
    plain = tripled(graph) if graph.directed else graph
    order = yield from find_order(plain, adjacency(plain), 1)
    return order is not None and bool(order.bags[:, 0].max() <= _MOST_WIDTH)


def _crossable(graph: Graph, marker: int | None) -> Steps[bool]:
    """Whether there is a cycle without each of the marker's edges in turn."""
    edges = np.flatnonzero((graph.edges == marker).any(axis=1))
    if graph.directed or len(edges) < 3:
        return False
    for edge in edges.tolist():
        rest = Graph(range(graph.order), np.delete(graph.edges, edge, axis=0))
        if np.bincount(rest.edges.ravel()).min() < 2:
            return False
        if not (yield from first_of(by_rotations(rest))):
            found = yield from decide_narrow(rest, 3)
            if found and not found.cycle:
                return False
    return True
