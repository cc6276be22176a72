"""Pósa's rotations: grow a path, and when it is stuck, turn its tail round to get a new end."""

from __future__ import annotations

from certify.runtime.adjacency import Ints, stopped
from certify.runtime.steps import Flag
from wca.base.jit import kernel, routine
from wca.base.paths import reverse


@routine
def _append(starts: Ints, heads: Ints, spare: Ints, v: int, length: int) -> int:
    spare[0, length], spare[1, v] = v, length
    for k in range(starts[v], starts[v + 1]):
        spare[2, heads[k]] -= 1
    return length + 1


@routine
def posa(
    starts: Ints, heads: Ints, n: int, spare: Ints, rng: int, patience: int, stop: Flag
) -> bool:
    """Leave a Hamilton cycle in `spare[0]`, or give up after `patience` rotations without growth.

    The graph is undirected, and has at least three vertices. `spare` has three rows.
    """
    path, place, unvisited = spare[0], spare[1], spare[2]
    for v in range(n):
        place[v], unvisited[v] = -1, starts[v + 1] - starts[v]
    length, pivot, credit = (
        _append(starts, heads, spare, (rng >> 8 & 0xFFFFFFF) % n, 0),
        -1,
        patience,
    )
    while credit and not stopped(stop):
        end, best, rank, closes = path[length - 1], -1, 1 << 60, False
        for k in range(starts[end], starts[end + 1]):
            w = int(heads[k])
            rng = rng * 6364136223846793005 + 1442695040888963407
            closes |= place[w] == 0
            # Best is the new vertex with the fewest ways on; next a rotation that finds one;
            # last the rotation that undoes the latest.
            if place[w] < 0:
                key = int(unvisited[w])
            elif place[w] < length - 2:
                key = n + (2 if w == pivot else 0 if unvisited[path[place[w] + 1]] else 1)
            else:
                continue
            key = key << 20 | rng >> 40 & 0xFFFFF
            if key < rank:
                best, rank = w, key
        if closes and length == n:
            return True
        if best >= 0 and place[best] < 0:
            length, pivot, credit = _append(starts, heads, spare, best, length), -1, patience
            continue
        credit -= 1
        if closes:  # A cycle can be opened anywhere: do so beside a new vertex.
            at = 0
            while at < length - 1 and not unvisited[path[at]]:
                at += 1
            reverse(path, place, at + 1, length - 1)
            reverse(path, place, 0, at)
        if closes or best < 0 or rng >> 20 & 63 == 0:
            reverse(path, place, 0, length - 1)
            pivot = -1
        else:
            reverse(path, place, place[best] + 1, length - 1)
            pivot = best
    return False


@kernel
def rotate(starts: Ints, heads: Ints, spare: Ints, seed: int, patience: int, stop: Flag) -> bool:
    return posa(starts, heads, len(starts) - 1, spare, seed * 0x1E3779B97F4A7C15, patience, stop)
