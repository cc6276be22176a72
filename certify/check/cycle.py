"""Check a Hamilton cycle or path, on the graph itself."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from certify.check.basics import Rejected, each_edge
from certify.check.question import Question
from wca.graphs.graph import Graph

_PLAIN = Question()


def check_cycle(graph: Graph, walk: Sequence[int], question: Question = _PLAIN) -> None:
    """Each vertex once, each step an edge, and whatever else the question demands."""
    noun = "path" if question.path else "cycle"
    wanted = [v for v in range(graph.order) if v != question.without]
    if len(wanted) < (1 if question.path else 2 if graph.directed else 3):
        raise Rejected(f"the graph has too few vertices for a {noun}")
    if sorted(walk) != wanted:
        raise Rejected(f"the {noun} does not visit each of the {len(wanted)} vertices exactly once")
    if question.start not in (None, walk[0]) or question.end not in (None, walk[-1]):
        raise Rejected("the path does not have the ends that were asked for")
    pairs = pairwise(walk if question.path else [*walk, walk[0]])
    steps = {(u, v) if graph.directed or u < v else (v, u) for u, v in pairs}
    for faulty, fault in (
        (steps.difference(map(tuple, each_edge(graph))), "is not in the graph"),
        (steps & question.forbid, "is forbidden"),
        (question.require - steps, "is required, but not taken"),
    ):
        if faulty:
            u, v = min(faulty)
            raise Rejected(f"the step from {graph.labels[u]!r} to {graph.labels[v]!r} {fault}")
