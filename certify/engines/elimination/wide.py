"""Counting by the checker's own programme, which takes wider orders than the search does.

It needs only an order. The check of that order is then the count, and nothing is counted twice.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import count

from certify.answers.certificates import compose
from certify.check.basics import Malformed
from certify.check.elimination import Plan, plan_joins
from certify.check.joins import SLOTS
from certify.check.machine import GIGABYTE, OutOfRoom
from certify.engines.elimination.annealing import MOVE_TICKS, Annealed, anneal_order, weight
from certify.engines.elimination.search import find_order
from certify.engines.tally import Estimate, Tally
from certify.runtime.checking import FastMachine
from certify.structure.adjacency import adjacency, degrees
from certify.structure.digraphs import undirected_form
from wca.base.context import TICKS_A_SECOND, pulse
from wca.graphs.graph import Graph

_log = logging.getLogger(__name__)

# Rough costs in seconds: of a state that is estimated, of a join, and of a move in annealing.
_STATE, _JOIN, _MOVE = 1e-8, 1e-4, MOVE_TICKS / TICKS_A_SECOND
_ANNEALING_SHARE = 0.15  # Of the time that the best order so far promises.
_MOST_ANNEALING_SECONDS = 12.0
_FIRST_MOVES, _MOST_MOVES = 20, 5000  # For each vertex. After the most, a fresh start is better.
_GREEDY_ORDERS = 6
_BYTES_A_STATE = 24
_LOOK_AHEAD = 200  # Joins.
# Once the tables fill this share of the memory, their growth is a guide to their peak. An order is
# given up if that promises so many times the memory.
_TELLING_SHARE, _HOPELESS = 1 / 40, 30


@dataclass(frozen=True)
class _Candidate:
    order: list[int]
    plan: Plan
    weights: list[float]  # For each join, the logarithm of the states that it may give.
    seconds: float


def estimate_counting(graph: Graph, to_beat: float) -> Iterator[Estimate]:
    """The best order that is found in a small share of the time that it would take."""
    if best := _best_order(graph, to_beat):
        _log.info("the best order has width %d", best.plan.width)
        certificate = partial(compose, graph, "elimination", vertices=best.order)
        yield Estimate(
            best.seconds, Tally("elimination", None, certificate, partial(_watched, best))
        )


def _best_order(graph: Graph, to_beat: float) -> _Candidate | None:
    plain = undirected_form(graph)
    if plain.order < 3 or plain.size >= SLOTS * plain.order:
        return None
    if degrees(plain).min() >= SLOTS:  # The first vertex alone would fill the front.
        return None
    links, candidates = adjacency(plain), list[_Candidate]()

    def consider(vertices: list[int]) -> None:
        if candidate := _candidate(graph, plain, vertices):
            candidates.append(candidate)

    def promised() -> float:
        """The seconds that a better order could save."""
        return min([to_beat, *(each.seconds - _JOIN * len(each.weights) for each in candidates)])

    if greedy := (find_order(plain, links, 0)):
        consider(greedy.vertices.tolist())
    annealed: Annealed | None = None
    spent, moves = 0.0, _FIRST_MOVES * plain.order
    for seed in count():
        spent += moves * _MOVE
        worth = min(promised(), annealed.states * _STATE if annealed else math.inf)
        if spent > min(_ANNEALING_SHARE * worth, _MOST_ANNEALING_SECONDS):
            break
        found = anneal_order(plain, moves, seed)
        annealed, moves = min(found, annealed or found), min(2 * moves, _MOST_MOVES * plain.order)
    if annealed:
        consider(annealed.vertices.tolist())
    if promised() > _JOIN * plain.order * _GREEDY_ORDERS:
        orders = []
        for seed in range(1, _GREEDY_ORDERS):
            orders.append(find_order(plain, links, seed))
        if greedy := min(filter(None, orders), default=None):
            consider(greedy.vertices.tolist())
    return min(candidates, key=lambda each: each.seconds, default=None)


def _candidate(graph: Graph, plain: Graph, order: list[int]) -> _Candidate | None:
    """An order with an estimate of its time, or None if it is too wide for the checker."""
    try:
        plan = plan_joins(graph, order, pulse)
    except Malformed:
        return None
    degree, weights, states = degrees(plain).tolist(), list[float](), 0.0
    for join in plan.joins:
        weights.append(sum(weight(seen, degree[v]) for v, seen in join.seen.items()))
        states += math.exp(weights[-1])
        left, right = join.parts
        if isinstance(left, int) and isinstance(right, int):
            # Two tables are joined in pairs of states, less those that clash at a shared vertex.
            shared = len(plan.joins[left].seen.keys() & plan.joins[right].seen.keys())
            states += math.exp(weights[left] + weights[right] - shared * weight(1, 3))
    return _Candidate(order, plan, weights, states * _STATE + len(weights) * _JOIN)


@contextmanager
def _watched(best: _Candidate, machine: FastMachine) -> Iterator[FastMachine]:
    """A machine on which the programme gives up early if its tables will clearly not fit."""
    forecast = 0.0

    def watch(done: int, total: int, held: int) -> None:
        nonlocal forecast
        machine.report(done, total, held)
        if held > _TELLING_SHARE * machine.memory:
            forecast = _peak_bytes(best.weights, done, held)
            if forecast > _HOPELESS * machine.memory:
                raise OutOfRoom

    try:
        yield replace(machine, on_report=watch)
    except OutOfRoom:
        needed = float(f"{max(forecast, machine.memory) / GIGABYTE:.2g}")
        raise OutOfRoom(
            f"the best order found has width {best.plan.width}, and needs roughly {needed:,g} GB "
            f"or more, past the limit of {machine.memory / GIGABYTE:.3g} GB; see --memory"
        ) from None


def _peak_bytes(weights: list[float], done: int, held: int) -> float:
    """Extrapolate from the tables so far to the largest, and the one that it is made from."""
    # The last join may have been a small one on the side, which says nothing of what is held.
    now = max(weights[max(done - _LOOK_AHEAD, 0) : done])
    peak = max([now, *weights[done : done + _LOOK_AHEAD]])
    growth = math.log(max(held / _BYTES_A_STATE, 1)) / now if now else 0
    return 2 * held * math.exp(min(growth, 1) * (peak - now))
