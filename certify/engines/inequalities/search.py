"""Add violated inequalities to an LP until it has no solution. Its duals are then the proof.

PDLP's solutions are spread evenly over the edges. So what they violate is a real bottleneck, and
a few rounds do what would take a simplex method hundreds.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.check.basics import Rejected
from certify.check.counting import check_counting
from certify.engines.inequalities.flows import light_sets
from certify.runtime.background import in_background
from certify.structure.adjacency import adjacency, work
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

Values = NDArray[np.float64]

_ROUNDS = 60
# PDLP tells its work only at the end. Beyond this size that may be long, so it is timed instead.
_MOST_COUNTED_EDGES = 5000
_ROUND_TICKS_AN_EDGE, _ITERATION_TICKS, _TICKS_A_TERM = 15_000, 5000, 15
_VIOLATION = 0.01  # Anything less may be PDLP's rounding.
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


def search_inequalities(graph: Graph) -> Iterator[Finding]:
    if graph.order < 3:
        return
    programme = _Programme(graph)
    rng = np.random.default_rng(0)
    for _ in range(_ROUNDS):
        spend(_ROUND_TICKS_AN_EDGE * graph.size)
        if not (solved := (programme.solve())):
            return
        violation, values, duals = solved
        if violation > _VIOLATION and (fields := programme.proof(duals)):
            yield Finding(Verdict.NON_HAMILTONIAN, compose(graph, "counting", **fields))
            return
        if not programme.separate(values, rng):
            return


class _Programme:
    """A variable for each arc or edge. Each row may be missed, and the misses are minimised."""

    def __init__(self, graph: Graph) -> None:
        from ortools.linear_solver.pywraplp import Solver

        # OR-Tools' other interface, the model builder, cannot interrupt PDLP.
        self._solver: Any = Solver.CreateSolver("PDLP")
        self._solver.SetSolverSpecificParametersAsString(_PARAMETERS)
        self._rows: list[Any] = []
        self._size = 2 * graph.size  # The terms in all rows.
        self._graph, self._plain = graph, Graph(range(graph.order), graph.edges)
        self._links, n, size = adjacency(self._plain), graph.order, graph.size
        # The undirected edge of each variable, and of each arc of the undirected graph.
        keys = self._plain.edges @ [n, 1]
        self._edge, self._arc_edge = (
            np.searchsorted(keys, np.sort(rows) @ [n, 1])
            for rows in (graph.edges, self._plain.arcs)
        )
        self._cuts: dict[tuple[bytes, bytes], _Cut] = {}
        self._variables = [self._solver.NumVar(0, 1, "") for _ in range(size)]
        # A digraph has a row for each vertex's arcs out, and then one for its arcs in.
        self._degrees, degree = (2 * n, 1) if graph.directed else (n, 2)
        for _ in range(self._degrees):
            self._row(degree, degree)
        for variable, ends in enumerate((graph.edges + np.array([0, self._degrees - n])).tolist()):
            for row in ends:
                self._rows[row].SetCoefficient(self._variables[variable], 1)
        order = np.argsort(self._edge)
        for k in np.flatnonzero(np.diff(self._edge[order]) == 0).tolist():  # Not there and back.
            self._terms(self._row(-1, np.inf), order[k : k + 2], -1)

    def _row(self, low: float, high: float) -> int:
        """Add a row, with a variable for each way in which it can be missed. Return its number."""
        row = self._solver.Constraint(low, high)
        for sign in (1, -1) if low == high else (1,):
            miss = self._solver.NumVar(0, np.inf, "")
            self._solver.Objective().SetCoefficient(miss, 1)
            row.SetCoefficient(miss, sign)
        self._rows.append(row)
        return len(self._rows) - 1

    def _terms(self, row: int, variables: NDArray[np.intp], coefficient: int) -> None:
        self._size += len(variables)
        for variable in variables.tolist():
            self._rows[row].SetCoefficient(self._variables[variable], coefficient)

    def solve(self) -> tuple[float, Values, Values] | None:
        """The sum of the misses, each undirected edge's value, and each row's dual."""
        solver = self._solver
        counts_work = self._graph.size <= _MOST_COUNTED_EDGES
        status = in_background(solver.Solve, solver.InterruptSolve, counts_work=counts_work)
        if counts_work:
            spend(solver.iterations() * (_ITERATION_TICKS + _TICKS_A_TERM * self._size))
        if status != solver.OPTIMAL:
            return None
        values = np.bincount(self._edge, [each.solution_value() for each in self._variables])
        duals = np.array([row.dual_value() for row in self._rows])
        return solver.Objective().Value(), values.clip(0, 1), duals

    def separate(self, values: Values, rng: np.random.Generator) -> bool:
        """Add the inequalities that these values violate. Were any new?"""
        known = len(self._cuts)
        for odd in (False, True):
            room = np.minimum(values, 1 - values) if odd else values
            bound = (1 if odd else 2) - _VIOLATION  # Of a blossom, or a subtour inequality.
            for inside in self._light_sets(room, bound, rng):
                leaving = np.flatnonzero(np.not_equal(*inside[self._plain.edges].T))
                tooth, x = (values[leaving] > 0.5) & odd, values[leaving]
                if odd and len(x) and tooth.sum() % 2 == 0:
                    tooth[np.abs(x - 0.5).argmin()] ^= True
                if np.where(tooth, 1 - x, x).sum() < bound and tooth.any() == odd:
                    self._add(inside, leaving[~tooth], leaving[tooth])
        return len(self._cuts) > known

    def _light_sets(
        self, room: Values, bound: float, rng: np.random.Generator
    ) -> Iterator[NDArray[np.bool_]]:
        n = self._graph.order
        for _ in range(2):  # The set that holds the first vertex is missed.
            spare, order = work(5, n), rng.permutation(n).astype(np.int32)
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
