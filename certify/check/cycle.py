"""Check a Hamilton cycle or path, on the graph itself."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import chain, pairwise, starmap

from certify.check.basics import Rejected
from certify.check.graph import Graph, each_edge
from certify.check.question import Question

_PLAIN = Question()
_NOT_VISITED = -1


def check_cycle(graph: Graph, walk: Sequence[int], question: Question = _PLAIN) -> None:
    """Each vertex once, each step an edge, and whatever else the question demands."""
    noun, n = "path" if question.path else "cycle", graph.order
    wanted = n - len(question.without)
    if wanted < (1 if question.path else 2 if graph.directed else 3):
        raise Rejected(f"the graph has too few vertices for a {noun}")
    is_in_range = len(walk) == wanted and min(walk) >= 0 and max(walk) < n
    following = successors(graph, walk if is_in_range else (), question.path)
    skips_the_deleted = all(following[v] == _NOT_VISITED for v in question.without)
    if following.count(_NOT_VISITED) != n - wanted or not skips_the_deleted:
        raise Rejected(f"the {noun} does not visit each of the {wanted} vertices exactly once")
    if question.start not in (None, walk[0]) or question.end not in (None, walk[-1]):
        raise Rejected("the path does not have the ends that were asked for")

    def is_taken(u: int, v: int) -> bool:
        return following[u] == v or (not graph.directed and following[v] == u)

    # The steps are different edges, so all are in the graph if as many of its edges are taken.
    taken = sum(starmap(is_taken, chain(each_edge(graph), question.add)))
    if taken != (wanted - 1 if question.path else wanted):
        step = next((u, following[u]) for u in walk if not graph.has_arc(u, following[u]))
        raise _fault(graph, step, "is not in the graph")
    for step in sorted(edge for edge in question.forbid if is_taken(*edge)):
        raise _fault(graph, step, "is forbidden")
    for step in sorted(edge for edge in question.require if not is_taken(*edge)):
        raise _fault(graph, step, "is required, but not taken")


def successors(graph: Graph, walk: Sequence[int], is_path: bool) -> array[int]:
    """Each vertex's successor on a walk. A path's last vertex is its own."""
    following = array("i", [_NOT_VISITED]) * graph.order
    for u, v in pairwise(walk):
        following[u] = v
    if walk:
        following[walk[-1]] = walk[-1] if is_path else walk[0]
    return following


def _fault(graph: Graph, step: tuple[int, int], words: str) -> Rejected:
    u, v = step
    return Rejected(f"the step from {graph.labels[u]!r} to {graph.labels[v]!r} {words}")
