"""A graph as the kernels take it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, routine


def adjacency(graph: Graph) -> tuple[Ints, Ints]:
    """The successors of v are `heads[starts[v]:starts[v + 1]]`, in order."""
    return lists_of(graph.order, graph.edges, both_ways=not graph.directed)


def underlying(graph: Graph) -> Graph:
    """The undirected graph with an edge wherever there is an arc."""
    return Graph(range(graph.order), graph.edges) if graph.directed else graph


def degrees(graph: Graph) -> NDArray[np.intp]:
    """The number of edges at each vertex; in a digraph, of the arcs in and out."""
    return np.bincount(graph.edges.ravel(), minlength=graph.order)


def lists_of(order: int, edges: IntTable, *, both_ways: bool) -> tuple[Ints, Ints]:
    """The same for any rows of two vertices. Each list is in the order of the rows."""
    starts = np.zeros(order + 2, np.int32)
    heads = np.empty(edges.size if both_ways else len(edges), np.int32)
    _sort_by_tail(np.ascontiguousarray(edges, np.int32), both_ways, starts, heads)
    return starts[:-1], heads


@kernel
def _sort_by_tail(edges: IntTable, both_ways: bool, starts: Ints, heads: Ints) -> None:
    """A counting sort. `starts[v + 1]` moves from the start of v's list to its end."""
    sides = 2 if both_ways else 1
    for k in range(len(edges)):
        for side in range(sides):
            starts[edges[k, side] + 2] += 1
    for v in range(2, len(starts)):
        starts[v] += starts[v - 1]
    for k in range(len(edges)):
        for side in range(sides):
            after_tail = edges[k, side] + 1
            heads[starts[after_tail]] = edges[k, 1 - side]
            starts[after_tail] += 1


def work(rows: int, length: int) -> IntTable:
    """Scratch arrays for a kernel, which cannot allocate."""
    return np.zeros((rows, length), np.int32)


@routine
def find_arc(starts: Ints, heads: Ints, u: int, v: int) -> int:
    """The index of the arc from u to v, or -1."""
    low, high = int(starts[u]), int(starts[u + 1])
    while low < high:
        middle = (low + high) >> 1
        if heads[middle] == v:
            return middle
        if heads[middle] < v:
            low = middle + 1
        else:
            high = middle
    return -1
