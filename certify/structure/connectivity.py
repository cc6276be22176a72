"""Components, and the one depth-first search with low links that the engines share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.structure.adjacency import work
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, routine

NONE = -1


class Tree(NamedTuple):
    """A depth-first tree, after Hopcroft and Tarjan. A vertex that is not reached has time 0.

    The subtree of v has the times from `time[v]` up to, but not including, `end[v]`. `low[v]` is
    the earliest time that an edge from that subtree leads to.
    """

    time: Ints
    end: Ints
    low: Ints
    parent: Ints
    by_time: Ints  # The vertex of time t is at place t - 1.
    next_arc: Ints


def new_tree(order: int) -> Tree:
    return Tree(*work(len(Tree._fields), order))


def depth_first(links: tuple[Ints, Ints]) -> Tree:
    """The tree from vertex 0."""
    tree = new_tree(len(links[0]) - 1)
    _search_from_0(*links, tree)
    return tree


@kernel
def _search_from_0(starts: Ints, heads: Ints, tree: Tree) -> None:
    search_from(starts, heads, tree, 0)


@routine
def search_from(starts: Ints, heads: Ints, tree: Tree, root: int) -> None:
    """Fill the tree. The search takes each vertex's neighbours in the order of its list."""
    time, low, parent, next_arc = tree.time, tree.low, tree.parent, tree.next_arc
    for v in range(len(time)):
        time[v], next_arc[v] = 0, starts[v]
    u, clock = root, 1
    time[root], low[root], parent[root], tree.by_time[0] = 1, 1, NONE, root
    while u != NONE:
        if next_arc[u] < starts[u + 1]:
            v = int(heads[next_arc[u]])
            next_arc[u] += 1
            if time[v]:
                low[u] = min(low[u], time[v])
            else:
                tree.by_time[clock], parent[v] = v, u
                clock += 1
                time[v] = low[v] = clock
                u = v
        else:
            tree.end[u], lowest_below, u = clock + 1, low[u], int(parent[u])
            if u != NONE:
                low[u] = min(low[u], lowest_below)


def separator(tree: Tree) -> list[int] | None:
    """No vertices if the graph is disconnected, one if it is a cut vertex, and else None."""
    if not tree.time.all():
        return []
    children = tree.by_time[2:]  # The root's first child proves nothing.
    above = tree.parent[children]
    hanging = np.flatnonzero(tree.low[children] >= tree.time[above])
    return [int(above[hanging[0]])] if len(hanging) else None


def components(order: int, edges: IntTable) -> Ints:
    """For each vertex, the least vertex of its component."""
    leader = np.arange(order, dtype=np.int32)
    _unite(np.ascontiguousarray(edges, np.int32), leader)
    return leader


@kernel
def _unite(edges: IntTable, leader: Ints) -> None:
    for k in range(len(edges)):
        a, b = find_leader(leader, int(edges[k, 0])), find_leader(leader, int(edges[k, 1]))
        leader[max(a, b)] = min(a, b)
    for v in range(len(leader)):
        leader[v] = leader[leader[v]]


@routine
def find_leader(leader: Ints, v: int) -> int:
    """The root of v in a union-find forest, with path halving."""
    while leader[v] != v:
        leader[v] = leader[leader[v]]
        v = leader[v]
    return v


def grouped(keys: Ints) -> list[Ints]:
    """The places that hold each key, in the order of the keys."""
    by_key = np.argsort(keys, kind="stable").astype(np.int32)
    return np.split(by_key, np.flatnonzero(np.diff(keys[by_key])) + 1) if len(keys) else []
