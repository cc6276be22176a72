"""The dynamic programme along an elimination order. It recovers a cycle, if there is one.

A *table* stands for a set of edges. A vertex is *open* in it if the set has some but not all of
its edges, and *closed* if it has them all. A Hamilton cycle that is not wholly in the set meets it
in disjoint paths that pass through every closed vertex. The rest of the cycle depends only on
which open vertices these paths pass through, and which pairs are their ends. That much is a
*state*, and the table lists every state that is possible, once each. To *join* two tables is to
unite each state of one with each of the other, and to keep the unions that are still such paths.

The vertices are *eliminated* in the order given. To eliminate v, make its table by joining

1. the tables that wait for v, whose makers are its *children*, and then
2. its edges to later vertices, each as a table of two states: unused and used.

That closes v, and its table waits for the earliest vertex that is open in it. For example, take
the square a-b-c-d in that order. The table of a has the edges ab and ad, and one state: a path
from b to d. It waits for b, which adds bc and leaves a path from c to d. Then c adds cd, which
completes the cycle.

Every edge is joined once, and a join drops only states that no Hamilton cycle can have. So a cycle,
if there is one, has a state in each table until a join completes it. An empty table shows that
there is none.

The *bag* of v is v with the later vertices that can be open in its table; ordering.py finds them.
The vertices of a bag get different *slots*, of which there are 16, and states name slots in place
of vertices. A vertex has the same slot in every table, so that a join need not rename any.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from certify.engines.elimination.ordering import SLOTS
from certify.engines.elimination.tables import (
    FOUND,
    GAVE_UP,
    NO_CYCLE,
    ROWS_OF_AN_EDGE,
    UNDECIDED,
    Demands,
    Store,
    Table,
    join,
    list_cycle,
    move_down,
    sort_by_key,
    table_of_edge,
    table_of_no_edges,
)
from wca.jit.arrays import Ints, IntTable, Longs
from wca.jit.bits import lowest
from wca.jit.kernel import long_kernel, routine
from wca.jit.meter import Meter, spend

_NOBODY = -1
_SORTING_TICKS_A_STATE = 100
_FEW_STATES = 2  # A join with so small a table gains nothing from sorting.


class Ordered(NamedTuple):
    """A graph's adjacency lists, and the order in which to eliminate it."""

    starts: Ints
    heads: Ints
    order: Ints
    bags: IntTable  # For each vertex, the number of later vertices in its bag; then those vertices.
    rank: Ints  # Each vertex's place in the order.
    slot: Ints


class TableInfo(NamedTuple):
    """For each vertex, what is known of its table, and which tables wait for it."""

    start: Longs  # The table's rows in `Store.states`.
    end: Longs
    closed_count: Ints  # How many vertices are closed in the table.
    edges_at: IntTable  # By slot: how many of the table's edges meet the vertex that is open there.
    first_child: Ints  # The children are a linked list, the earliest first.
    last_child: Ints
    next_sibling: Ints


def new_ordered(starts: Ints, heads: Ints, order: Ints, bags: IntTable) -> Ordered:
    """With blank ranks and slots, which `eliminate` fills in."""
    return Ordered(starts, heads, order, bags, np.zeros_like(order), np.zeros_like(order))


def new_tables(n: int) -> TableInfo:
    return TableInfo(
        start=np.zeros(n, np.int64),
        end=np.zeros(n, np.int64),
        closed_count=np.zeros(n, np.int32),
        edges_at=np.zeros((n, SLOTS), np.int32),
        first_child=np.full(n, _NOBODY, np.int32),
        last_child=np.full(n, _NOBODY, np.int32),
        next_sibling=np.full(n, _NOBODY, np.int32),
    )


@long_kernel
def eliminate(meter: Meter, graph: Ordered, tables: TableInfo, store: Store, arcs: Ints) -> int:
    """Return NO_CYCLE, GAVE_UP, or FOUND with the cycle's edges in `arcs`, as indices of `heads`.

    It gives up when the store is full, or its work is spent. Every vertex must have at least two
    edges, and no bag more vertices than there are slots.
    """
    _assign_ranks_and_slots(graph)
    free_row = ROWS_OF_AN_EDGE
    for rank in range(len(graph.order)):
        v = graph.order[rank]
        if free_row >= len(store.states):
            return GAVE_UP
        child = _begin_table(tables, store, v, free_row)
        status = _join_children(meter, graph, tables, store, v, child)
        if status == UNDECIDED:
            status = _join_later_edges(meter, graph, tables, store, v)
        if status == FOUND:
            list_cycle(store, arcs)
        if status != UNDECIDED:
            return status
        _wait_for_parent(graph, tables, v)
        free_row = tables.end[v]
    return NO_CYCLE  # No join has completed a cycle.


@routine
def _bag_size(graph: Ordered, v: int) -> int:
    return int(graph.bags[v, 0] + 1)


@routine
def _bag_member(graph: Ordered, v: int, k: int) -> int:
    """Member 0 is v, and the others are later vertices."""
    return int(graph.bags[v, k]) if k else v


