"""The dynamic programme along an elimination order. It recovers a cycle, if there is one."""

from __future__ import annotations

from certify.engines.elimination.ordering import SLOTS
from certify.engines.elimination.tables import (
    CYCLE,
    FOUND,
    GAVE_UP,
    RESERVED,
    Store,
    flags_of,
    join,
    move,
    sort_states,
)
from wca.jit.arrays import (
    Ints,
    IntTable,
)
from wca.jit.bits import lowest
from wca.jit.kernel import kernel, routine

# The columns of `info`, a row a vertex: its rank and slot; the list of the tables that wait
# for it; and of the table that it made, the range, the closed vertices and each slot's edges.
_RANK, _SLOT, _FIRST, _LAST, _NEXT, _START, _END, _CLOSED, _EDGES = range(9)
INFO = _EDGES + SLOTS


@routine
def _assign_slots(order: Ints, bags: IntTable, info: IntTable) -> None:
    """Colour the filled graph, which is chordal, so that no bag uses a slot twice."""
    for rank in range(len(order) - 1, -1, -1):
        v, taken = order[rank], 0
        for k in range(bags[v, 0]):
            taken |= 1 << info[bags[v, k + 1], _SLOT]
        info[v, _RANK], info[v, _SLOT], info[v, _FIRST] = rank, lowest(~taken), -1


@routine
def _needs(starts: Ints, bags: IntTable, info: IntTable, v: int) -> tuple[int, int, int]:
    """Close the slots that have no edge left. Return what `join` must demand."""
    done = almost = 0
    rest = len(info) - info[v, _CLOSED]
    for k in range(bags[v, 0] + 1):
        u = bags[v, k] if k else v
        slot = info[u, _SLOT]
        seen = info[v, _EDGES + slot]
        if seen:
            left = starts[u + 1] - starts[u] - seen
            almost |= (left == 1) << slot
            if left == 0:
                done |= 1 << slot
                info[v, _EDGES + slot] = 0
                info[v, _CLOSED] += 1
    return done, almost, rest


@routine
def _hand_on(bags: IntTable, info: IntTable, v: int) -> None:
    """Queue v's table at its earliest open vertex."""
    parent = -1
    for k in range(bags[v, 0]):
        u = int(bags[v, k + 1])
        if info[v, _EDGES + info[u, _SLOT]] and (
            parent < 0 or info[u, _RANK] < info[parent, _RANK]
        ):
            parent = u
    info[v, _NEXT] = -1
    if parent >= 0:
        if info[parent, _FIRST] < 0:
            info[parent, _FIRST] = v
        else:
            info[info[parent, _LAST], _NEXT] = v
        info[parent, _LAST] = v


@routine
def _take_over(info: IntTable, v: int, child: int) -> int:
    """Add a waiting table's counts to v's. Return the next that waits."""
    for column in range(_CLOSED, INFO):
        info[v, column] += info[child, column]
    return int(info[child, _NEXT])


@routine
def _collect(store: Store, arcs: Ints) -> None:
    """The arcs in the cycle's trace. The far end of `arcs` serves as the stack."""
    count, top = 0, len(arcs) - 1
    arcs[top] = store.tally[CYCLE]
    while top < len(arcs):
        node = arcs[top]
        if node < 0:
            arcs[count] = -node - 1
            count, top = count + 1, top + 1
        else:
            arcs[top], arcs[top - 1] = store.traces[node, 0], store.traces[node, 1]
            top -= 1


@kernel
def eliminate(
    starts: Ints, heads: Ints, order: Ints, bags: IntTable, info: IntTable, store: Store, arcs: Ints
) -> int:
    """Return 0 if there is no Hamilton cycle, GAVE_UP, or FOUND with its edges in `arcs`.

    Every vertex must have two edges.
    """
    states = store.states
    _assign_slots(order, bags, info)
    base = RESERVED
    for rank in range(len(order)):
        v = int(order[rank])
        if base >= len(states):
            return GAVE_UP
        states[base, 0] = states[base, 1] = 0
        end, child, k = base + 1, int(info[v, _FIRST]), int(starts[v])
        if child >= 0 and info[child, _END] == base:  # The latest table is carried on in place.
            base, end = int(info[child, _START]), base
            child = _take_over(info, v, child)
        while child >= 0 or k < starts[v + 1]:
            if child >= 0:
                other = int(info[child, _START]), int(info[child, _END])
                if min(end - base, other[1] - other[0]) > 2:
                    sort_states(states, base, end)
                    sort_states(states, other[0], other[1])
                child = _take_over(info, v, child)
            else:
                k += 1
                if info[heads[k - 1], _RANK] < rank:
                    continue
                a, b = int(info[v, _SLOT]), int(info[heads[k - 1], _SLOT])
                info[v, _EDGES + a] += 1
                info[v, _EDGES + b] += 1
                states[0, 0] = states[0, 1] = 0
                states[1, 0], states[1, 1] = (
                    b << 4 * a | a << 4 * b,
                    flags_of(1 << a | 1 << b, 0, -k),
                )
                other = 0, 2
            top = join(store, (base, end), other, end, _needs(starts, bags, info, v))
            if top == FOUND:
                _collect(store, arcs)
            if top <= end:
                return min(top, 0)
            move(states, end, top, base)
            end = base + top - end
        info[v, _START], info[v, _END], base = base, end, end
        _hand_on(bags, info, v)
    return 0
