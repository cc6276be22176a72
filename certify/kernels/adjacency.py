"""A graph as the kernels take it."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.graph import Graph
from wca.kernels.jit import routine

Ints = NDArray[np.int32]


def adjacency(graph: Graph) -> tuple[Ints, Ints]:
    """The successors of v are `heads[starts[v]:starts[v + 1]]`, in order."""
    starts = np.zeros(graph.order + 1, np.int32)
    np.cumsum(np.bincount(graph.arcs[:, 0], minlength=graph.order), out=starts[1:])
    return starts, graph.arcs[:, 1].copy()


def work(rows: int, length: int) -> Ints:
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
