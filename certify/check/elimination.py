"""Check an elimination order: a dynamic programme along it must find no Hamilton cycle.

A table stands for a set of edges. It lists how a Hamilton cycle could meet that set, as
disjoint paths. Tables start as single edges and are joined until none is left.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import product
from typing import TypeVar

from certify.check.basics import Malformed, Rejected, Tick, each_edge
from wca.graphs.graph import Graph

MAX_OPEN = 16  # Vertices that two tables leave open between them.
MAX_STATES = 200_000  # In one table.
MAX_HELD, MAX_HELD_A_VERTEX = 600_000, 20  # States in all finished tables at one time.
MAX_STEPS = 4_000_000  # In one join.

T = TypeVar("T")
Vertices = frozenset[int]
Pairing = frozenset[tuple[int, int]]  # The two ends of each path, both ways round.
# For the open vertices that are ends, and those inside a path: the possible pairings.
Table = dict[tuple[Vertices, Vertices], set[Pairing]]
NONE: Vertices = frozenset()


def check_elimination(graph: Graph, order: Sequence[int], tick: Tick) -> str:
    """Return the argument in words."""
    n, edges = graph.order, [(u, v) for u, v in each_edge(graph)]
    if graph.directed:
        # Vertex v becomes the path 3v, 3v + 1, 3v + 2, entered at 3v and left at 3v + 2.
        edges = [(3 * u + 2, 3 * v) for u, v in edges]
        edges += [(3 * v + k, 3 * v + k + 1) for v in range(n) for k in (0, 1)]
        n *= 3
    if sorted(order) != list(range(n)):
        raise Rejected(f"the order must list each of {n} vertices exactly once")

    held, most = 0, MAX_HELD + MAX_HELD_A_VERTEX * n

    def join(left: Table, right: Table, done: Vertices, almost: Vertices, rest: int) -> Table:
        nonlocal held
        _limit(held, most, "states at one time")
        table = _join(left, right, done, almost, rest, tick)
        held += _size(table) - _size(left) - _size(right)
        return table

    def single(u: int, v: int) -> Table:
        nonlocal held
        held += 2
        return {
            (NONE, NONE): {frozenset()},
            (frozenset((u, v)), NONE): {frozenset(((u, v), (v, u)))},
        }

    # A dry run refuses an order that is too wide before any time is spent on it.
    width = _eliminate(order, edges, lambda u, v: None, lambda *_: tick())
    _eliminate(order, edges, single, join)
    return f"a dynamic programme along an elimination order of width {width} finds no cycle"


def _eliminate(
    order: Sequence[int],
    edges: list[tuple[int, int]],
    single: Callable[[int, int], T],
    join: Callable[[T, T, Vertices, Vertices, int], T],
) -> int:
    """At each vertex, join the tables and the edges that wait for it. Return the width."""
    rank = {v: at for at, v in enumerate(order)}
    degree = Counter(v for edge in edges for v in edge)
    later: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in edges:
        first, second = (u, v) if rank[u] < rank[v] else (v, u)
        later[first].append(second)
    # With a table go its count of edges at each open vertex, and its count of closed vertices.
    waiting: defaultdict[int, list[tuple[T, dict[int, int], int]]] = defaultdict(list)
    widest = 1
    for v in order:
        parts = waiting.pop(v, []) + [(single(v, w), {v: 1, w: 1}, 0) for w in sorted(later[v])]
        if not parts:
            continue
        table, seen, closed = parts[0]
        for other, other_seen, other_closed in parts[1:]:
            for u, count in other_seen.items():
                seen[u] = seen.get(u, 0) + count
            widest = max(widest, len(seen))
            if widest > MAX_OPEN:
                raise Malformed(f"the order is wider than the limit of {MAX_OPEN - 1}")
            done = frozenset(u for u in seen if seen[u] == degree[u])
            almost = frozenset(u for u in seen if seen[u] == degree[u] - 1)
            table = join(table, other, done, almost, len(order) - closed - other_closed)
            seen = {u: count for u, count in seen.items() if u not in done}
            closed += other_closed + len(done)
        if ahead := [u for u in seen if rank[u] > rank[v]]:
            waiting[min(ahead, key=rank.__getitem__)].append((table, seen, closed))
    return widest - 1


def _join(
    left: Table, right: Table, done: Vertices, almost: Vertices, rest: int, tick: Tick
) -> Table:
    """`done` has no edges outside the two tables, `almost` one; `rest` vertices are not closed."""
    steps = len(left) * len(right)
    _limit(steps, MAX_STEPS, "steps in a join")
    table: Table = {}
    states = 0
    for (left_ends, left_inner), pairings in left.items():
        tick()
        used = left_ends | left_inner
        for (right_ends, right_inner), others in right.items():
            # No vertex may get three edges, nor be left unable to get two.
            if not (used.isdisjoint(right_inner) and left_inner.isdisjoint(right_ends)):
                continue
            ends, inner = left_ends ^ right_ends, left_inner | right_inner | left_ends & right_ends
            if not (done <= inner and almost <= inner | ends):
                continue
            steps += len(pairings) * len(others)
            _limit(steps, MAX_STEPS, "steps in a join")
            for pairing, other in product(pairings, others):
                joined, cycles = _splice(pairing, other)
                if cycles == 1 and not ends and len(inner) == rest:
                    raise Rejected("the dynamic programme finds a Hamilton cycle")
                if not cycles and joined not in (
                    known := table.setdefault((ends, inner - done), set())
                ):
                    known.add(joined)
                    states += 1
                    _limit(states, MAX_STATES, "states in a table")
    return table


def _splice(pairing: Pairing, other: Pairing) -> tuple[Pairing, int]:
    """Join two sets of paths at their common ends, and count the cycles that close."""
    far_end, cycles = dict(pairing), 0
    for u, v in other:
        if u < v:
            a, b = far_end.pop(u, u), far_end.pop(v, v)
            if a == v:
                cycles += 1
            else:
                far_end[a], far_end[b] = b, a
    return frozenset(far_end.items()), cycles


def _size(table: Table) -> int:
    return sum(map(len, table.values()))


def _limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Malformed(f"the order needs more than the limit of {limit:,} {what}")
