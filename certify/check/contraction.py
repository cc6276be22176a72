"""Check steps that shrink a graph, and keep a Hamilton cycle if it has one."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from certify.check.basics import Rejected, counted
from certify.check.graph import Graph, each_edge
from certify.check.question import Extra

Arcs = list[tuple[int, int]]


class Idle(Rejected):
    """A step changes nothing. Refusing it bounds the steps by the size of the graph."""


class Shrinking:
    """A set that is contracted goes on as its first vertex. Parallel arcs merge, and loops go."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.after: dict[int, set[int]] = {v: set() for v in range(graph.order)}
        self.before = {v: set[int]() for v in self.after} if graph.directed else self.after
        self.contracted: set[int] = set()
        self.sets = self.dropped = 0
        for u, v in each_edge(graph):
            self._add(u, v)

    def step(self, vertices: Sequence[int]) -> None:
        if (
            not vertices
            or len(set(vertices)) < len(vertices)
            or not all(v in self.after for v in vertices)
        ):
            raise Rejected("a step must name vertices that are left, each once")
        if len(self.after) - len(vertices) < 2:
            raise Rejected("a step must leave at least three vertices")
        if len(vertices) == 1:
            self._force(vertices[0])
        else:
            self._contract(vertices)

    def remainder(self) -> Graph:
        place, names = {v: k for k, v in enumerate(self.after)}, self.graph.labels
        labels = [
            Extra(f"the set of {names[v]!r}") if v in self.contracted else names[v] for v in place
        ]
        ends = array("i", (place[end] for u in place for v in self.after[u] for end in (u, v)))
        return type(self.graph)(labels, ends, self.graph.directed)

    def _force(self, v: int) -> None:
        """Drop the arcs that are rivals of those which every cycle takes at v."""
        after, before, rivals = self.after, self.before, []
        if self.graph.directed:
            if len(after[v]) == 1:
                rivals += [(u, w) for w in after[v] for u in before[w] if u != v]
            if len(before[v]) == 1:
                rivals += [(u, w) for u in before[v] for w in after[u] if w != v]
        elif len(after[v]) == 2 and len(after) > 3:  # The third side of a triangle.
            rivals = [(min(after[v]), max(after[v]))]
        elif len(forced := sorted(w for w in after[v] if len(after[w]) == 2)) > 1:
            rivals = [(v, w) for w in after[v] if w not in forced[:2]]
        rivals = [(u, w) for u, w in set(rivals) if w in after[u]]
        if not rivals:
            raise Idle("a step must change the graph, and this one drops no edge")
        self.dropped += len(rivals)
        for u, w in rivals:
            self._drop(u, w)

    def _contract(self, vertices: Sequence[int]) -> None:
        inside = set(vertices)
        leaving = [(u, v) for u in inside for v in self.after[u] if v not in inside]
        entering = [(v, u) for v in inside for u in self.before[v] if u not in inside]
        if not self._is_crossed_twice(vertices, leaving, entering):
            raise Rejected("no rule shows that a cycle crosses this set exactly twice")
        for v in inside:
            for arc in [*((v, w) for w in self.after[v]), *((u, v) for u in self.before[v])]:
                self._drop(*arc)
        for v in vertices[1:]:
            del self.after[v]
            self.before.pop(v, None)
        for _, v in leaving:
            self._add(vertices[0], v)
        for _, u in entering:
            self._add(u, vertices[0])
        self.contracted.add(vertices[0])
        self.sets += 1

    def _is_crossed_twice(self, vertices: Sequence[int], leaving: Arcs, entering: Arcs) -> bool:
        """Whether every Hamilton cycle enters the set once. Each arc has its inner end first."""
        edges = {*leaving, *entering}
        if len(edges) <= 3:  # A cycle crosses an even number of them.
            return True
        outside = len(self.after) - len(vertices)
        if len({v for _, v in edges}) == 2 < outside:  # A second visit would shut out the rest.
            return True
        half = len(vertices) // 2
        larger = set(vertices[half:])
        # The first r - 1 take all but two of the places at the other r.
        if len(vertices) % 2 and all(
            self.after[v] | self.before[v] <= larger for v in vertices[:half]
        ):
            return True
        # All arcs of one direction pass through one vertex, which a cycle visits once.
        return any(
            len({arc[end] for arc in arcs}) == 1 for arcs in (leaving, entering) for end in (0, 1)
        )

    def _add(self, u: int, v: int) -> None:
        self.after[u].add(v)
        self.before[v].add(u)

    def _drop(self, u: int, v: int) -> None:
        self.after[u].discard(v)
        self.before[v].discard(u)

    def in_words(self) -> str:
        steps = []
        if self.dropped:
            steps.append(f"dropping {counted(self.dropped, 'edge')} that forced edges rule out")
        if self.sets == 1:
            steps.append("contracting a set that is crossed exactly twice")
        elif self.sets or not steps:
            steps.append(f"contracting {self.sets:,} sets, each crossed exactly twice,")
        return f"{' and '.join(steps)} leaves a graph on {len(self.after):,} vertices, where "
