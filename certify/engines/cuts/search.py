"""The encoding and its search. These solvers release the GIL, so several share a process."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Solver

from certify.answers.findings import Finding
from certify.check.graph import too_small
from certify.engines.cuts.short import short_cycles
from certify.runtime.background import in_background
from certify.solvers.lazy import Cut, find_by_lazy_cuts
from certify.structure.adjacency import adjacency, work
from certify.structure.digraphs import recognise
from wca.base.context import Context, Stopped, spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

_SOLVERS = ("gluecard4", "minicard")
_LONGEST_SHORT, _MOST_SHORT = 10, 20_000  # Cycles that are cut in advance: length and number.
_EASY_ROUNDS = 10  # A search that ends within so many quick rounds needs no cuts in advance.
_QUICK_CONFLICTS, _MOST_CONFLICTS = 300, 1 << 30
# A call of the solver gets so many ticks, and this part of all that it has had.
_LEAST_SLICE_TICKS, _SLICE_GROWTH = 50_000_000, 0.5
_VERTEX_TICKS, _CUT_TICKS = 8000, 20_000
# A propagation costs more in a larger graph, which fits the processor's cache less well.
_PROPAGATION_TICKS, _VERTICES_A_TICK, _MOST_TICKS = 80, 5, 300
_DENSE = 8  # Edges a vertex.
_SMALL_DEGREE = 4  # Up to this, plain clauses are better than a cardinality constraint.
_VERTICES_A_STEP, _CUTS_A_STEP = 5000, 1000


def search_cuts(graph: Graph, seed: int = 0) -> Iterator[Finding]:
    """A tripled digraph is solved as that digraph, which is a third of the size."""
    if too_small(graph):
        return
    # On a dense graph Gluecard may take seconds to stop, so there it does not come first.
    disguised, solver = recognise(graph), _SOLVERS[(seed + _is_dense(graph)) % len(_SOLVERS)]
    cycle = find_by_cuts(disguised.digraph if disguised else graph, solver, seed)
    yield Finding.of(disguised.expand(cycle) if disguised and cycle else cycle)


def _is_dense(graph: Graph) -> bool:
    return graph.size > _DENSE * graph.order


def find_by_cuts(graph: Graph, name: str, seed: int) -> list[int] | None:
    """A Hamilton cycle, or None if the solver finds that there is none."""
    with Solver(name=name) as solver:
        return _Search(graph, solver, seed).run()


class _Search:
    def __init__(self, graph: Graph, solver: Any, seed: int) -> None:
        self._graph, self._solver = graph, solver
        self._links = adjacency(graph)
        # Variable k + 1 is row k. Their order is all the randomness that these solvers take.
        self._edges = np.random.default_rng(seed).permutation(graph.edges) if seed else graph.edges
        self._at = [_grouped(self._edges[:, side], graph.order) for side in (0, 1)]
        self._solving_ticks = 0
        self._rounds, self._has_short_cuts = 0, False

    def run(self) -> list[int] | None:
        self._add_degrees()
        return find_by_lazy_cuts(self._graph, self._factor, self._add_cuts, Cut.BOTH)

    def _factor(self) -> Ints | None:
        """The edges of the next model."""
        found = self._solve(_QUICK_CONFLICTS)
        self._rounds += 1
        if not self._has_short_cuts and (found is None or self._rounds > _EASY_ROUNDS):
            self._has_short_cuts = True
            self._add_short_cuts()
            found = self._solve(_QUICK_CONFLICTS)
        while found is None:
            found = self._solve(_MOST_CONFLICTS)
        return self._edges[np.array(self._solver.get_model(), np.int32) > 0] if found else None

    def _solve(self, conflicts: int) -> bool | None:
        """Whether there is a model, or None if that takes more conflicts, or a whole slice."""
        self._solver.conf_budget(conflicts)
        # Each call starts the solver's restarts anew, so the slices grow.
        work = Context(ticks=_LEAST_SLICE_TICKS + _SLICE_GROWTH * self._solving_ticks)
        if _is_dense(self._graph):
            found = self._solve_by_the_clock(work)
        else:
            found = self._solve_by_propagations(work, is_brief=conflicts <= _QUICK_CONFLICTS)
        self._solving_ticks += work.ticks
        spend(0)
        return found

    def _solve_by_propagations(self, work: Context, *, is_brief: bool) -> bool | None:
        solver, each = self._solver, min(self._graph.order / _VERTICES_A_TICK, _MOST_TICKS)
        each += _PROPAGATION_TICKS
        before = solver.accum_stats()["propagations"]
        solver.prop_budget(int(work.most_ticks / each))
        if is_brief:
            found = self._call()
        else:
            found = in_background(self._call, solver.interrupt, counts_work=True)
        work.count(each * (solver.accum_stats()["propagations"] - before))
        return found

    def _solve_by_the_clock(self, work: Context) -> bool | None:
        """On a dense graph even a few conflicts can take seconds, and no count tells of that."""
        with suppress(Stopped), work:
            return in_background(self._call, self._solver.interrupt, counts_work=False)
        self._solver.clear_interrupt()
        return None

    def _call(self) -> bool | None:
        found: bool | None = self._solver.solve_limited(expect_interrupt=True)  # It frees the GIL.
        return found

    def _add_cuts(self, cycle_of: Ints) -> None:
        self._solver.append_formula(self._cuts(cycle_of))

    def _add_degrees(self) -> None:
        solver = self._solver
        if self._graph.directed:
            groups, wanted = [*self._at[0], *self._at[1]], 1
        else:
            groups, wanted = [a + b for a, b in zip(*self._at, strict=True)], 2
        for count, edges in enumerate(groups, 1):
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
                spend(_VERTICES_A_STEP * _VERTEX_TICKS)

    def _add_short_cuts(self) -> None:
        """Cut the short cycles beforehand. The solver would meet them one model at a time."""
        graph, ends = self._graph, self._edges.tolist()
        found = work(_MOST_SHORT, _LONGEST_SHORT + 1)
        count = short_cycles(
            *self._links, graph.directed, found, work(3, graph.order + _LONGEST_SHORT)
        )
        sets = {frozenset(row[1 : 1 + row[0]]) for row in found[:count].tolist()}
        for count, inside in enumerate((each for each in sets if len(each) < graph.order), 1):
            sides = [
                [k for u in inside for k in at[u] if ends[k - 1][1 - side] not in inside]
                for side, at in enumerate(self._at)
            ]
            self._solver.append_formula(sides if graph.directed else [sides[0] + sides[1]])
            if count % _CUTS_A_STEP == 0:
                spend(_CUTS_A_STEP * _CUT_TICKS)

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
