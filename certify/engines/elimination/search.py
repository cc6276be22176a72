"""Elimination: decides a narrow graph of any size, either way."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.engines.elimination import ordering, tables
from certify.engines.elimination.eliminate import eliminate, new_ordered, new_tables
from certify.runtime.turns import own_share, set_share
from certify.structure.adjacency import adjacency, degrees, work
from certify.structure.digraphs import undirected_form, untripled
from certify.structure.factors import edges_to_cycle
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_RULES = (ordering.LOCAL_FILL, ordering.MIN_FILL, ordering.FRONT)
# Each round tries more orders, and gives the best one more steps.
_ROUNDS = ((1, 1e4), (1, 3e5), (6, 2e7), (30, 4e8), (150, 2e10))
# The checker takes a tenth of a second for this much work. Above it, a better order is worth
# seeking.
_EASY_CHECK = 5_000_000
_FEW_EDGES, _SPARSE = 1000, 1.75  # In all, and for each vertex.
_STEPS_AN_EDGE = 200  # Each round gets these too, so that a long thin graph ends in the first.
_SHARE_FACTOR = 5  # With an order that is narrow enough to try, it wins more often than not.
_STATES_A_VERTEX = 4.0  # The factor by which each open vertex multiplies a table, roughly.


@dataclass(frozen=True, order=True)
class Order:
    cost: float
    vertices: Ints = field(compare=False)
    bags: Ints = field(compare=False)

    @property
    def width(self) -> int:
        return int(self.bags[:, 0].max())


@dataclass(frozen=True)
class Outcome:
    cycle: list[int] | None
    order: list[int]
    work: int


def search_elimination(
    graph: Graph, rounds: int = len(_ROUNDS), only_if_sparse: bool = False
) -> Iterator[Finding]:
    """With `only_if_sparse` it passes over a large graph that is unlikely to be narrow."""
    if only_if_sparse and graph.size > max(_FEW_EDGES, _SPARSE * graph.order):
        return
    plain = undirected_form(graph)
    if plain.order == 0 or degrees(plain).min() < 2:
        return
    found = decide_narrow(plain, rounds)
    if found and found.cycle:
        yield Finding.of(untripled(found.cycle) if graph.directed else found.cycle)
    elif found:
        yield Finding(Verdict.NON_HAMILTONIAN, compose(graph, "elimination", vertices=found.order))


def decide_narrow(graph: Graph, rounds: int = len(_ROUNDS)) -> Outcome | None:
    """Decide an undirected graph of least degree 2, or give up if it is too wide."""
    links, best, tried = adjacency(graph), None, 0
    refuted: Outcome | None = None
    share = own_share()
    steps_for_size = _STEPS_AN_EDGE * graph.size
    for count, steps in _ROUNDS[:rounds]:
        improved = False
        for seed in range(tried, count):
            order = find_order(graph, links, seed)
            if order and (best is None or order < best):
                best, improved = order, True
        tried = count
        if best is None and count > 1:
            return None
        if best is None or (refuted and not improved):
            continue
        set_share(_SHARE_FACTOR * share)
        limit = refuted.work if refuted else int(steps) + steps_for_size
        found = run_order(graph, links, best, limit)
        if found and (found.cycle or found.work <= _EASY_CHECK * count + steps_for_size):
            return found
        refuted = found or refuted
    return refuted


def find_order(graph: Graph, links: tuple[Ints, Ints], seed: int) -> Order | None:
    n = graph.order
    if graph.size >= ordering.SLOTS * n:
        return None
    vertices, bags = np.zeros(n, np.int32), work(n, ordering.SLOTS)
    filled, rule = ordering.new_filled(n, graph.size), _RULES[seed % len(_RULES)]
    if ordering.greedy_order(*links, filled, rule, seed, vertices, bags) < n:
        return None
    return Order(float((_STATES_A_VERTEX ** bags[:, 0]).sum()), vertices, bags)


def run_order(graph: Graph, links: tuple[Ints, Ints], order: Order, limit: int) -> Outcome | None:
    """Run the dynamic programme, or give up after `limit` steps."""
    n = graph.order
    arcs = np.zeros(2 * n + 2, np.int32)
    store, ordered = tables.new_store(limit), new_ordered(*links, order.vertices, order.bags)
    status = eliminate(ordered, new_tables(n), store, arcs)
    if status == tables.GAVE_UP:
        return None
    cycle = edges_to_cycle(graph.arcs[arcs[:n]]) if status == tables.FOUND else None
    return Outcome(cycle, order.vertices.tolist(), int(store.tally[tables.WORK]))
