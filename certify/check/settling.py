"""Which other questions a checked answer settles."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from functools import cached_property

from certify.check.cycle import successors
from certify.check.graph import Graph
from certify.check.question import Question


class Answer:
    """A cycle or path that answers a question; or, with no `walk`, the fact that none does."""

    def __init__(self, graph: Graph, question: Question, walk: Sequence[int] | None) -> None:
        self._graph, self._question = graph, question
        self.walk = array("i", walk) if walk else None

    def settles(self, other: Question) -> bool:
        """Whether it answers that question too, the same way. That takes no search of the graph."""
        if other == self._question:
            return True
        if other.without != self._question.without:
            return False
        return self._meets(self.walk, other) if self.walk else self._rules_out(other)

    def takes(self, edge: tuple[int, int]) -> bool:
        u, v = edge
        return self._following[u] == v or (not self._graph.directed and self._following[v] == u)

    @cached_property
    def _following(self) -> array[int]:
        return successors(self._graph, self.walk or (), self._question.path)

    def _meets(self, walk: Sequence[int], other: Question) -> bool:
        lacking = other.forbid | (self._question.add - other.add)
        if any(map(self.takes, lacking)) or not all(map(self.takes, other.require)):
            return False
        if self._question.path:
            ways = self._both_ways(walk[0], walk[-1])
            fits = (other.start in (None, u) and other.end in (None, v) for u, v in ways)
            return other.path and any(fits)
        if not other.path:
            return True
        # Without any one step a cycle is a path. That step might be a required one.
        if other.start is None or other.end is None:
            return not other.require
        return self.takes((other.end, other.start)) and not other.require

    def _rules_out(self, other: Question) -> bool:
        """Whether an answer to the other question would give one to this."""
        own = self._question
        if not (own.require <= other.require and own.forbid <= other.forbid):
            return False
        if not other.add <= own.add:
            return False
        if own.path:
            ways = self._both_ways(other.start, other.end)
            return other.path and any(
                own.start in (None, u) and own.end in (None, v) for u, v in ways
            )
        if not other.path:
            return True
        # An edge from the end of a path to its start makes a cycle, on three vertices or more.
        # That edge might be a forbidden one.
        if other.start is None or other.end is None or own.forbid:
            return False
        is_large_enough = self._graph.order - len(own.without) > 2
        return is_large_enough and self._graph.has_arc(other.end, other.start)

    def _both_ways(self, u: int | None, v: int | None) -> list[tuple[int | None, int | None]]:
        return [(u, v)] if self._graph.directed else [(u, v), (v, u)]
