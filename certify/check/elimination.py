"""Check an elimination order: a dynamic programme along it counts the Hamilton cycles.

A *table* stands for a set of edges. A Hamilton cycle meets that set in disjoint paths, and the
table has a *state* for each way in which it could. A vertex is *open* while the set has some of its
edges but not all, and a state need only say what the paths do at the open vertices.

Tables start as the edges at one vertex, and are joined two at a time. A Hamilton cycle gives one
state in each table, up to the first join that holds all its edges. There it closes, and is counted.
That is true of any order, so nothing about the order is taken on trust.
"""

from __future__ import annotations

from array import array
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import chain, filterfalse
from typing import NamedTuple

from certify.check import tables
from certify.check.basics import Malformed, Rejected, Tick
from certify.check.graph import Graph, each_edge
from certify.check.joins import NONE, SLOTS, SLOTS_A_WORD, Demands
from certify.check.machine import Machine
from certify.check.runs import STEP
from certify.check.shelf import Shelf

_EDGES_A_STAR = 6  # A star's table has a state for each two of its edges.


class Mode(Enum):
    REFUTE = auto()  # Keep only which states can occur, and stop at the first cycle.
    COUNT = auto()  # Keep in how many ways each can, too.


class Star(NamedTuple):
    """Some edges at one vertex."""

    centre: int
    tips: list[int]


class Join(NamedTuple):
    """A step of the plan. Each of its two parts is a star, or the number of an earlier join."""

    parts: tuple[Star | int, Star | int]
    seen: dict[int, int]  # For each vertex that is open in a part: its edges in the two together.
    done: list[int]  # Those that now have all their edges,
    almost_done: list[int]  # and those that lack one.
    closed: int  # The number of vertices that were done before.


@dataclass(frozen=True)
class Plan:
    order: int
    joins: list[Join]

    @property
    def width(self) -> int:
        return max((len(join.seen) - 1 for join in self.joins), default=0)


def check_elimination(
    graph: Graph,
    order: Sequence[int],
    tick: Tick,
    cycles: int | None = 0,
    machine: Machine | None = None,
) -> tuple[str, int]:
    """Check that there are this many cycles, if a number is given. Return words, and the count."""
    plan = plan_joins(graph, order, tick)
    found = run(plan, Mode.REFUTE if cycles == 0 else Mode.COUNT, tick, machine or Machine())
    if found and cycles == 0:
        raise Rejected("the dynamic programme finds a Hamilton cycle")
    if cycles is not None and found != cycles:
        raise Rejected(
            f"the dynamic programme finds {'more' if found > cycles else 'fewer'} cycles"
        )
    outcome = "counts them" if found else "finds no cycle"
    return f"a dynamic programme along an elimination order of width {plan.width} {outcome}", found


def plan_joins(graph: Graph, order: Sequence[int], tick: Tick) -> Plan:
    """At each vertex in turn, join the tables that wait for it, and then its edges to later ones.

    The result waits for the earliest of its open vertices. So all of a vertex's edges meet by its
    turn.
    """
    n, edges = _undirected(graph)
    if sorted(order) != list(range(n)):
        raise Rejected(f"the order must list each of {n} vertices exactly once")
    rank = {v: at for at, v in enumerate(order)}
    degree = Counter(chain.from_iterable(edges))
    later: defaultdict[int, list[int]] = defaultdict(list)
    for u, v in edges:
        first, second = (u, v) if rank[u] < rank[v] else (v, u)
        later[first].append(second)
    waiting: defaultdict[int, list[Star | int]] = defaultdict(list)
    joins: list[Join] = []
    for v in order:
        tick()
        tips, parts = sorted(later.pop(v, ())), waiting.pop(v, [])
        # If no table waits, start from no edges, so that even a lone star goes through a join.
        table = parts.pop(0) if parts else Star(v, [])
        parts += [Star(v, tips[k : k + _EDGES_A_STAR]) for k in range(0, len(tips), _EDGES_A_STAR)]
        for part in parts:
            joins.append(_plan_join(table, part, joins, degree))
            table = len(joins) - 1
        if still_open := _open_in(table, joins)[0]:
            waiting[min(still_open, key=rank.__getitem__)].append(table)
    return Plan(n, joins)


