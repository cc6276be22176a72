"""Sets with a light boundary, by flows."""

from __future__ import annotations

from certify.structure.adjacency import find_arc
from wca.jit.arrays import Floats, Ints, IntTable
from wca.jit.kernel import kernel

_EMPTY = 1e-6


@kernel
def light_sets(
    starts: Ints, heads: Ints, room: Floats, bound: float, order: Ints, spare: IntTable
) -> int:
    """Number disjoint sets whose boundary has less room than `bound`, from 1, in `spare[0]`.

    Each vertex in turn sends that much to those before it, or else what it reaches is such a
    set. Flow that was sent can stay: it changes no boundary that has both its ends on one side.
    `spare` has five rows of zeros. One set is found if there is any.
    """
    found, sink, seen, entry, queue = spare[0], spare[1], spare[2], spare[3], spare[4]
    sink[order[0]], count, stamp = 1, 0, 0
    for source in order:
        left = bound
        while left > 0 and not sink[source]:
            stamp += 1
            seen[source], queue[0] = stamp, source
            head, tail, end = 0, 1, -1
            while head < tail and end < 0:
                u = int(queue[head])
                head += 1
                for k in range(starts[u], starts[u + 1]):
                    v = int(heads[k])
                    if room[k] > _EMPTY and seen[v] != stamp and end < 0:
                        seen[v], entry[v], queue[tail] = stamp, u, v
                        tail += 1
                        end = v if sink[v] else -1
            if end < 0:
                count += 1
                for k in range(tail):
                    found[queue[k]], sink[queue[k]] = count, 1
                break
            sent, v = left, end
            while v != source:
                sent, v = min(sent, room[find_arc(starts, heads, entry[v], v)]), int(entry[v])
            while end != source:
                room[find_arc(starts, heads, entry[end], end)] -= sent
                room[find_arc(starts, heads, end, entry[end])] += sent
                end = int(entry[end])
            left -= sent
        sink[source] = 1
    return count