@routine
def _assign_ranks_and_slots(graph: Ordered) -> None:
    """From the last vertex to the first, give each the least slot that is free in its bag.

    The others in that bag differ already, since they are all in the bag of the earliest of them.
    """
    for rank in range(len(graph.order) - 1, -1, -1):
        v, taken = graph.order[rank], 0
        for k in range(1, _bag_size(graph, v)):
            taken |= 1 << graph.slot[_bag_member(graph, v, k)]
        graph.rank[v], graph.slot[v] = rank, lowest(~taken)


@routine
def _table_of(tables: TableInfo, v: int) -> Table:
    return Table(tables.start[v], tables.end[v])


@routine
def _begin_table(tables: TableInfo, store: Store, v: int, free_row: int) -> int:
    """Give v a table that is the last in the store. Return the first child that is yet to join.

    If the first child's table is the last already, v takes it over, which saves a join.
    """
    child = tables.first_child[v]
    if child != _NOBODY and tables.end[child] == free_row:
        tables.start[v], tables.end[v] = _table_of(tables, child)
        _add_counts(tables, v, child)
        return int(tables.next_sibling[child])
    tables.start[v], tables.end[v] = table_of_no_edges(store.states, free_row)
    return int(child)


@routine
def _add_counts(tables: TableInfo, v: int, child: int) -> None:
    """Count a child's closed vertices and edges as v's."""
    tables.closed_count[v] += tables.closed_count[child]
    for slot in range(SLOTS):
        tables.edges_at[v, slot] += tables.edges_at[child, slot]


@routine
def _join_children(
    meter: Meter, graph: Ordered, tables: TableInfo, store: Store, v: int, child: int
) -> int:
    """Join to v's table those of this child and its later siblings. Return a status."""
    status = UNDECIDED
    while child != _NOBODY and status == UNDECIDED:
        own, other = _table_of(tables, v), _table_of(tables, child)
        if min(own.end - own.start, other.end - other.start) > _FEW_STATES:
            # This only saves time: the join tests states with the same degrees together.
            sort_by_key(store.states, own)
            sort_by_key(store.states, other)
            spend(meter, _SORTING_TICKS_A_STATE * (own.end - own.start + other.end - other.start))
        _add_counts(tables, v, child)
        status = _join_table(meter, graph, tables, store, v, other)
        child = tables.next_sibling[child]
    return status


@routine
def _join_later_edges(meter: Meter, graph: Ordered, tables: TableInfo, store: Store, v: int) -> int:
    """Join to v's table each of its edges to a later vertex. Return a status."""
    for arc in range(graph.starts[v], graph.starts[v + 1]):
        u = graph.heads[arc]
        if graph.rank[u] < graph.rank[v]:
            continue
        tables.edges_at[v, graph.slot[v]] += 1
        tables.edges_at[v, graph.slot[u]] += 1
        edge = table_of_edge(store.states, arc, graph.slot[v], graph.slot[u])
        status = _join_table(meter, graph, tables, store, v, edge)
        if status != UNDECIDED:
            return status
    return UNDECIDED


@routine
def _join_table(
    meter: Meter, graph: Ordered, tables: TableInfo, store: Store, v: int, other: Table
) -> int:
    """Replace v's table by its join with another, whose edges v has counted. Return a status."""
    own = _table_of(tables, v)
    demands = _close_vertices(graph, tables, v)
    status, joined = join(meter, store, own, other, demands)
    if status == UNDECIDED:
        tables.start[v], tables.end[v] = move_down(store.states, joined, own.start)
    return status


@routine
def _close_vertices(graph: Ordered, tables: TableInfo, v: int) -> Demands:
    """Close each vertex whose edges v has all counted. Return what the join must demand.

    A vertex that closes must be inside a path, and one with one edge left must be on a path.
    """
    closing = one_edge_left = 0
    unclosed_before = len(graph.order) - tables.closed_count[v]
    for k in range(_bag_size(graph, v)):
        u = _bag_member(graph, v, k)
        slot = graph.slot[u]
        inside = tables.edges_at[v, slot]
        if inside == 0:  # u is not open.
            continue
        outside = graph.starts[u + 1] - graph.starts[u] - inside
        one_edge_left |= (outside == 1) << slot
        if outside == 0:
            closing |= 1 << slot
            tables.edges_at[v, slot] = 0
            tables.closed_count[v] += 1
    return Demands(closing, one_edge_left, unclosed_before)


@routine
def _wait_for_parent(graph: Ordered, tables: TableInfo, v: int) -> None:
    """Make v the last child of the earliest vertex that is open in its table, if any is."""
    parent = _NOBODY
    for k in range(1, _bag_size(graph, v)):
        u = _bag_member(graph, v, k)
        is_open = tables.edges_at[v, graph.slot[u]] > 0
        if is_open and (parent == _NOBODY or graph.rank[u] < graph.rank[parent]):
            parent = u
    if parent == _NOBODY:
        return
    if tables.first_child[parent] == _NOBODY:
        tables.first_child[parent] = v
    else:
        tables.next_sibling[tables.last_child[parent]] = v
    tables.last_child[parent] = v
