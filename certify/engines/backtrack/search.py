"""Backtracking as an engine of `decide`. A refutation is its search tree."""

from __future__ import annotations

import numpy as np

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.check.basics import too_small
from certify.engines.backtrack.branch import NO, YES, search, trace
from certify.engines.backtrack.memory import MAX_ROWS, Memory, memory, stack_of
from certify.runtime.steps import Task
from wca.base.bits import at, first_bits, octets, rows128
from wca.base.jit import kernel
from wca.base.rows import pack
from wca.graphs.graph import Graph

# The checker takes a few seconds for a search of this many steps.
_STEPS = 100_000


@kernel
def _run(own: Memory, n: int, links: int, steps: int) -> tuple[int, int]:
    graph, walk = rows128(own.graph), octets(own.walks)
    found = search(graph, n, links, first_bits(graph, n), stack_of(graph, own), steps)
    if found[0] == YES:
        trace(octets(own.taken), n - links, links, at(walk, MAX_ROWS), walk)
    return found


def search_tree(graph: Graph, steps: int = _STEPS) -> Task:
    links = graph.order * graph.directed
    if too_small(graph) or (n := graph.order + links) > MAX_ROWS:
        return
    own, flags = memory(), np.zeros((n, n), bool)
    flags[graph.edges[:, 0], graph.edges[:, 1] + links] = True
    own.graph[0, :n] = pack(flags | flags.T, 4)
    verdict, size = _run(own, n, links, steps)
    if verdict == YES:
        yield Finding.of(graph, own.walks[: graph.order].tolist())
    elif verdict == NO:
        lines = (b"%d %d\n" % (u, v) for u, v in own.tree[: 2 * size].reshape(-1, 2).tolist())
        yield Finding(Verdict.NON_HAMILTONIAN, compose(graph, "tree", lines, branches=size))
