"""Check a search tree: the edges that a backtracking search branched on, in preorder."""

from __future__ import annotations

from collections.abc import Callable

from certify.check.basics import Malformed, Rejected, counted, each_edge, is_numbers, too_small
from certify.check.flat import INVALID, Levels, replay
from wca.graphs.graph import Graph

MAX_ORDER = 256
MAX_BRANCHES = 100_000_000


class _Ends:
    """The array of the edges' ends, read from the certificate as the replay asks for them."""

    def __init__(self, read: Callable[[], list[int]]) -> None:
        self._read = read

    def __getitem__(self, k: int) -> int:
        if k % 2 == 0:
            self._edge = self._read()
        if len(self._edge) != 2:
            raise Malformed("expected the two ends of an edge")
        return self._edge[k % 2]


def check_tree(graph: Graph, size: int, read: Callable[[], list[int]], cycles: int = 0) -> str:
    """That there are this many cycles. In a digraph, arcs leave v and enter n + v."""
    if not is_numbers([size]) or size < 0 or graph.order > MAX_ORDER or too_small(graph):
        raise Malformed(f"expected a count, and from 3 to {MAX_ORDER} vertices")
    if size > MAX_BRANCHES:
        raise Malformed(f"the tree has more than the limit of {MAX_BRANCHES:,} branches")
    links = graph.order if graph.directed else 0
    n = graph.order + links
    bit, rows = [1 << v for v in range(n)], [0] * n
    for u, v in each_edge(graph):
        rows[u] |= bit[links + v]
        rows[links + v] |= bit[u]
    levels = Levels([0] * n * (n + 1), [0] * n * (n + 1), [0] * (n + 1), [0] * (n + 1))
    found = replay(rows, n, links, sum(bit), _Ends(read), size, bit, levels)
    if found == INVALID:
        raise Rejected("the tree branches on an edge that is decided, or has the wrong size")
    if found != cycles:
        what = "another number of Hamilton cycles" if cycles else "a Hamilton cycle at a leaf"
        raise Rejected(f"the search tree has {what}")
    outcome = "counts them" if cycles else "finds no cycle"
    return f"an exhaustive search, which branches on {counted(size, 'edge')}, {outcome}"
