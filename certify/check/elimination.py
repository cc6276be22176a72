"""Check an elimination order: a dynamic programme along it counts the Hamilton cycles.

A table stands for a set of edges. It lists how a Hamilton cycle could meet that set, as
disjoint paths, and in how many ways. Tables start as single edges and are joined until one is left.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from certify.check.basics import Malformed, Rejected, Tick, each_edge
from wca.graphs.graph import Graph

MAX_OPEN = 16  # Vertices that two tables leave open between them. Each has a slot.
MAX_STATES = 4_000_000  # In one table.
MAX_HELD, MAX_HELD_A_VERTEX = 4_000_000, 80  # States in all finished tables at one time.
MAX_STEPS = 40_000_000  # In one join.
# For their memory, a group of pairings counts as this many states more, and a table with numbers
# of this many bits counts once more.
STATES_A_GROUP, BITS_A_STATE = 3, 1024

# The slots that are ends, and those inside a path, as bits. For those: each pairing, with its
# number of ways. A pairing has the far end of each end, in four bits a slot.
States = dict[tuple[int, int], dict[int, int]]


@dataclass
class Table:
    states: States
    slots: dict[int, int]  # Of the open vertices.
    seen: dict[int, int]  # How many of each one's edges the table has.
    closed: int = 0
    size: int = 0


def check_elimination(graph: Graph, order: Sequence[int], tick: Tick, cycles: int = 0) -> str:
    """That there are this many cycles. Return the argument in words."""
    n, edges = graph.order, [(u, v) for u, v in each_edge(graph)]
    if graph.directed:
        # Vertex v becomes the path 3v, 3v + 1, 3v + 2, entered at 3v and left at 3v + 2.
        edges = [(3 * u + 2, 3 * v) for u, v in edges]
        edges += [(3 * v + k, 3 * v + k + 1) for v in range(n) for k in (0, 1)]
        n *= 3
    if sorted(order) != list(range(n)):
        raise Rejected(f"the order must list each of {n} vertices exactly once")
    found = held = 0

    def join(left: Table, right: Table, done: int, almost: int) -> None:
        nonlocal found, held
        _limit(held, MAX_HELD + MAX_HELD_A_VERTEX * n, "states at one time")
        held -= left.size + right.size
        found += _join(left, right, done, almost, n - left.closed, tick)
        held += left.size
        if found > cycles:
            more = "more cycles" if cycles else "a Hamilton cycle"
            raise Rejected(f"the dynamic programme finds {more}")

    # A dry run refuses an order that is too wide before any time is spent on it.
    width = _eliminate(order, edges, 0, lambda *_: tick())
    # To refute, the ways are not needed. At 0 they stay short.
    _eliminate(order, edges, min(cycles, 1), join)
    if found < cycles:
        raise Rejected("the dynamic programme finds fewer cycles")
    outcome = "counts them" if cycles else "finds no cycle"
    return f"a dynamic programme along an elimination order of width {width} {outcome}"


def _eliminate(
    order: Sequence[int],
    edges: list[tuple[int, int]],
    one: int,
    join: Callable[[Table, Table, int, int], object],
) -> int:
    """At each vertex, join the tables and the edges that wait for it. Return the width."""
    rank = {v: at for at, v in enumerate(order)}
    degree = Counter(v for edge in edges for v in edge)
    later: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in edges:
        first, second = (u, v) if rank[u] < rank[v] else (v, u)
        later[first].append(second)
    waiting: defaultdict[int, list[Table]] = defaultdict(list)
    widest = 1
    for v in order:
        parts = waiting.pop(v, []) + [_single(v, w, one) for w in sorted(later[v])]
        if not parts:
            continue
        table, slots, seen = parts[0], parts[0].slots, parts[0].seen
        for other in parts[1:]:
            widest = max(widest, len(seen.keys() | other.seen.keys()))
            if widest > MAX_OPEN:
                raise Malformed(f"the order is wider than the limit of {MAX_OPEN - 1}")
            for u, count in other.seen.items():
                seen[u] = seen.get(u, 0) + count
                if u not in slots:
                    slots[u] = min(set(range(MAX_OPEN)).difference(slots.values()))
            done = [u for u in seen if seen[u] == degree[u]]
            almost = [u for u in seen if seen[u] == degree[u] - 1]
            table.closed += other.closed
            join(table, other, sum(1 << slots[u] for u in done), sum(1 << slots[u] for u in almost))
            table.closed += len(done)
            for u in done:
                del seen[u], slots[u]
        if ahead := [u for u in seen if rank[u] > rank[v]]:
            waiting[min(ahead, key=rank.__getitem__)].append(table)
    return widest - 1


def _single(u: int, v: int, one: int) -> Table:
    """One edge: not taken, or taken, which pairs slot 0 with 1."""
    return Table({(0, 0): {0: one}, (0b11, 0): {0x01: one}}, {u: 0, v: 1}, {u: 1, v: 1})


def _join(left: Table, right: Table, done: int, almost: int, rest: int, tick: Tick) -> int:
    """Join `right` into `left`, whose slots serve both. Count the Hamilton cycles that close.

    `done` has no edges outside the two tables, `almost` one; `rest` vertices are not closed.
    """
    steps = len(left.states) * len(right.states)
    _limit(steps, MAX_STEPS, "steps in a join")
    slot = {right.slots[u]: left.slots[u] for u in right.slots}
    longest = _bits(left.states) + _bits(right.states)
    weight, size, found = 1 + longest // BITS_A_STATE, 0, 0
    states: States = {}
    for (old_ends, old_inner), others in right.states.items():
        right_ends = sum(1 << slot[k] for k in slot if old_ends >> k & 1)
        right_inner = sum(1 << slot[k] for k in slot if old_inner >> k & 1)
        choices = [(_paths(other, old_ends, slot), ways) for other, ways in others.items()]
        tick()
        for (left_ends, left_inner), pairings in left.states.items():
            # No vertex may get three edges, nor be left unable to get two.
            if (left_ends | left_inner) & right_inner or left_inner & right_ends:
                continue
            ends, inner = left_ends ^ right_ends, left_inner | right_inner | left_ends & right_ends
            if done & ~inner or almost & ~(inner | ends):
                continue
            steps += len(pairings) * len(others)
            if steps > MAX_STEPS or size * weight > MAX_STATES:
                break
            tick()
            known = states.setdefault((ends, inner & ~done), {})
            size -= len(known) and len(known) + STATES_A_GROUP
            for paths, times in choices:
                cycles = _splice(pairings, left_ends, paths, times, known)
                found += cycles if not ends and inner.bit_count() == rest else 0
            size += len(known) and len(known) + STATES_A_GROUP
            if not known:
                del states[ends, inner & ~done]
        _limit(steps, MAX_STEPS, "steps in a join")
        _limit(size * weight, MAX_STATES, "states in a table")
    left.states, left.size = states, size * weight
    return found


def _paths(pairing: int, ends: int, slot: dict[int, int]) -> list[tuple[int, int]]:
    """The ends of each path, in the other table's slots."""
    pairs = ((k, pairing >> 4 * k & 15) for k in slot if ends >> k & 1)
    return [(slot[a], slot[b]) for a, b in pairs if a < b]


def _splice(
    pairings: dict[int, int],
    ends: int,
    paths: list[tuple[int, int]],
    times: int,
    known: dict[int, int],
) -> int:
    """Add the paths to each pairing, and that to `known`. Count the ways that close one cycle."""
    closing = 0
    for far, ways in pairings.items():
        cycles = 0
        for u, v in paths:
            a = far >> 4 * u & 15 if ends >> u & 1 else u
            b = far >> 4 * v & 15 if ends >> v & 1 else v
            far &= _KEEP[u][v] & _KEEP[a][b]
            if a == v:
                cycles += 1
            else:
                far |= b << 4 * a | a << 4 * b
        if cycles == 0:
            known[far] = known.get(far, 0) + ways * times
        elif cycles == 1:
            closing += ways * times or 1
    return closing


# All of a pairing but two slots.
_KEEP = [[~(15 << 4 * u | 15 << 4 * v) for v in range(MAX_OPEN)] for u in range(MAX_OPEN)]


def _bits(states: States) -> int:
    return max((max(known.values()) for known in states.values()), default=0).bit_length()


def _limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Malformed(f"the order needs more than the limit of {limit:,} {what}")
