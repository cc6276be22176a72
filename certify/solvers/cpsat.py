"""OR-Tools' CP-SAT, with its circuit constraint. Its "no" comes with no proof."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, Self

import numpy as np
from ortools.sat.python import cp_model

from certify.check.graph import too_small
from certify.runtime.background import in_background
from certify.solvers.backend import Model, arcs_in
from certify.structure.factors import edges_to_cycle
from wca.base.context import current, spend
from wca.graphs.graph import Graph

_SLICE_CLAUSES = 2000
_LINE_TICKS = 5000  # For one constraint.


def solve_model(model: Any, solver: Any = None) -> list[int] | None:
    """The values of a solution, or None if there is none. A given `solver` keeps the statistics."""
    solver = solver or cp_model.CpSolver()
    solver.parameters.num_workers = current().cores
    solver.parameters.catch_sigint_signal = False
    status = in_background(partial(solver.solve, model), solver.stop_search, counts_work=False)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError(f"CP-SAT gave up: {solver.status_name(status)}")
    return list(solver.response_proto.solution)


class CpSat:
    """See `Backend`. It writes the model's proto directly, which is many times faster."""

    def __init__(self) -> None:
        self.model: Any = cp_model.CpModel()
        self.conflicts = 0

    def start(self, graph: Graph | None) -> Self:
        current().check()
        self._graph = graph
        if graph is None:
            return self
        arcs = self.fresh(len(graph.arcs))
        tails, heads = graph.arcs.T
        # The circuit constraint overlooks a vertex without arcs, and takes K2 for a cycle.
        stranded = min(len(np.unique(tails)), len(np.unique(heads))) < graph.order
        if stranded or too_small(graph):
            self.add([[]])
        else:
            circuit = self.model.proto.constraints.add().circuit
            circuit.tails.extend(tails.tolist())
            circuit.heads.extend(heads.tolist())
            circuit.literals.extend(native(arcs))
        return self

    def fresh(self, count: int) -> range:
        variables = self.model.proto.variables
        for _ in range(count):
            variables.add().domain.extend([0, 1])
        return range(len(variables) - count + 1, len(variables) + 1)

    def add(self, clauses: Iterable[list[int]]) -> None:
        for count, clause in enumerate(clauses, 1):
            self.model.proto.constraints.add().bool_or.literals.extend(native(clause))
            if count % _SLICE_CLAUSES == 0:
                spend(_SLICE_CLAUSES * _LINE_TICKS)

    def exactly_one(self, literals: list[int]) -> None:
        self.model.proto.constraints.add().exactly_one.literals.extend(native(literals))
        spend(_LINE_TICKS)

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        model = self.model
        if assumptions:  # As facts, so that presolve can use them.
            model = model.clone()
            model.proto.constraints.add().bool_and.literals.extend(native(assumptions))
        solver = cp_model.CpSolver()
        values = solve_model(model, solver)
        self.conflicts += solver.num_conflicts
        return None if values is None else np.array([0, *values], bool)

    def find_cycle(self, *, merge: bool) -> list[int] | None:
        assert self._graph is not None
        model = self.solve()
        return None if model is None else edges_to_cycle(arcs_in(self._graph, model), directed=True)


def native(literals: Iterable[int]) -> list[int]:
    """CP-SAT counts variables from 0, and writes "not k" as -k - 1."""
    return [k - 1 if k > 0 else k for k in literals]
