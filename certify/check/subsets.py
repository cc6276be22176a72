"""Count the Hamilton cycles of a small graph over the subsets of its vertices.

This is the programme of Bellman, and of Held and Karp. Every cycle starts at the last vertex. For a
set S of the others and a vertex v outside it, ways(S, v) counts the paths that go from the start
through just S to v. It is the sum of ways(S - u, u) over the u in S that have an arc to v.
"""

from __future__ import annotations

import math

from certify.check.basics import Malformed, Rejected, Tick
from certify.check.graph import Graph, each_edge, too_small
from certify.check.machine import Longs, Machine, zeros

MAX_ORDER = 30
# Numbers are kept as remainders, so that 30 of them add up within a machine word. These moduli have
# no common factor, and their product is above 29!, so the two remainders fix the count.
_MODULI = (1 << 58, (1 << 58) - 1)
_SETS_A_STEP = 1 << 16


def check_subsets(
    graph: Graph, tick: Tick, cycles: int | None, machine: Machine
) -> tuple[str, int]:
    """Check that there are this many cycles, if a number is given. Return words, and the count."""
    found = count_cycles(graph, tick, machine)
    if cycles not in (None, found):
        raise Rejected("the dynamic programme finds another number of cycles")
    outcome = "counts them" if found else "finds no cycle"
    return f"a dynamic programme over the subsets of the vertices {outcome}", found


def bytes_needed(order: int) -> int:
    return 8 * (order - 1) << (order - 2)


def count_cycles(graph: Graph, tick: Tick, machine: Machine) -> int:
    if too_small(graph) or graph.order > MAX_ORDER:
        raise Malformed(
            f"a count over subsets needs a cycle's worth of vertices, and at most {MAX_ORDER}"
        )
    machine.demand(bytes_needed(graph.order))
    n, before = graph.order - 1, zeros(graph.order)
    for u, v in each_edge(graph):
        before[v] |= 1 << u
        if not graph.directed:
            before[u] |= 1 << v
    ways, row, sets = zeros(n << (n - 1)), zeros(n), 1 << n
    # A cycle picks one arc into each vertex, and is also an order of n vertices.
    most = min(math.prod(each.bit_count() for each in before), math.factorial(n))
    moduli, remainders = _MODULI[: 1 if most < _MODULI[0] else 2], []
    extend = machine.fast(extend_paths, sets * n * n)
    for turn, modulus in enumerate(moduli):
        for first in range(0, sets, _SETS_A_STEP):
            tick()
            machine.report(turn * sets + first, len(moduli) * sets, bytes_needed(graph.order))
            extend(before, ways, row, first, min(first + _SETS_A_STEP, sets), modulus)
        # The last set was all the vertices, so `row` counts the Hamilton paths by their ends.
        remainders.append(sum(row[u] for u in range(n) if (before[n] >> u) & 1) % modulus)
    # The first modulus is 1 more than the second, so each multiple of it adds 1 to that remainder.
    # With one modulus the two remainders are one, and nothing is added.
    walks = remainders[0] + _MODULI[0] * ((remainders[-1] - remainders[0]) % _MODULI[1])
    return walks if graph.directed else walks // 2


def extend_paths(
    before: Longs, ways: Longs, row: Longs, first: int, last: int, modulus: int
) -> None:
    """Fill in ways(S, v) for the sets S from `first` to before `last`. This function is flat.

    `before[v]` is the set of the vertices with an arc to v.
    """
    n = len(row)
    for inside in range(first, last):
        reached = 0  # It stays 0 if no path goes through just this set.
        for u in range(n):
            row[u] = ways[_place(inside, u, n)] if (inside >> u) & 1 else 0
            reached |= row[u]
        for v in range(n):
            if not (inside >> v) & 1:
                total = (before[v] >> n) & 1 if inside == 0 else 0
                for u in range(n if reached else 0):
                    total += row[u] & -((before[v] >> u) & 1)  # All of its bits, or none.
                ways[_place(inside, v, n)] = total % modulus


def _place(inside: int, v: int, n: int) -> int:
    """Where ways(S - v, v) is kept, whether S has v or not. Its bit is cut out."""
    below = inside & ((1 << v) - 1)
    return (v << (n - 1)) | ((inside >> (v + 1)) << v) | below
