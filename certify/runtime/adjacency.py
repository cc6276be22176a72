"""A graph as the kernels take it, and the flag that they watch."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numba import types
from numpy.typing import NDArray

from wca.base.bits import integers, peek
from wca.base.jit import routine, stand_in
from wca.graphs.graph import Graph

Ints = NDArray[np.int32]
# Windows has no usleep, and there no flag is ever negative.
_sleep: Any = types.ExternalFunction(
    "labs" if sys.platform == "win32" else "usleep", types.int32(types.int32)
)


def adjacency(graph: Graph) -> tuple[Ints, Ints]:
    """The successors of v are `heads[starts[v]:starts[v + 1]]`, in order."""
    starts = np.zeros(graph.order + 1, np.int32)
    np.cumsum(np.bincount(graph.arcs[:, 0], minlength=graph.order), out=starts[1:])
    return starts, graph.arcs[:, 1].copy()


def edges_to_cycle(edges: Ints) -> list[int]:
    """The walk from vertex 0 along edges that give each vertex two neighbours."""
    both = np.concatenate([edges, edges[:, ::-1]])
    left, right = both[np.argsort(both[:, 0], kind="stable"), 1].reshape(-1, 2).T.tolist()
    walk = [0, left[0]]
    for _ in range(len(edges) - 2):
        walk.append(left[walk[-1]] + right[walk[-1]] - walk[-2])
    return walk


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


@routine
def stopped(flag: NDArray[np.int64]) -> bool:
    """Wait while the flag is negative. Then say whether it is set."""
    while peek(integers(flag)) < 0:
        _sleep(1000)
    return bool(peek(integers(flag)) > 0)


stand_in(stopped, lambda flag: bool(flag[0] > 0))
