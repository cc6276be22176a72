"""Edges that every Hamilton cycle uses, and what follows from them."""

from __future__ import annotations

from collections.abc import Iterable

from certify.runtime.steps import Steps

# Each vertex's free edges: from the neighbour to the edge's number in the input graph.
Neighbours = dict[int, dict[int, int]]
Links = Iterable[tuple[int, int]]


class NoCycle(Exception):
    """The graph has no Hamilton cycle. Nothing here proves that."""


class Part:
    """A graph in which a path of forced edges is a link between its two ends.

    `mate` maps each end of a link to the other. `taken` collects the edges that get forced.
    """

    def __init__(self, free: Neighbours, taken: list[int]) -> None:
        self.free, self.taken = free, taken
        self.mate: dict[int, int] = {}
        self._pending = list(free)

    def propagate(self, links: Links) -> Steps[None]:
        """Add links, then force the edges of each vertex that has none to spare."""
        for u, v in links:
            self._link(u, v)
        steps = 0
        while self._pending:
            u = self._pending.pop()
            if u in self.free and len(self.free[u]) <= (needed := 1 if u in self.mate else 2):
                if len(self.free[u]) < needed:
                    raise NoCycle
                v, edge = next(iter(self.free[u].items()))
                self.taken.append(edge)
                self._drop(u, v)
                self._link(u, v)
            if (steps := steps + 1) % 20_000 == 0:
                yield None

    def _link(self, u: int, v: int) -> None:
        if u not in self.free or v not in self.free:
            raise NoCycle
        a, b = self.mate.pop(u, u), self.mate.pop(v, v)
        if a == v:  # The cycle closes.
            if len(self.free) > len({u, v}):
                raise NoCycle
            self.free.clear()
            return
        for inner in {u, v} - {a, b}:
            for w in list(self.free[inner]):
                self._drop(inner, w)
            del self.free[inner]
        self.mate[a], self.mate[b] = b, a
        self._pending += (a, b)
        if b in self.free[a] and len(self.free) > 2:
            self._drop(a, b)

    def _drop(self, u: int, v: int) -> None:
        del self.free[u][v], self.free[v][u]
        self._pending += (u, v)
