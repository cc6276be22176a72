"""Check a search tree: the edges that a backtracking search branched on, in preorder."""

from __future__ import annotations

from array import array
from itertools import chain

from certify.check import branches
from certify.check.basics import Malformed, Rejected, Tick, counted, is_numbers
from certify.check.graph import Graph, each_edge, too_small
from certify.check.machine import Machine, zeros
from certify.check.reader import Reader

MAX_BRANCHES = 100_000_000
_MOST_VERTICES_IN_3 = 256  # What versions 3 and 4 allow.
_BRANCHES_A_PIECE = 1 << 14
_STEPS_A_BRANCH = 100  # About so many edges are decided for each.


def tree_version(graph: Graph) -> int:
    """The earliest version of the format that can hold a tree on this graph."""
    return 3 if graph.order <= _MOST_VERTICES_IN_3 else 5


def check_tree(
    graph: Graph, size: int, lines: Reader, tick: Tick, cycles: int, machine: Machine
) -> str:
    """Check that the next `size` lines are a whole tree, which has so many Hamilton cycles."""
    if not is_numbers([size]) or size < 0 or too_small(graph):
        raise Malformed("expected a count, and a graph that is not too small for a cycle")
    if size > MAX_BRANCHES:
        raise Malformed(f"the tree has more than the limit of {MAX_BRANCHES:,} branches")
    search, ends, used, unread = _begun(graph, machine), zeros(0), 0, size
    status = branches.BUSY
    while status in (branches.BUSY, branches.NEEDS_A_BRANCH):
        tick()
        if status == branches.NEEDS_A_BRANCH:
            if not unread:
                raise Rejected("the tree needs more branches")
            ends, used = lines.pairs(min(unread, _BRANCHES_A_PIECE)), 0
            unread -= len(ends) // 2
        steps = graph.size + _STEPS_A_BRANCH * (1 + len(ends) // 2 - used)
        status, used = machine.fast(branches.follow, steps)(search, ends, used, steps)
    if (unused := len(ends) // 2 - used) or unread:
        lines.number -= unused - 1
        is_wrong = status == branches.WRONG_EDGE
        raise Rejected("this is no undecided edge" if is_wrong else "the tree has ended already")
    if search.counts[branches.CYCLES] != cycles:
        what = "another number of Hamilton cycles" if cycles else "a Hamilton cycle at a leaf"
        raise Rejected(f"the search tree has {what}")
    outcome = "counts them" if cycles else "finds no cycle"
    return f"an exhaustive search, which branches on {counted(size, 'edge')}, {outcome}"


def _begun(graph: Graph, machine: Machine) -> branches.Search:
    links = graph.order if graph.directed else 0
    n, m = graph.order + links, graph.size
    search = branches.Search(
        end=array("i", chain.from_iterable((u, links + v) for u, v in each_edge(graph))),
        following=zeros(2 * m, "i"),
        first=zeros(n, "i"),
        degree=zeros(n, "i"),
        lacking=zeros(n, "i"),
        spare=zeros(n, "i"),
        far_end=zeros(n, "i"),
        fate=zeros(m, "i"),
        trail=zeros(m, "i"),
        branches=zeros(n, "i"),  # Each open branch has chosen an edge.
        counts=zeros(branches.COUNTS),
    )
    machine.fast(branches.begin, n + m)(search, links)
    return search
