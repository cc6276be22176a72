"""The encoding and its search. These solvers release the GIL, so several share a process."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Solver

from certify.answers.findings import Finding
from certify.check.basics import too_small
from certify.engines.cuts.short import short_cycles
from certify.runtime.steps import Steps, Task, in_background
from certify.solvers.lazy import Cut, find_by_lazy_cuts
from certify.structure.adjacency import adjacency, work
from certify.structure.digraphs import recognise
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_SOLVERS = ("gluecard4", "minicard")
_LONGEST_SHORT, _MOST_SHORT = 10, 20_000  # Cycles that are cut in advance: length and number.
_EASY_ROUNDS = 10  # A search that ends within so many quick rounds needs no cuts in advance.
_QUICK_CONFLICTS, _SLICE_CONFLICTS, _MOST_CONFLICTS = 300, 5000, 1 << 30
_DENSE = 8  # Edges a vertex.
_SMALL_DEGREE = 4  # Up to this, plain clauses are better than a cardinality constraint.
_VERTICES_A_STEP, _CUTS_A_STEP = 5000, 1000


def search_cuts(graph: Graph, seed: int = 0) -> Task:
    """A tripled digraph is solved as that digraph, which is a third of the size."""
    if too_small(graph):
        return
    disguised, solver = recognise(graph), _SOLVERS[seed % len(_SOLVERS)]
    if cycle := (yield from find_by_cuts(disguised.digraph if disguised else graph, solver, seed)):
        yield Finding.of(disguised.expand(cycle) if disguised else cycle)


def find_by_cuts(graph: Graph, name: str, seed: int) -> Steps[list[int] | None]:
    """A Hamilton cycle, or None if the solver finds that there is none."""
    with Solver(name=name) as solver:
        return (yield from _Search(graph, solver, seed).run())


class _Search:
    def __init__(self, graph: Graph, solver: Any, seed: int) -> None:
        self._graph, self._solver = graph, solver
        self._links = adjacency(graph)
        # Variable k + 1 is row k. Their order is all the randomness that these solvers take.
        self._edges = np.random.default_rng(seed).permutation(graph.edges) if seed else graph.edges
        self._at = [_grouped(self._edges[:, side], graph.order) for side in (0, 1)]
        self._rounds, self._has_short_cuts = 0, False

    def run(self) -> Steps[list[int] | None]:
        yield from self._add_degrees()
        return (yield from find_by_lazy_cuts(self._graph, self._factor, self._add_cuts, Cut.BOTH))

    def _factor(self) -> Steps[Ints | None]:
        """The edges of the next model."""
        found = yield from self._solve(_QUICK_CONFLICTS)
        self._rounds += 1
        if not self._has_short_cuts and (found is None or self._rounds > _EASY_ROUNDS):
            self._has_short_cuts = True
            yield from self._add_short_cuts()
            found = yield from self._solve(_QUICK_CONFLICTS)
        conflicts = _SLICE_CONFLICTS
        while found is None:  # Each call starts the solver's restarts anew, so the calls grow.
            conflicts = min(2 * conflicts, _MOST_CONFLICTS)
            found = yield from self._solve(conflicts)
        return self._edges[np.array(self._solver.get_model(), np.int32) > 0] if found else None

    def _solve(self, conflicts: int) -> Steps[bool | None]:
        """Whether there is a model, or None if that takes more conflicts or time."""
        yield None
        self._solver.conf_budget(conflicts)
        solve = partial(self._solver.solve_limited, expect_interrupt=True)  # That frees the GIL.
        # On a dense graph even a few conflicts can take seconds.
        if conflicts <= _QUICK_CONFLICTS and self._graph.size <= _DENSE * self._graph.order:
            return cast("bool | None", solve())
        found: bool | None = yield from in_background(
            solve, self._solver.interrupt, can_resume=True
        )
        self._solver.clear_interrupt()
        return found

    def _add_cuts(self, cycle_of: Ints) -> Steps[None]:
        self._solver.append_formula(self._cuts(cycle_of))
        yield from ()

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
            elif len(edges) <= _SMALL_DEGREE:
                solver.append_formula([edges[:k] + edges[k + 1 :] for k in range(len(edges))])
            else:
                solver.add_atmost([-edge for edge in edges], len(edges) - 2)
            if len(edges) == wanted + 1:
                solver.add_clause([-edge for edge in edges])
            elif len(edges) > wanted:
                solver.add_atmost(edges, wanted)
            if count % _VERTICES_A_STEP == 0:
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
            if count % _CUTS_A_STEP == 0:
                yield None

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
