"""Linear-time searches for obstructions."""

from __future__ import annotations

from certify.structure.connectivity import find_leader
from wca.jit.arrays import Ints, IntTable
from wca.jit.kernel import kernel, long_kernel
from wca.jit.meter import Meter, spend

_TICKS_AN_ARC = 3


@kernel
def flood(starts: Ints, heads: Ints, roots: Ints, reached: Ints, queue: Ints) -> int:
    """Mark what the roots reach, one after another. Return the last that was not yet marked."""
    last = -1
    for root in roots:
        if reached[root]:
            continue
        last, reached[root], queue[0] = root, 1, root
        head, tail = 0, 1
        while head < tail:
            u = queue[head]
            head += 1
            for k in range(starts[u], starts[u + 1]):
                if not reached[heads[k]]:
                    reached[heads[k]] = 1
                    queue[tail] = heads[k]
                    tail += 1
    return last


@kernel
def shortest_tough_prefix(starts: Ints, heads: Ints, order: Ints, leader: Ints) -> int:
    """The least k such that removing `order[:k]` leaves over max(1, k) components, or -1."""
    for v in range(len(order)):
        leader[v] = -1
    best, components = -1, 0
    for k in range(len(order) - 1, -1, -1):
        u = int(order[k])
        leader[u] = u
        components += 1
        for arc in range(starts[u], starts[u + 1]):
            if leader[heads[arc]] >= 0:
                a, b = find_leader(leader, u), find_leader(leader, int(heads[arc]))
                components -= a != b
                leader[a] = b
        if components > max(1, k):
            best = k
    return best


@long_kernel
def match_successors(meter: Meter, starts: Ints, heads: Ints, spare: IntTable) -> None:
    """Give as many vertices as possible a successor of their own.

    `spare` has five rows. The first two receive each vertex's successor and predecessor, or -1.
    """
    after, before, root, parent, queue = spare[0], spare[1], spare[2], spare[3], spare[4]
    n = len(after)
    for v in range(n):
        after[v] = before[v] = -1
    grown = True
    while grown:
        spend(meter, _TICKS_AN_ARC * (n + len(heads)))
        # A forest of alternating paths from every vertex without one; each tree augments once.
        grown, head, tail = False, 0, 0
        for v in range(n):
            parent[v] = -1
            if after[v] < 0:
                root[v] = queue[tail] = v
                tail += 1
        while head < tail:
            u = int(queue[head])
            head += 1
            for k in range(starts[u], starts[u + 1]):
                v = int(heads[k])
                if after[root[u]] >= 0:
                    break
                if parent[v] >= 0:
                    continue
                parent[v] = u
                if before[v] >= 0:
                    root[before[v]] = root[u]
                    queue[tail] = before[v]
                    tail += 1
                    continue
                grown = True
                while v >= 0:
                    w = parent[v]
                    before[v] = w
                    after[w], v = v, after[w]
