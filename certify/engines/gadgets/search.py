"""Search a digraph by the crossings of its parts, and first its quotients by symmetries.

A *symmetry* here is a permutation of the crossings that maps parts to parts and arcs to arcs, and
none of whose powers but the identity maps any part to itself. Its *quotient* has one crossing for
each orbit of crossings, and so a fraction of the parts. For example, if 120 parts form a ring that
looks the same after a third of a turn, the quotient by that turn has 40 parts.

A cycle that the symmetry keeps goes round a cycle of the quotient, three times in the example. So
the search *lifts* each cycle of the quotient: it follows that cycle so many times in the digraph,
and keeps the walk if it meets no part twice. The quotient by the identity is the digraph itself.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from certify.answers.findings import Finding
from certify.engines.gadgets.choose import cycles, link_table
from certify.engines.gadgets.numbering import (
    MOST_ARCS,
    MOST_CROSSINGS,
    crossing_at,
    index_of,
    part_of,
)
from certify.engines.gadgets.parts import FEWEST_PARTS, Crossing, find_parts
from certify.runtime.turns import own_share, set_share
from certify.structure.digraphs import recognise
from wca.base.context import spend
from wca.graphs import automorphisms
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints, IntTable

# With this many parts, the search takes longer than finding the symmetries does.
_MANY_PARTS = 100
_SYMMETRY_TICKS, _POWER_TICKS, _LIFTING_TICKS_A_PART = 20_000_000, 10_000, 1000
# Where parts have so many vertices on average, the search is by far the best, and gets more time.
_VERTICES_A_PART, _SHARE_FACTOR = 2, 32


def search_gadgets(graph: Graph, seed: int = 0) -> Iterator[Finding]:
    """Search a digraph, or a graph that has three vertices for each of a digraph's."""
    disguised = recognise(graph)
    if not (graph.directed or disguised):
        return
    for cycle in by_gadgets(disguised.digraph if disguised else graph, seed):
        yield Finding.of(disguised.expand(cycle) if disguised and cycle else cycle)
        return


def by_gadgets(graph: Graph, seed: int) -> Iterator[list[int] | None]:
    """Yield some of a digraph's Hamilton cycles. If it has none, yield None in the end.

    Yield nothing at all if the parts are too few or too many, or a side has too many arcs.
    """
    parts = find_parts(graph)
    if parts is None or len(parts) < FEWEST_PARTS:
        return
    random.Random(seed).shuffle(parts)
    crossings = {
        crossing_at(number, index): crossing
        for number, part in enumerate(parts)
        for index, crossing in enumerate(part)
    }
    arcs = _arcs_between(graph, crossings)
    if _most_arcs_at_a_side(arcs) > MOST_ARCS:
        return
    if graph.order >= _VERTICES_A_PART * len(parts):
        set_share(_SHARE_FACTOR * own_share())
    identity = np.arange(MOST_CROSSINGS * len(parts), dtype=np.int32)
    symmetries: list[Ints] = [identity]
    if len(parts) >= _MANY_PARTS:
        symmetries += _find_symmetries(len(parts), list(crossings), arcs)
    has_cycle = False
    # Each quotient is far smaller than the next, so they go one after another.
    for symmetry in sorted(symmetries, key=lambda symmetry: -len(_powers(symmetry))):
        for cycle in _search_quotient(crossings, arcs, symmetry):
            has_cycle = True
            yield cycle
    if not has_cycle:
        yield None


def _arcs_between(graph: Graph, crossings: dict[int, Crossing]) -> IntTable:
    """Rows (a, b) of crossings in different parts, where an arc leads from a's end to b's start."""
    starting_at = defaultdict[int, list[int]](list)
    for number, crossing in crossings.items():
        starting_at[crossing[0]].append(number)
    heads = np.split(graph.edges[:, 1], np.searchsorted(graph.edges[:, 0], range(1, graph.order)))
    pairs = [
        (a, b)
        for a, crossing in crossings.items()
        for v in heads[crossing[-1]].tolist()
        for b in starting_at[v]
    ]
    return _between_parts(np.array(pairs, np.int32).reshape(-1, 2))


def _between_parts(arcs: IntTable) -> IntTable:
    """Leave out the arcs between crossings of the same part."""
    kept: IntTable = arcs[part_of(arcs[:, 0]) != part_of(arcs[:, 1])]
    return kept


