"""Search a digraph by the ways through its parts, and also its quotients by symmetries.

A cycle that a symmetry keeps is a cycle of the quotient, which has a fraction of the parts.
"""

from __future__ import annotations

import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing

import numpy as np

from certify.answers.findings import Finding
from certify.engines.gadgets.choose import cycles
from certify.engines.gadgets.numbering import MOST_ARCS
from certify.engines.gadgets.parts import Crossing, find_parts
from certify.runtime.steps import Steps, Task, first_of
from certify.runtime.turns import raise_share
from certify.structure.digraphs import recognise
from wca.graphs import automorphisms
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

# With this many parts, the search takes longer than finding the symmetries does.
_MANY_PARTS = 100
_PROMISING = 32  # Where the search applies, it is by far the best.


def search_gadgets(graph: Graph, seed: int = 0) -> Task:
    """For a digraph, or a graph that is a tripled one."""
    disguised = recognise(graph)
    if not (graph.directed or disguised):
        return
    if cycle := (yield from first_of(by_gadgets(disguised.digraph if disguised else graph, seed))):
        yield Finding.of(disguised.expand(cycle) if disguised else cycle)


def by_gadgets(graph: Graph, seed: int) -> Task:
    """Yield a Hamilton cycle of a digraph, or an empty list for none; or give up."""
    parts = yield from find_parts(graph)
    if parts is None or len(parts) < 3:
        return
    random.Random(seed).shuffle(parts)
    ways = {8 * c + k: way for c, part in enumerate(parts) for k, way in enumerate(part)}
    entered = defaultdict[int, list[int]](list)
    for number, way in ways.items():
        entered[way[0]].append(number)
    heads = np.split(graph.edges[:, 1], np.searchsorted(graph.edges[:, 0], range(1, graph.order)))
    arcs = [(a, b) for a in ways for v in heads[ways[a][-1]].tolist() for b in entered[v]]
    arcs = [(a, b) for a, b in arcs if a >> 3 != b >> 3]
    if (
        np.bincount((2 * np.array(arcs, int).reshape(-1, 2) + [0, 1]).ravel(), minlength=1).max()
        > MOST_ARCS
    ):
        return
    raise_share(_PROMISING)
    turns: list[Ints] = [np.arange(8 * len(parts), dtype=np.int32)]
    if len(parts) >= _MANY_PARTS:
        turns += yield from _symmetries(len(parts), list(ways), arcs)
    # Each quotient is far smaller than the next, so they go one after another.
    for turn in sorted(turns, key=lambda turn: -len(list(_powers(turn)))):
        yield from _search(ways, arcs, turn)


def _search(ways: dict[int, Crossing], arcs: list[tuple[int, int]], turn: Ints) -> Task:
    """For a cycle that `turn` keeps. It maps ways to ways, and moves every part or none."""
    powers = np.array(list(_powers(turn)))
    least = powers.min(axis=0)
    number = 8 * np.unique(least >> 3, return_inverse=True)[1] + (least & 7)
    steps = {(int(number[a]), int(number[b])) for a, b in arcs if number[a] >> 3 != number[b] >> 3}
    links, degree = np.full((2 * len(turn) // len(powers), MOST_ARCS), -1, np.int32), Counter[int]()
    for out, into in ((2 * a, 2 * b + 1) for a, b in sorted(steps)):
        links[out, degree[out]], links[into, degree[into]] = (
            8 * into + degree[into],
            8 * out + degree[out],
        )
        degree.update((out, into))
    lifted = {(a, int(number[b])): b for a, b in arcs}
    with closing(cycles(links)) as found:
        for cycle in found:
            if not isinstance(cycle, list):
                yield cycle
                continue
            walk = [int(np.argmax(number == cycle[0]))]
            for following in (cycle * len(powers))[1:]:
                walk.append(lifted[walk[-1], following])
            if len({way >> 3 for way in walk}) == len(walk):
                yield [v for way in walk for v in ways[way]]
    if len(powers) == 1:
        yield []


def _powers(turn: Ints) -> Iterator[Ints]:
    power: Ints = np.arange(len(turn), dtype=np.int32)
    yield power
    while ((power := turn[power]) != np.arange(len(turn))).any():
        yield power


def _symmetries(parts: int, ways: list[int], arcs: list[tuple[int, int]]) -> Steps[list[Ints]]:
    """One for each cyclic group that is found, and under which no part is its own image."""
    # Each part is a vertex too, with arcs to its ways. Unused numbers are not vertices.
    places = np.array([*ways, *range(8 * parts, 9 * parts)])
    links = np.searchsorted(places, [*arcs, *((8 * parts + (way >> 3), way) for way in ways)])
    groups: dict[bytes, Ints] = {}
    for images in automorphisms.generators(Graph(range(len(places)), links, True)):
        yield None
        turn = np.zeros((parts, 8), np.int32)
        turn[:] = 8 * (images[len(ways) :, None] - len(ways)) + np.arange(8)
        turn.flat[ways] = places[images[: len(ways)]]
        for power in list(_powers(turn.ravel()))[1:]:
            moves = np.array(list(_powers(power)))
            if parts >= 3 * len(moves) and (moves[1:] >> 3 != moves[0] >> 3).all():
                groups[moves.min(axis=0).tobytes()] = power
    return list(groups.values())
