"""Patching as an engine: renumber, take a factor, merge, and shake it whenever merging stalls."""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator

import numpy as np

from certify.answers.findings import Finding
from certify.check.graph import too_small
from certify.engines.patching.alternating import (
    HUB_DEGREE,
    Lists,
    complete_factor,
    shake,
    start_factor,
)
from certify.engines.patching.merging import CYCLES, SMALLEST, Patching, merge_cycles, new_patching
from certify.runtime.turns import own_share, set_share, tell
from certify.structure.adjacency import lists_of, work
from certify.structure.connectivity import NONE
from certify.structure.digraphs import tripled_edges, untripled
from certify.structure.factors import cycle_of, merge_squares, name_cycles
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints
from wca.jit.kernel import kernel

_log = logging.getLogger(__name__)

_ROUNDS = 60  # Of merging, each from a new or a shaken factor.
# If it has not won in so many rounds, it seldom does, and it makes do with a smaller share. But it
# is still promising if some round has left several times fewer cycles than the first.
_PROMISING_ROUNDS, _LATE_SHARE, _PROMISING_FALL = 8, 0.2, 4
# Merging has stalled after this much work without a new low, and this much more for each vertex.
# A tiny graph has too few exchanges for the first figure.
_PATIENCE, _PATIENCE_A_VERTEX = 500, 3
_MOST_GROWTH = 8  # Later rounds have up to so many times that patience.
_ROUND_TICKS, _ROUND_TICKS_AN_ARC = 100_000, 60  # Beside what the kernels count.
_LARGE = 20_000  # From this many vertices on, each round is logged.


def search_patching(graph: Graph, rounds: int = _ROUNDS, seed: int = 0) -> Iterator[Finding]:
    if too_small(graph):
        return
    order = 3 * graph.order if graph.directed else graph.order
    own = new_patching(order)
    tell(lambda: f"{own.tally[CYCLES]:,} cycles left" if own.tally[CYCLES] else "")
    cycle = _find(graph, own, rounds, seed)
    if cycle is not None:
        yield Finding.of(untripled(cycle) if graph.directed else cycle.tolist())


def _find(graph: Graph, own: Patching, rounds: int, seed: int) -> Ints | None:
    """A Hamilton cycle of the graph, or of a digraph's tripled form."""
    n, rng = len(own.tours) - 1, np.random.default_rng(seed)
    names, (starts, heads) = _renumbered(n, tripled_edges(graph) if graph.directed else graph.edges)
    if np.diff(starts).min() < 2:
        return None
    g, leader = Lists(starts, heads, np.full((n, 2), NONE, np.int32)), np.zeros(n, np.int32)
    cycles_left: list[int] = []  # After each round.
    for turn in range(rounds):
        if turn == _PROMISING_ROUNDS and cycles_left[0] < _PROMISING_FALL * min(cycles_left):
            set_share(_LATE_SHARE * own_share())
        # Short exchanges may all keep the parity of the number of cycles, as on a fullerene. A new
        # factor has an even chance of the other. A shake keeps what has been merged elsewhere.
        if turn % 2 == 0 or own.tally[CYCLES] == 2:
            g.factor.fill(NONE)
            order, is_choosy = rng.permutation(n).astype(np.int32), turn % 4 == 2
            start_factor(g, order, is_choosy, leader, own.exchanges[0], int(rng.integers(1 << 62)))
        else:
            shake(g, int(own.tally[SMALLEST]), math.isqrt(n), int(rng.integers(1 << 62)))
        if not complete_factor(g, own.forest, int(rng.integers(1 << 62))):
            return None
        first = name_cycles(g.factor, leader)
        left = first - merge_squares(starts, heads, False, g.factor, leader)
        if left > 1:
            patience = min(_PATIENCE, n * n // 2) + _PATIENCE_A_VERTEX * n
            patience *= min(1 + turn // 2, _MOST_GROWTH)
            merge_cycles(g, own, leader, patience, int(rng.integers(1 << 62)))
            left = int(own.tally[CYCLES])
        if n >= _LARGE:
            _log.info("patching merged %d cycles into %d", first, left)
        if left == 1:
            return names[cycle_of(g.factor)]
        cycles_left.append(left)
        spend(_ROUND_TICKS + _ROUND_TICKS_AN_ARC * len(heads))
    return None


def _renumbered(order: int, edges: Ints) -> tuple[Ints, tuple[Ints, Ints]]:
    """The vertices in breadth-first order, and the sorted lists of neighbours in that numbering.

    Neighbours are then close in memory, whatever the labels were.
    """
    starts, heads = lists_of(order, edges, both_ways=True)
    names, number = work(2, order)
    new_starts, new_heads = np.zeros(order + 2, np.int32), np.empty_like(heads)
    _renumber(starts, heads, names, number, new_starts, new_heads)
    return names, (new_starts[:-1], new_heads)


@kernel
def _renumber(
    starts: Ints, heads: Ints, names: Ints, number: Ints, new_starts: Ints, new_heads: Ints
) -> None:
    """`number` counts from 1. The search does not go on from a hub, which is near everything."""
    reached = done = 0
    for root in range(len(names)):
        if not number[root]:
            names[reached], number[root], reached = root, reached + 1, reached + 1
        while done < reached:
            u = names[done]
            degree = starts[u + 1] - starts[u]
            new_starts[done + 2], done = new_starts[done + 1] + degree, done + 1
            for k in range(starts[u], starts[u] + (degree if degree < HUB_DEGREE else 0)):
                if not number[heads[k]]:
                    names[reached], number[heads[k]], reached = heads[k], reached + 1, reached + 1
    # Vertex v's list is filled at `new_starts[v + 1]`, which so moves on to the next one's start.
    for v in range(len(names)):
        for k in range(starts[names[v]], starts[names[v] + 1]):
            after = number[heads[k]]
            new_heads[new_starts[after]] = v
            new_starts[after] += 1
