"""Lazy cuts tuned for finding: a variable an edge, native cardinality constraints, and merging.

The solvers here release the GIL, so several searches share a process.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Solver

from certify.engines.pieces.short import short_cycles
from certify.runtime.adjacency import Ints, adjacency, work
from certify.runtime.steps import Steps, in_background
from certify.solvers.backend import follow
from certify.solvers.merge import merge_cycles, orient_cycles
from wca.graphs.graph import Graph

_LONGEST_SHORT, _MOST_SHORT = 10, 20_000
_QUICK_CONFLICTS, _SLICE_CONFLICTS = 300, 5000
_DENSE = 8


def find_by_cuts(
    graph: Graph, name: str, seed: int, hint: Sequence[int] = ()
) -> Steps[list[int] | None]:
    """A Hamilton cycle, or None if the solver finds that there is none. A hint is tried first."""
    with Solver(name=name) as solver:
        return (yield from _Search(graph, solver, seed).run(hint))


class _Search:
    def __init__(self, graph: Graph, solver: Any, seed: int) -> None:
        self._graph, self._solver = graph, solver
        self._links = adjacency(graph)
        # Variable k + 1 is row k. Their order is all the randomness that these solvers take.
        self._edges = np.random.default_rng(seed).permutation(graph.edges) if seed else graph.edges
        self._at = [_grouped(self._edges[:, side], graph.order) for side in (0, 1)]

    def run(self, hint: Sequence[int]) -> Steps[list[int] | None]:
        graph, spare = self._graph, work(3, self._graph.order)
        yield from self._add_degrees()
        if hint:
            following = np.zeros(graph.order, np.int32)
            following[list(hint)] = np.roll(hint, -1)
            tails, heads = self._edges.T
            used = (following[tails] == heads) | (following[heads] == tails) & (not graph.directed)
            self._solver.set_phases((np.arange(1, graph.size + 1) * (2 * used - 1)).tolist())
        rounds, primed = 0, False
        solve = partial(self._solver.solve_limited, expect_interrupt=True)  # That frees the GIL.
        while True:
            yield None
            self._solver.conf_budget(_QUICK_CONFLICTS)
            # On a dense graph even so few conflicts can take seconds.
            dense = graph.size > _DENSE * graph.order
            found = (yield from in_background(solve, self._solver.interrupt)) if dense else solve()
            if not primed and (found is None or (rounds := rounds + 1) > 10):
                primed = True
                yield from self._add_short_cuts()
                continue
            budget = _QUICK_CONFLICTS
            while found is None:  # Each call starts the solver's restarts anew, so they grow.
                yield None
                self._solver.conf_budget(budget := 2 * max(budget, _SLICE_CONFLICTS))
                found = yield from in_background(solve, self._solver.interrupt)
            if not found:
                return None
            after = self._successors()
            before = 0
            for mode in (0, 1 if graph.directed else 2):
                count = merge_cycles(*self._links, after, spare, mode)
                if count == 1:
                    return follow(after.tolist())
                if count != before:
                    self._solver.append_formula(self._cuts(spare[0]))
                before = count

    def _add_degrees(self) -> Steps[None]:
        solver = self._solver
        if self._graph.directed:
            groups, wanted = [*self._at[0], *self._at[1]], 1
        else:
            groups, wanted = [a + b for a, b in zip(*self._at, strict=True)], 2
        for count, edges in enumerate(groups):
            if len(edges) < wanted:
                solver.add_clause([])
            elif wanted == 1:
                solver.add_clause(edges)
            elif len(edges) <= 4:
                solver.append_formula([edges[:k] + edges[k + 1 :] for k in range(len(edges))])
            else:
                solver.add_atmost([-edge for edge in edges], len(edges) - 2)
            if len(edges) == wanted + 1:
                solver.add_clause([-edge for edge in edges])
            elif len(edges) > wanted:
                solver.add_atmost(edges, wanted)
            if count % 5000 == 0:
                yield None

    def _add_short_cuts(self) -> Steps[None]:
        """Cut the short cycles beforehand. The solver would meet them one model at a time."""
        graph, ends = self._graph, self._edges.tolist()
        found = work(_MOST_SHORT, _LONGEST_SHORT + 1)
        count = short_cycles(
            *self._links, graph.directed, found, work(3, graph.order + _LONGEST_SHORT)
        )
        sets = {frozenset(row[1 : 1 + row[0]]) for row in found[:count].tolist()}
        for count, inside in enumerate(each for each in sets if len(each) < graph.order):
            sides = [
                [k for u in inside for k in at[u] if ends[k - 1][1 - side] not in inside]
                for side, at in enumerate(self._at)
            ]
            self._solver.append_formula(sides if graph.directed else [sides[0] + sides[1]])
            if count % 1000 == 0:
                yield None

    def _successors(self) -> Ints:
        used = self._edges[np.array(self._solver.get_model(), np.int32) > 0]
        after = np.full(self._graph.order, -1, np.int32)
        if self._graph.directed:
            after[used[:, 0]] = used[:, 1]
        else:
            orient_cycles(used, after, work(2, len(after)))
        return after

    def _cuts(self, cycle_of: Ints) -> Iterator[list[int]]:
        """An edge leaves each cycle; in a digraph, one also enters."""
        ends = cycle_of[self._edges]
        crossing = np.flatnonzero(ends[:, 0] != ends[:, 1])
        if not len(crossing):
            yield []
        for names in ends[crossing].T if self._graph.directed else [ends[crossing].T.ravel()]:
            order = np.argsort(names, kind="stable")
            literals = (np.resize(crossing, len(names))[order] + 1).tolist()
            steps = (np.flatnonzero(np.diff(names[order])) + 1).tolist()
            yield from (literals[a:b] for a, b in pairwise([0, *steps, len(literals)]))


def _grouped(vertices: NDArray[Any], order: int) -> list[list[int]]:
    """For each vertex, the variables of the rows that name it."""
    variables = (np.argsort(vertices, kind="stable") + 1).tolist()
    ends = np.cumsum(np.bincount(vertices, minlength=order)).tolist()
    return [variables[a:b] for a, b in pairwise([0, *ends])]