def _undirected(graph: Graph) -> tuple[int, list[tuple[int, int]]]:
    """Vertex v of a digraph becomes the path 3v, 3v + 1, 3v + 2, from its way in to its way out."""
    if not graph.directed:
        return graph.order, [(u, v) for u, v in each_edge(graph)]
    edges = [(3 * u + 2, 3 * v) for u, v in each_edge(graph)]
    edges += [(3 * v + k, 3 * v + k + 1) for v in range(graph.order) for k in (0, 1)]
    return 3 * graph.order, edges


def _open_in(part: Star | int, joins: list[Join]) -> tuple[dict[int, int], int]:
    """The edges that a table has at each open vertex, and the number of its other vertices."""
    if isinstance(part, Star):
        at_centre = {part.centre: len(part.tips)} if part.tips else {}
        return at_centre | dict.fromkeys(part.tips, 1), 0
    join = joins[part]
    still_open = join.seen.copy()
    for v in join.done:
        del still_open[v]
    return still_open, join.closed + len(join.done)


def _plan_join(
    left: Star | int, right: Star | int, joins: list[Join], degree: Counter[int]
) -> Join:
    (seen, closed), (more, more_closed) = _open_in(left, joins), _open_in(right, joins)
    for v, count in more.items():
        seen[v] = seen.get(v, 0) + count
    if len(seen) > SLOTS:
        raise Malformed(f"the order is wider than the limit of {SLOTS - 1}")
    done = [v for v in seen if seen[v] == degree[v]]
    almost_done = [v for v in seen if seen[v] == degree[v] - 1]
    return Join((left, right), seen, done, almost_done, closed + more_closed)


def _assign_slots(plan: Plan) -> dict[int, int]:
    """Give each vertex a slot that no other in any of its joins has.

    The joins are taken from last to first. So a vertex v is met first in the join J where it is
    done, and takes the lowest slot that is free in J. Suppose that an earlier join has both v and a
    vertex w that has its slot already. Then w is done no earlier than J, so it is in J too, and v
    has avoided its slot. No slot is higher than the width.
    """
    slot: dict[int, int] = {}
    for join in reversed(plan.joins):
        taken = set(map(slot.get, join.seen))
        slot.update(zip(join.done, filterfalse(taken.__contains__, range(SLOTS)), strict=False))
    return slot


def _steps(plan: Plan, tick: Tick) -> tuple[array[int], list[tuple[int, ...]]]:
    """The joins in terms of slots, as runs.py takes them; and the different stars that they use.

    A star is its centre's slot, and then those of its tips.
    """
    slot, steps, stars = _assign_slots(plan), array("q"), dict[tuple[int, ...], int]()
    bit = {v: 1 << slot[v] for v in slot}.__getitem__

    def number_of(part: Star | int) -> int:
        if isinstance(part, int):
            return part
        star = tuple(map(slot.__getitem__, [part.centre, *part.tips]))
        return len(plan.joins) + stars.setdefault(star, len(stars))

    for join in plan.joins:
        tick()
        has_all = join.closed + len(join.seen) == plan.order
        last = sum(map(bit, join.seen)) if has_all else NONE
        steps.extend(map(number_of, join.parts))
        steps.extend(Demands(sum(map(bit, join.done)), sum(map(bit, join.almost_done)), last))
    return steps, list(stars)


def run(plan: Plan, mode: Mode, tick: Tick, machine: Machine) -> int:
    """The number of Hamilton cycles. To refute, it is only 0 or positive."""
    words, limbs = 1 + plan.width // SLOTS_A_WORD, 1 if mode is Mode.COUNT else 0
    steps, stars = _steps(plan, tick)
    shelf = Shelf(steps, [tables.star(star[0], star[1:], words, limbs) for star in stars], words)
    cycles = number = 0

    def hold(size: int) -> None:
        machine.demand(shelf.size + size)

    while (number := shelf.join_small(number, machine)) < len(plan.joins):
        tick()
        left, right, *demands = steps[STEP * number : STEP * (number + 1)]
        table, more = tables.join(
            shelf.get(left), shelf.get(right), Demands(*demands), machine, hold, tick
        )
        cycles += more
        # Each cycle that is not yet counted has a state in every table.
        if not table.degrees or (cycles and mode is Mode.REFUTE):
            break
        shelf.forget_parts(number)
        shelf.put(number, table)
        number += 1
        machine.report(number, len(plan.joins), shelf.size)
    return cycles
