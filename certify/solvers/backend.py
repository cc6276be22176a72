"""What the encodings ask of a solver."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wca.graphs.graph import Graph

# The value of each variable; place 0 is unused.
Model = NDArray[np.bool_]


class Backend(Protocol):
    """An incremental solver. Literals are DIMACS integers.

    It starts with the demand for a Hamilton cycle of a graph, whose k-th arc is variable k
    (from 1), or with no demand at all.
    """

    @property
    def conflicts(self) -> int:
        """Those of all its searches so far."""

    def fresh(self, count: int) -> range: ...
    def add(self, clauses: Iterable[list[int]]) -> None: ...
    def exactly_one(self, literals: list[int]) -> None: ...

    def solve(self, assumptions: Sequence[int] = ()) -> Model | None:
        """A model, in which the arcs may still form several cycles."""

    def find_cycle(self, *, merge: bool) -> list[int] | None:
        """A Hamilton cycle. With `merge`, it need not obey the clauses that were added."""


def arcs_in(graph: Graph, model: Model) -> NDArray[np.int32]:
    """The arcs that a model takes."""
    return graph.arcs[model[1 : len(graph.arcs) + 1]]


def arc_variables(graph: Graph, cycle: Sequence[int]) -> list[int]:
    """The variables of the arcs of a cycle of the graph."""
    tails, heads = graph.arcs.astype(np.int64).T
    walk = np.array(cycle, np.int64)
    wanted = walk * graph.order + np.roll(walk, -1)
    return list((np.searchsorted(tails * graph.order + heads, wanted) + 1).tolist())
