"""Obstructions: the counting arguments that take a solver exponential time."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.check.graph import too_small
from certify.engines.obstruction.connectivity import flood, match_successors, shortest_tough_prefix
from certify.structure.adjacency import adjacency, lists_of, work
from certify.structure.connectivity import depth_first, separator
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

Obstruction = tuple[str, list[int]]
Flags = NDArray[np.bool_]
Lists = tuple[Ints, Ints]
_TICKS_AN_ARC = 30  # For each of the linear steps.


def search_obstruction(graph: Graph) -> Iterator[Finding]:
    """The obstructions that take about linear time to find."""
    if found := (_search(graph)):
        yield _finding(graph, found)


def _finding(graph: Graph, found: Obstruction) -> Finding:
    certificate = compose(graph, "obstruction", argument=found[0], vertices=sorted(found[1]))
    return Finding(Verdict.NON_HAMILTONIAN, certificate)


def _search(graph: Graph) -> Obstruction | None:
    if too_small(graph):
        return "order", []
    links = lists_of(graph.order, graph.edges, both_ways=True)
    spend(_TICKS_AN_ARC * len(links[1]))
    if (cut := separator(depth_first(links))) is not None:
        return "components", cut
    spend(_TICKS_AN_ARC * len(links[1]))
    arcs = adjacency(graph) if graph.directed else links
    if graph.directed and not (closed := _sink(arcs)).all():
        return "closed", np.flatnonzero(closed).tolist()
    if found := _tough_prefix(links, -np.diff(links[0])):
        return found
    return _from_matching(arcs, links)


def _from_matching(arcs: Lists, links: Lists) -> Obstruction | None:
    """A set with too few successors; or with just enough, whose successors may cut too much."""
    starts, heads = arcs
    spare = work(5, len(starts) - 1)
    match_successors(*arcs, spare)
    after, before = spare[:2]
    # A vertex leads to each rival that holds one of its successors. A free one leads back to it.
    holders = before[heads]
    rivals = starts, np.where(holders >= 0, holders, _tails(arcs))
    spend(_TICKS_AN_ARC * len(links[1]))
    lacking = np.flatnonzero(after < 0)
    members = _reach(rivals, int(lacking[0])) if len(lacking) else _sink(rivals)
    successors = np.zeros(len(after), bool)
    successors[heads[np.repeat(members, np.diff(starts))]] = True
    found = _tough_prefix(links, ~(successors & ~members))
    return found or (("successors", np.flatnonzero(members).tolist()) if len(lacking) else None)


def _tails(arcs: Lists) -> Ints:
    return np.repeat(np.arange(len(arcs[0]) - 1, dtype=np.int32), np.diff(arcs[0]))


def _tough_prefix(links: tuple[Ints, Ints], priority: NDArray[Any]) -> Obstruction | None:
    order = np.argsort(priority, kind="stable").astype(np.int32)
    count = shortest_tough_prefix(*links, order, np.zeros_like(order))
    return ("components", order[:count].tolist()) if count >= 0 else None


def _reach(arcs: tuple[Ints, Ints], root: int) -> Flags:
    reached, queue = work(2, len(arcs[0]) - 1)
    flood(*arcs, np.array([root], np.int32), reached, queue)
    flags: Flags = reached > 0
    return flags


def _sink(arcs: Lists) -> Flags:
    """A strong component that no arc leaves. The last root of a backward search lies in one."""
    n = len(arcs[0]) - 1
    backward = lists_of(n, np.stack([arcs[1], _tails(arcs)], axis=1), both_ways=False)
    return _reach(arcs, flood(*backward, np.arange(n, dtype=np.int32), *work(2, n)))
