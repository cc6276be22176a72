"""Paths as the kernels hold them: the vertices in order, and each one's place."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

from wca.jit.kernel import routine


@routine
def reverse(path: NDArray[Any], place: NDArray[Any], low: int, high: int) -> None:
    """Turn round the stretch from `low` to `high`, both included."""
    while low < high:
        u, v = path[low], path[high]
        path[low], path[high], place[u], place[v] = v, u, high, low
        low, high = low + 1, high - 1
