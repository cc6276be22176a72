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
from certify.runtime.steps import Steps
from certify.solvers.backend import Model, arcs_in
from certify.solvers.lazy import Cut, find_by_lazy_cuts
from certify.structure.connectivity import grouped
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints

# CaDiCaL cannot be interrupted and holds the GIL, so it works in slices.
_SLICE_CONFLICTS = 2000
_SLICE_CLAUSES = 5000


def load(solver: Any, clauses: Iterable[list[int]]) -> Steps[None]:
    for count, clause in enumerate(clauses, 1):
        solver.add_clause(clause)
        if count % _SLICE_CLAUSES == 0:
            yield None


def solve_in_slices(solver: Any, assumptions: Sequence[int] = ()) -> Steps[bool]:
    while True:
        yield None
        solver.conf_budget(_SLICE_CONFLICTS)
        if (answer := solver.solve_limited(assumptions)) is not None:
            return bool(answer)


class Cadical:
    """See `Backend`. `cuts` holds the vertex sets that were cut, and `extra` other clauses."""

    def __init__(self) -> None:
        self._solver = Cadical195()
        self.cuts: list[list[int]] = []
        self.extra: list[list[int]] = []

    def start(self, graph: Graph | None) -> Steps[Self]:
        self._graph = graph or Graph((), np.zeros(0, np.int32))
        self.formula = Formula(self._graph, parity=self._graph.order % 2 == 0)
        if graph:
            yield from load(self._solver, self.formula.base())
        return self

    @property
    def conflicts(self) -> int:
        return int(self._solver.accum_stats()["conflicts"])

    def fresh(self, count: int) -> range:
        return self.formula.fresh(count)

    def add(self, clauses: Iterable[list[int]]) -> Steps[None]:
        yield from load(self._solver, map(self._keep, clauses))

    def exactly_one(self, literals: list[int]) -> Steps[None]:
        yield from self.add(self.formula.exactly_one(literals))

    def solve(self, assumptions: Sequence[int] = ()) -> Steps[Model | None]:
        if not (yield from solve_in_slices(self._solver, assumptions)):
            return None
        values = np.array(self._solver.get_model(), np.int32) > 0
        model = np.zeros(self.formula.variables + 1, bool)
        model[1 : len(values) + 1] = values
        return model

    def find_cycle(self, *, merge: bool) -> Steps[list[int] | None]:
        def next_factor() -> Steps[Ints | None]:
            model = yield from self.solve()
            return None if model is None else arcs_in(self._graph, model)

        cut = Cut.MERGED if merge else Cut.GIVEN
        return (yield from find_by_lazy_cuts(self._graph, next_factor, self._add_cuts, cut))

    def _add_cuts(self, cycle_of: Ints) -> Steps[None]:
        cycles = grouped(cycle_of)
        if len(cycles) == 2:  # Both sides give the same two clauses.
            cycles = [min(cycles, key=len)]
        for members in cycles:
            self.cuts.append(members.tolist())
            yield from load(self._solver, self.formula.cut(self.cuts[-1]))

    def clauses(self) -> Iterator[list[int]]:
        """All that the solver was given, in the order of a certificate."""
        formula = Formula(self._graph, self.formula.parity)
        return chain(formula.base(), chain.from_iterable(map(formula.cut, self.cuts)), self.extra)

    def _keep(self, clause: list[int]) -> list[int]:
        self.extra.append(clause)
        return clause
