"""Orders that carry one table across the graph, found by annealing.

Greedy orders serve to decide, where tables die young. A count fills them, so it pays to search for
the front with the fewest states.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np

from certify.structure.adjacency import adjacency, degrees, work
from wca.graphs.graph import Graph
from wca.jit.arrays import FloatTable, Ints, IntTable
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend
from wca.jit.rng import draw

# About the logarithms of the factors by which an open vertex multiplies the states, if it can
# have one degree so far, or two, or three.
_FORCED, _NARROW, FREE = 0.4, 1.0, 1.3
_WIDEST = 100.0  # Keeps the sums finite.
_REACH = 40  # The most places that a vertex moves at once.
# At first a move may add about this share to the states.
_HEAT = 0.03
_LOTS = 1024
_HUB_DEGREE = 32
MOVE_TICKS, _TICKS_A_SQUARED_DEGREE = 1000, 25


@routine
def weight(seen: int, degree: int) -> float:
    """The logarithm of the factor by which a vertex multiplies the states, once so many of its
    edges are in."""
    if seen == 0 or seen == degree:
        return 0.0
    if degree == 2:  # Its edges are forced, so it only adds an end.
        return _FORCED
    return _NARROW if seen == 1 or seen == degree - 1 else FREE


@routine
def _seen(starts: Ints, heads: Ints, place: Ints, u: int, time: int, but: int) -> int:
    count = 0
    for k in range(starts[u], starts[u + 1]):
        count += (place[heads[k]] < time) & (heads[k] != but)
    return count


@routine
def _step(starts: Ints, heads: Ints, place: Ints, v: int, time: int) -> float:
    """How the front's weight changes when v joins the other vertices placed before `time`."""
    change = -weight(_seen(starts, heads, place, v, time, v), starts[v + 1] - starts[v])
    for k in range(starts[v], starts[v + 1]):
        u = heads[k]
        if place[u] >= time:
            seen, degree = _seen(starts, heads, place, u, time, v), starts[u + 1] - starts[u]
            change += weight(seen + 1, degree) - weight(seen, degree)
    return change


@long_kernel
def _anneal(
    meter: Meter,
    starts: Ints,
    heads: Ints,
    spare: IntTable,
    fronts: FloatTable,
    moves: int,
    rng: int,
) -> float:
    """Improve the order `spare[0]`, whose inverse is `spare[1]`. Return its states in all.

    `fronts[0, t]` is the weight of the front after t vertices, and `fronts[1]` is for a trial.
    """
    order, place, front, trial = spare[0], spare[1], fronts[0], fronts[1]
    n, total = len(order), 0.0
    move_ticks = max(MOVE_TICKS, _TICKS_A_SQUARED_DEGREE * (len(heads) // n) ** 2)
    for t in range(n):
        front[t + 1] = front[t] + _step(starts, heads, place, order[t], t)
        total += math.exp(min(front[t + 1], _WIDEST))
    for move in range(moves):
        spend(meter, move_ticks)
        here, rng = draw(rng, n)
        reach, rng = draw(rng, 2 * _REACH)
        way = 1 if reach % 2 else -1
        v, best, to, change = order[here], math.inf, here, 0.0
        # Slide v along, and take the best place on the way, if it is not too much worse.
        for there in range(here + way, here + way * (2 + reach // 2), way):
            if not 0 <= there < n:
                break
            t = there + (way < 0)
            trial[t] = front[t + way] - way * _step(starts, heads, place, v, t + way)
            change += math.exp(min(trial[t], _WIDEST)) - math.exp(min(front[t], _WIDEST))
            if change <= best:
                best, to = change, there
        lot, rng = draw(rng, _LOTS)
        luck = -math.log((lot + 1) / _LOTS)
        if best <= _HEAT * (1 - move / moves) * luck * total:
            total += best
            for at in range(here, to, way):
                order[at] = order[at + way]
                place[order[at]] = at
                front[at + (way > 0)] = trial[at + (way > 0)]
            order[to], place[v] = v, to
    return total


@dataclass(frozen=True, order=True)
class Annealed:
    states: float  # An estimate, for all its tables together.
    vertices: Ints = field(compare=False)


def anneal_order(graph: Graph, moves: int, seed: int) -> Annealed:
    """Anneal a breadth-first order of an undirected graph."""
    hubs = degrees(graph) > _HUB_DEGREE
    # A hub is open throughout, wherever it is put.
    rest = graph.edges[~hubs[graph.edges].any(axis=1)]
    starts, heads = links = adjacency(Graph(range(graph.order), rest))
    far = _breadth_first(links, int(np.random.default_rng(seed).integers(graph.order)))[-1]
    spare = work(2, graph.order)
    spare[0] = _breadth_first(links, far)
    spare[1] = np.argsort(spare[0])
    fronts = np.zeros((2, graph.order + 1))
    cost = _anneal(starts, heads, spare, fronts, moves, seed)
    # A vertex that has seen all its edges goes at once, which frees its slot.
    latest = np.zeros(graph.order, np.int32)
    np.maximum.at(latest, np.repeat(np.arange(graph.order), np.diff(starts)), spare[1, heads])
    time = np.where(hubs, graph.order + spare[1], np.minimum(spare[1], latest + 0.5))
    vertices = np.argsort(time, kind="stable").astype(np.int32)
    return Annealed(cost * math.exp(min(FREE * hubs.sum(), _WIDEST)), vertices)


def _breadth_first(links: tuple[Ints, Ints], root: int) -> list[int]:
    """All vertices. The root's component comes last."""
    starts, heads = (each.tolist() for each in links)
    seen, parts = [False] * (len(starts) - 1), []
    for first in (root, *range(len(seen))):
        part = [] if seen[first] else [first]
        seen[first] = True
        for u in part:
            for v in heads[starts[u] : starts[u + 1]]:
                if not seen[v]:
                    seen[v] = True
                    part.append(v)
        parts.append(part)
    return [v for part in reversed(parts) for v in part]
