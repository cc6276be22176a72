"""Load every prover's kernels, so that compilation happens once and off everyone's clock."""

from __future__ import annotations

import functools

from certify.findings import Task
from certify.provers.elimination import search_elimination
from certify.provers.obstruction import search_obstruction
from certify.solvers.search import search_graph
from wca.graph import Graph


def warm_up() -> Task:
    _load()
    yield


@functools.cache
def _load() -> None:
    square = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])
    for task in (
        search_obstruction(square),
        search_elimination(square),
        search_graph("pysat", square, 1, None),
    ):
        for _ in task:
            pass
