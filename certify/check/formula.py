"""Clauses that every Hamilton cycle satisfies. If they cannot all hold, there is no cycle.

Stored proofs refer to these variables and clauses by number, so their order is frozen.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import Any

from certify.check.basics import Malformed, Rejected
from certify.check.graph import Graph, each_edge, too_small
from certify.check.reader import Reader, vertex_set

Clause = list[int]
# A proof may have this many cuts, and this many more for each vertex.
MAX_CUTS, MAX_CUTS_A_VERTEX = 250_000, 100


class Formula:
    """Variable k, from 1, says that the cycle takes the k-th arc in sorted order."""

    def __init__(self, graph: Graph, parity: bool) -> None:
        if parity and graph.order % 2:
            raise Rejected("parity holds only on an even number of vertices")
        self.order = graph.order
        self.too_small = too_small(graph)
        self.parity = parity
        edges = [(u, v) for u, v in each_edge(graph)]
        arcs = edges if graph.directed else sorted(edges + [(v, u) for u, v in edges])
        self.arc = {arc: variable for variable, arc in enumerate(arcs, 1)}
        self.variables = len(arcs)
        self.leaving: list[dict[int, int]] = [{} for _ in range(self.order)]
        self.entering: list[dict[int, int]] = [{} for _ in range(self.order)]
        for (u, v), variable in self.arc.items():
            self.leaving[u][v] = self.entering[v][u] = variable

    def base(self) -> Iterator[Clause]:
        """The clauses that do not depend on the cuts. Call it once: it numbers new variables."""
        if self.too_small:
            yield []
        # Exactly one arc leaves each vertex, and exactly one enters.
        for vertex in range(self.order):
            for arcs in (self.leaving[vertex], self.entering[vertex]):
                yield from self.exactly_one(list(arcs.values()))
        # A cycle through three or more vertices does not turn straight back.
        if self.order > 2:
            for (u, v), variable in self.arc.items():
                if u < v and (v, u) in self.arc:
                    yield [-variable, -self.arc[v, u]]
        # A cycle of even length can be coloured alternately, with vertex 0 coloured true.
        if self.parity and self.order:
            colour = self.fresh(self.order)
            for (u, v), variable in self.arc.items():
                yield [-variable, colour[u], colour[v]]
                yield [-variable, -colour[u], -colour[v]]
            yield [colour[0]]

    def cut(self, vertices: Sequence[int]) -> Iterator[Clause]:
        """A Hamilton cycle leaves and enters every set that has some vertices but not all."""
        inside = set(vertices)
        if not (
            inside and len(inside) < self.order and 0 <= min(inside) <= max(inside) < self.order
        ):
            raise Rejected("a cut set must hold some vertices of the graph, but not all")
        for arcs in (self.leaving, self.entering):
            yield sorted(k for u in inside for v, k in arcs[u].items() if v not in inside)

    def exactly_one(self, literals: Clause) -> Iterator[Clause]:
        yield literals
        # At most one, pair by pair. A long list first gives up four literals at a time, for a
        # new variable that each of the four implies.
        queue = deque(literals)
        while len(queue) > 6:
            (some,) = self.fresh(1)
            group = [queue.popleft() for _ in range(4)]
            yield from ([-x, -y] for x, y in combinations([*group, -some], 2))
            queue.append(some)
        yield from ([-x, -y] for x, y in combinations(queue, 2))

    def fresh(self, count: int) -> range:
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)


def clauses(graph: Graph, header: dict[str, Any], lines: Reader) -> Iterator[Clause]:
    """The formula of an LRAT certificate. It takes the lines of the cuts from `lines`."""
    if type(header["parity"]) is not bool or type(header["cuts"]) is not int or header["cuts"] < 0:
        raise Malformed("'parity' must be true or false, and 'cuts' a count")
    if header["cuts"] > (most := MAX_CUTS + MAX_CUTS_A_VERTEX * graph.order):
        raise Malformed(f"the proof has more than the limit of {most:,} cuts")
    formula = Formula(graph, header["parity"])
    cuts = (
        formula.cut(vertex_set(next(lines, b"end"), graph.order)) for _ in range(header["cuts"])
    )
    return chain(formula.base(), chain.from_iterable(cuts))
