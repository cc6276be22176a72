"""PySAT's CaDiCaL, with the cuts against subcycles added as they are needed.

After Ohashi, Soh et al. (SAT 2025); the parity bits follow Heule's Chinese remainder encoding.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, Self

import numpy as np
from pysat.solvers import Cadical195

from certify.check.formula import Formula
from certify.solvers.backend import Model, arcs_in
from certify.solvers.lazy import Cut, find_by_lazy_cuts
from certify.structure.connectivity import grouped
from wca.base.context import spend
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

# CaDiCaL cannot be interrupted and holds the GIL, so it works in slices.
_SLICE_CONFLICTS = 2000
_SLICE_CLAUSES = 5000
_CLAUSE_TICKS, _CALL_TICKS, _PROPAGATION_TICKS, _CONFLICT_TICKS = 3000, 20_000, 180, 10_000


def load(solver: Any, clauses: Iterable[list[int]]) -> None:
    count = 0
    for count, clause in enumerate(clauses, 1):
        solver.add_clause(clause)
        if count % _SLICE_CLAUSES == 0:
            spend(_SLICE_CLAUSES * _CLAUSE_TICKS)
    spend(count % _SLICE_CLAUSES * _CLAUSE_TICKS)


def solve_in_slices(solver: Any, assumptions: Sequence[int] = ()) -> bool:
    answer = None
    while answer is None:
        before = ticks_of(solver)
        solver.conf_budget(_SLICE_CONFLICTS)
        answer = solver.solve_limited(assumptions)
        spend(ticks_of(solver) - before + _CALL_TICKS)
    return bool(answer)


def ticks_of(solver: Any) -> int:
    """The work that one of PySAT's solvers has done so far."""
    counts = solver.accum_stats()
    return int(_PROPAGATION_TICKS * counts["propagations"] + _CONFLICT_TICKS * counts["conflicts"])


class Cadical:
    """See `Backend`. `cuts` holds the vertex sets that were cut, and `extra` other clauses."""

    def __init__(self) -> None:
        self._solver = Cadical195()
        self.cuts: list[list[int]] = []
        self.extra: list[list[int]] = []

    def start(self, graph: Graph | None) -> Self:
        self._graph = graph or Graph((), np.zeros(0, np.int32))
        self.formula = Formula(self._graph, parity=self._graph.order % 2 == 0)
        if graph:
            load(self._solver, self.formula.base())
        return self

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def fresh(self, count: int) -> range:
        return self.formula.fresh(count)

    def add(self, clauses: Iterable[list[int]]) -> None:
        load(self._solver, map(self._keep, clauses))

    def exactly_one(self, literals: list[int]) -> None:
        self.add(self.formula.exactly_one(literals))

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        if not (solve_in_slices(self._solver, assumptions)):
            return None
        values = np.array(self._solver.get_model(), np.int32) > 0
        model = np.zeros(self.formula.variables + 1, bool)
        model[1 : len(values) + 1] = values
        return model

    def find_cycle(self, *, merge: bool) -> list[int] | None:
        def next_factor() -> Ints | None:
            model = self.solve()
            return None if model is None else arcs_in(self._graph, model)

        cut = Cut.MERGED if merge else Cut.GIVEN
        return find_by_lazy_cuts(self._graph, next_factor, self._add_cuts, cut)

    def _add_cuts(self, cycle_of: Ints) -> None:
        cycles = grouped(cycle_of)
        if len(cycles) == 2:  # Both sides give the same two clauses.
            cycles = [min(cycles, key=len)]
        for members in cycles:
            self.cuts.append(members.tolist())
            load(self._solver, self.formula.cut(self.cuts[-1]))

    def clauses(self) -> Iterator[list[int]]:
        """All that the solver was given, in the order of a certificate."""
        formula = Formula(self._graph, self.formula.parity)
        return chain(formula.base(), chain.from_iterable(map(formula.cut, self.cuts)), self.extra)

    def _keep(self, clause: list[int]) -> list[int]:
        self.extra.append(clause)
        return clause
