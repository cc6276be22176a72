"""Load every prover's kernels, so that compilation happens once and off everyone's clock."""

from __future__ import annotations

import functools

from certify.findings import Task
from certify.solvers.search import search_graph
from wca.graph import Graph


def warm_up() -> Task:
    _load()
    yield


@functools.cache
def _load() -> None:
    square = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])
    list(search_graph("pysat", square, 1, None))
