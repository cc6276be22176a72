"""Hamilton paths with other ends, by rotating those that are known."""

from __future__ import annotations

from array import array
from collections import deque

from wca.graphs.graph import Graph

_MOST_HELD = 50_000_000  # Vertices, in all paths.


class Paths:
    """One path for each pair of ends that has been reached. A digraph's paths do not rotate."""

    def __init__(self, graph: Graph, without: frozenset[int]) -> None:
        self._around: list[list[int]] = [[] for _ in range(graph.order)]
        for u, v in () if graph.directed else graph.arcs.tolist():
            if v not in without:
                self._around[u].append(v)
        self._known: dict[tuple[int, int], array[int]] = {}
        self._fresh: deque[array[int]] = deque()
        self._both_ways = not graph.directed

    def add(self, walk: list[int]) -> None:
        if self._both_ways:
            self._keep(array("i", walk))

    def between(self, start: int | None, end: int | None) -> list[int] | None:
        """The start must be the smaller end. None if no rotation leads there."""
        if start is None or end is None:
            return None
        while (start, end) not in self._known and self._fresh:
            path = self._fresh.popleft()
            for each in (path, path[::-1]):
                for v in self._around[each[-1]]:
                    at = each.index(v)
                    if tuple(sorted((each[0], each[at + 1]))) not in self._known:
                        self._keep(each[: at + 1] + each[:at:-1])
        return self._known[start, end].tolist() if (start, end) in self._known else None

    def _keep(self, path: array[int]) -> None:
        if len(path) * len(self._known) < _MOST_HELD:
            path = path if path[0] < path[-1] else path[::-1]
            self._known[path[0], path[-1]] = path
            self._fresh.append(path)
