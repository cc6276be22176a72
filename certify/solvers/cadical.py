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
from certify.runtime.adjacency import adjacency, work
from certify.runtime.steps import Steps
from certify.solvers.backend import Model, follow, successors
from certify.solvers.merge import merge_cycles
from wca.graphs.graph import Graph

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
            self._adjacency = adjacency(graph)
            yield from load(self._solver, self.formula.base())
        return self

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

    def find_cycle(
        self, assumptions: Sequence[int] = (), *, merge: bool
    ) -> Steps[list[int] | None]:
        graph = self._graph
        spare = work(3, graph.order)
        mode = 0 if not merge else 1 if graph.directed else 2
        while (model := (yield from self.solve(assumptions))) is not None:
            after = successors(graph, model)
            count = merge_cycles(*self._adjacency, after, spare, mode)
            if count == 1:
                return follow(after.tolist())
            by_cycle = np.argsort(spare[0], kind="stable")
            parts = np.split(by_cycle, np.flatnonzero(np.diff(spare[0][by_cycle])) + 1)
            if count == 2:  # Both sides give the same two clauses.
                parts = [min(parts, key=len)]
            for part in parts:
                self.cuts.append(part.tolist())
                yield from load(self._solver, self.formula.cut(self.cuts[-1]))
        return None

    def clauses(self) -> Iterator[list[int]]:
        """All that the solver was given, in the order of a certificate."""
        formula = Formula(self._graph, self.formula.parity)
        return chain(formula.base(), chain.from_iterable(map(formula.cut, self.cuts)), self.extra)

    def _keep(self, clause: list[int]) -> list[int]:
        self.extra.append(clause)
        return clause