def _most_arcs_at_a_side(arcs: IntTable) -> int:
    tails, heads = arcs.T
    return int(max(np.bincount(tails, minlength=1).max(), np.bincount(heads, minlength=1).max()))


def _search_quotient(
    crossings: dict[int, Crossing], arcs: IntTable, symmetry: Ints
) -> Iterator[list[int]]:
    """Yield cycles that a symmetry keeps."""
    powers = _powers(symmetry)
    laps, orbit = len(powers), _number_orbits(powers)
    parts = len(symmetry) // MOST_CROSSINGS // laps
    links = link_table(parts, sorted({(a, b) for a, b in _between_parts(orbit[arcs]).tolist()}))
    orbit_of = orbit.tolist()
    successor = _successors(arcs, powers, orbit_of)
    for cycle in cycles(links):
        walk = [orbit_of.index(cycle[0])]  # The first crossing in that orbit.
        for next_orbit in (cycle * laps)[1:]:
            walk.append(successor[walk[-1], next_orbit])
        if len({part_of(crossing) for crossing in walk}) == len(walk):
            yield [v for crossing in walk for v in crossings[crossing]]
        spend(_LIFTING_TICKS_A_PART * len(walk))


def _successors(
    arcs: IntTable, powers: IntTable, orbit_of: list[int]
) -> dict[tuple[int, int], int]:
    """From a crossing and an orbit, to a crossing in that orbit to which it has an arc.

    Where there is a choice, it is one that the symmetry keeps. Each lap of a lifted walk is then
    the image of the one before, and so the last lap leads back to the start.
    """
    successor: dict[tuple[int, int], int] = {}
    for a, b in arcs.tolist():
        if (a, orbit_of[b]) not in successor:
            for tail, head in powers[:, [a, b]].tolist():
                successor[tail, orbit_of[b]] = head
    return successor


def _powers(permutation: Ints) -> IntTable:
    """Its different powers as rows, from the identity on. So each column lists an orbit."""
    identity = np.arange(len(permutation), dtype=np.int32)
    powers: list[Ints] = [identity]
    while ((power := permutation[powers[-1]]) != identity).any():
        powers.append(power)
        spend(_POWER_TICKS)
    return np.array(powers)


def _number_orbits(powers: IntTable) -> Ints:
    """For each crossing, the number that its orbit has as a crossing of the quotient.

    The least crossing of an orbit stands for it, and the parts of those are numbered from 0.
    """
    least: Ints = powers.min(axis=0)
    _, part_in_quotient = np.unique(part_of(least), return_inverse=True)
    return crossing_at(part_in_quotient.astype(np.int32), index_of(least))


def _find_symmetries(parts: int, crossings: list[int], arcs: IntTable) -> list[Ints]:
    """Symmetries with different orbits, among the powers of the automorphisms' generators."""
    by_orbits: dict[bytes, Ints] = {}
    for images in automorphisms.generators(_crossing_digraph(parts, crossings, arcs)):
        spend(_SYMMETRY_TICKS)
        for candidate in _powers(_on_crossings(images.astype(np.int32), crossings))[1:]:
            powers = _powers(candidate)
            moves_every_part = (part_of(powers[1:]) != part_of(powers[0])).all()
            if moves_every_part and parts >= FEWEST_PARTS * len(powers):
                by_orbits[powers.min(axis=0).tobytes()] = candidate
    return list(by_orbits.values())


def _crossing_digraph(parts: int, crossings: list[int], arcs: IntTable) -> Graph:
    """A vertex for each crossing, in order; then one for each part, with arcs to its crossings."""
    membership = [(len(crossings) + part_of(c), vertex) for vertex, c in enumerate(crossings)]
    edges = np.concatenate([np.searchsorted(crossings, arcs), membership])
    return Graph(range(len(crossings) + parts), edges, True)


def _on_crossings(images: Ints, crossings: list[int]) -> Ints:
    """An automorphism of `_crossing_digraph`, as a permutation of the numbers of crossings.

    A number that no crossing has moves with its part, and keeps its index.
    """
    of_crossings, of_parts = images[: len(crossings)], images[len(crossings) :] - len(crossings)
    numbers = np.arange(MOST_CROSSINGS * len(of_parts), dtype=np.int32)
    permutation = crossing_at(of_parts[part_of(numbers)], index_of(numbers))
    permutation[crossings] = np.array(crossings)[of_crossings]
    return permutation
