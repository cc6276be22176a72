"""Add violated inequalities to an LP until it has no solution. Its duals are then the proof.

PDLP's solutions are spread evenly over the edges. So what they violate is a real bottleneck, and
a few rounds do what would take a simplex method hundreds.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.check.basics import Rejected
from certify.check.counting import check_counting
from certify.engines.counting.flows import light_sets
from certify.runtime.adjacency import Ints, adjacency, work
from certify.runtime.steps import Steps, Task, in_background
from wca.graphs.graph import Graph

Values = NDArray[np.float64]

_ROUNDS, _MOST_EDGES, _VIOLATION = 60, 300_000, 0.01
# Small weights read better, so they are tried first.
_SCALES = (1, 2, 6, 60, 10**4, 10**9)
_PARAMETERS = """num_threads: 1, termination_criteria {
    iteration_limit: 20000,
    simple_optimality_criteria { eps_optimal_absolute: 1e-5, eps_optimal_relative: 1e-5 } }"""


@dataclass(frozen=True)
class _Cut:
    members: Ints
    teeth: Ints  # Rows of two vertices.
    row: int


def search_counting(graph: Graph) -> Task:
    if graph.order < 3 or graph.size > _MOST_EDGES:
        return
    programme = _Programme(graph)
    dice = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        yield None
        if not (solved := (yield from programme.solve())):
            return
        violation, values, duals = solved
        if violation > _VIOLATION and (fields := programme.proof(duals)):
            yield Finding(Verdict.NON_HAMILTONIAN, compose(graph, "counting", **fields))
            return
        if not programme.separate(values, dice):
            return


class _Programme:
    """A variable for each arc or edge. Each row may be missed, and the misses are minimised."""

    def __init__(self, graph: Graph) -> None:
        from ortools.linear_solver.python import model_builder_helper

        self._ortools: Any = model_builder_helper
        self._model = self._ortools.ModelBuilderHelper()
        self._graph, self._plain = graph, Graph(range(graph.order), graph.edges)
        self._links, n, size = adjacency(self._plain), graph.order, graph.size
        # The undirected edge of each variable, and of each arc of the undirected graph.
        keys = self._plain.edges @ [n, 1]
        self._edge, self._arc_edge = (
            np.searchsorted(keys, np.sort(rows) @ [n, 1])
            for rows in (graph.edges, self._plain.arcs)
        )
        self._cuts: dict[tuple[bytes, bytes], _Cut] = {}
        self._model.add_var_array_with_bounds(
            np.zeros(size), np.ones(size), np.zeros(size, bool), ""
        )
        self._degrees = n * (1 + graph.directed)
        for _ in range(self._degrees):
            self._row(2 - graph.directed, 2 - graph.directed)
        for variable, ends in enumerate((graph.edges + np.array([0, n * graph.directed])).tolist()):
            for row in ends:
                self._model.add_term_to_constraint(row, variable, 1)
        order = np.argsort(self._edge)
        for k in np.flatnonzero(np.diff(self._edge[order]) == 0).tolist():  # Not there and back.
            self._terms(self._row(-1, np.inf), order[k : k + 2], -1)

    def _row(self, low: float, high: float) -> int:
        model = self._model
        row: int = model.add_linear_constraint()
        model.set_constraint_lower_bound(row, low)
        model.set_constraint_upper_bound(row, high)
        for sign in (1, -1)[: 1 + (low == high)]:
            miss = model.add_var()
            model.set_var_lower_bound(miss, 0)
            model.set_var_upper_bound(miss, np.inf)
            model.set_var_objective_coefficient(miss, 1)
            model.add_term_to_constraint(row, miss, sign)
        return row

    def _terms(self, row: int, variables: NDArray[np.intp], coefficient: int) -> None:
        for variable in variables.tolist():
            self._model.add_term_to_constraint(row, variable, coefficient)

    def solve(self) -> Steps[tuple[float, Values, Values] | None]:
        """The sum of the misses, each undirected edge's value, and each row's dual."""
        solver = self._ortools.ModelSolverHelper("pdlp")
        solver.set_solver_specific_parameters(_PARAMETERS)
        yield from in_background(partial(solver.solve, self._model), solver.interrupt_solve)
        if not solver.has_solution():
            return None
        values = np.bincount(self._edge, solver.variable_values()[: self._graph.size])
        return solver.objective_value(), values.clip(0, 1), solver.dual_values()

    def separate(self, values: Values, dice: np.random.Generator) -> bool:
        """Add the inequalities that these values violate. Were any new?"""
        known = len(self._cuts)
        for odd in (False, True):
            room = np.minimum(values, 1 - values) if odd else values
            for inside in self._light_sets(room, 2 - odd - _VIOLATION, dice):
                leaving = np.flatnonzero(np.not_equal(*inside[self._plain.edges].T))
                tooth, x = (values[leaving] > 0.5) & odd, values[leaving]
                if odd and len(x) and tooth.sum() % 2 == 0:
                    tooth[np.abs(x - 0.5).argmin()] ^= True
                if np.where(tooth, 1 - x, x).sum() < 2 - odd - _VIOLATION and tooth.any() == odd:
                    self._add(inside, leaving[~tooth], leaving[tooth])
        return len(self._cuts) > known

    def _light_sets(
        self, room: Values, bound: float, dice: np.random.Generator
    ) -> Iterator[NDArray[np.bool_]]:
        n = self._graph.order
        for _ in range(2):  # The set that holds the first vertex is missed.
            spare, order = work(5, n), dice.permutation(n).astype(np.int32)
            light_sets(*self._links, room[self._arc_edge], bound, order, spare)
            for name in np.flatnonzero(np.bincount(spare[0])[1:] > 1).tolist():
                inside = spare[0] == name + 1
                yield inside if 2 * inside.sum() <= n else ~inside

    def _add(
        self, inside: NDArray[np.bool_], others: NDArray[np.intp], teeth: NDArray[np.intp]
    ) -> None:
        if (key := (others.tobytes(), teeth.tobytes())) not in self._cuts:
            row = self._row(1 - len(teeth) if len(teeth) else 2, np.inf)
            for edges, sign in ((others, 1), (teeth, -1)):
                self._terms(row, np.flatnonzero(np.isin(self._edge, edges, kind="table")), sign)
            self._cuts[key] = _Cut(
                np.flatnonzero(inside).astype(np.int32), self._plain.edges[teeth], row
            )

    def proof(self, duals: Values) -> dict[str, Any] | None:
        """The duals as whole numbers, if the checker takes them."""
        for scale in _SCALES:
            weights = np.rint(duals * scale).astype(np.int64).tolist()
            used = (cut for cut in self._cuts.values() if weights[cut.row] > 0)
            cuts = [[weights[cut.row], cut.members.tolist(), cut.teeth.tolist()] for cut in used]
            try:
                check_counting(self._graph, weights[: self._degrees], cuts, lambda: None)
            except Rejected:
                continue
            return {"degrees": weights[: self._degrees], "cuts": cuts}
        return None
