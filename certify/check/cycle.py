"""Check a Hamilton cycle or path, on the graph itself."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

from certify.check.basics import Rejected, each_edge
from certify.check.flat import INVALID, walk_fault
from certify.check.question import Question
from wca.graphs.graph import Graph

_PLAIN = Question()


def check_cycle(graph: Graph, walk: Sequence[int], question: Question = _PLAIN) -> None:
    """Each vertex once, each step an edge, and whatever else the question demands."""
    cycle_checker(graph)(walk, question)


def cycle_checker(graph: Graph) -> Callable[[Sequence[int], Question], None]:
    """The same for many walks in one graph."""
    after: list[list[int]] = [[] for _ in range(graph.order)]
    for u, v in each_edge(graph):
        after[u].append(v)
        after[v] += () if graph.directed else (u,)
    return partial(_check, graph, after)


def _check(graph: Graph, after: list[list[int]], walk: Sequence[int], question: Question) -> None:
    noun = "path" if question.path else "cycle"
    n, gone = graph.order, -1 if question.without is None else question.without
    wanted = n - (gone >= 0)
    if wanted < (1 if question.path else 2 if graph.directed else 3):
        raise Rejected(f"the graph has too few vertices for a {noun}")
    fault = INVALID
    if len(walk) == wanted:
        fault = walk_fault(after, n, gone, walk, not question.path, 0, [False] * n)
    if fault == INVALID:
        raise Rejected(f"the {noun} does not visit each of the {wanted} vertices exactly once")
    if question.start not in (None, walk[0]) or question.end not in (None, walk[-1]):
        raise Rejected("the path does not have the ends that were asked for")
    if not (fault or question.require or question.forbid):
        return
    pairs = list(pairwise(walk if question.path else [*walk, walk[0]]))
    steps = {(u, v) if graph.directed or u < v else (v, u) for u, v in pairs}
    for faulty, words in (
        (pairs[fault - 1 : fault] * bool(fault), "is not in the graph"),
        (steps & question.forbid, "is forbidden"),
        (question.require - steps, "is required, but not taken"),
    ):
        if faulty:
            u, v = min(faulty)
            raise Rejected(f"the step from {graph.labels[u]!r} to {graph.labels[v]!r} {words}")
