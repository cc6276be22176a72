"""Backtracking as an engine of `decide`. A refutation is its search tree."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from certify.answers.certificates import Certificate, compose
from certify.answers.findings import Finding, Verdict
from certify.check.basics import too_small
from certify.engines.sieve.branch import NO, YES, search, trace
from certify.engines.sieve.memory import MAX_ROWS, Memory, memory, stack_of
from wca.base.context import spend
from wca.base.rows import pack
from wca.graphs.graph import Graph
from wca.jit.arrays import Bytes
from wca.jit.bits import at, first_bits, octets, rows128
from wca.jit.kernel import kernel

# The checker takes a few seconds for a search of this many steps.
_STEPS = 100_000
TICKS_A_BRANCH_AND_VERTEX = 4


@kernel
def _run(own: Memory, n: int, links: int, steps: int) -> tuple[int, int]:
    graph, walk = rows128(own.graph), octets(own.walks)
    found = search(graph, n, links, first_bits(graph, n), stack_of(graph, own), steps)
    if found[0] == YES:
        trace(octets(own.taken), n - links, links, at(walk, MAX_ROWS), walk)
    return found


def fits(graph: Graph) -> bool:
    rows = 2 * graph.order if graph.directed else graph.order
    return not too_small(graph) and rows <= MAX_ROWS


def load(graph: Graph, own: Memory) -> tuple[int, int]:
    """Return the number of rows, and `links`."""
    links = graph.order if graph.directed else 0
    flags = np.zeros((n := graph.order + links, n), bool)
    flags[graph.edges[:, 0], graph.edges[:, 1] + links] = True
    own.graph[0, :n] = pack(flags | flags.T, 4)
    return n, links


def tree_certificate(graph: Graph, parts: Sequence[Bytes], **more: Any) -> Certificate:
    """The parts have the ends of the branches' edges, in turn."""
    lines = (b"%d %d\n" * (len(part) // 2) % tuple(part.tolist()) for part in parts)
    return compose(graph, "tree", lines, branches=sum(map(len, parts)) // 2, **more)


def search_tree(graph: Graph, steps: int = _STEPS) -> Iterator[Finding]:
    if not fits(graph):
        return
    own = memory()
    verdict, size = _run(own, *load(graph, own), steps)
    spend(TICKS_A_BRANCH_AND_VERTEX * size * graph.order)
    if verdict == YES:
        yield Finding.of(own.walks[: graph.order].tolist())
    elif verdict == NO:
        yield Finding(Verdict.NON_HAMILTONIAN, tree_certificate(graph, [own.tree[: 2 * size]]))
