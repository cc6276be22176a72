"""Load every prover's kernels, so that compilation happens once and off everyone's clock."""

from __future__ import annotations

import functools

import numpy as np

from certify.engines.elimination.search import search_elimination
from certify.engines.obstruction.search import search_obstruction
from certify.engines.pieces.cuts import find_by_cuts
from certify.engines.rotations.search import search_rotations
from certify.engines.sat import search_graph
from certify.runtime.adjacency import adjacency, work
from certify.runtime.steps import Task, finish
from wca.base.jit import cold
from wca.graphs.families import petersen
from wca.graphs.graph import Graph


def warm_up() -> Task:
    _load()
    yield None


def is_warm() -> bool:
    return _load.cache_info().currsize > 0


@functools.cache
def _load() -> None:
    square = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])
    for task in (
        search_obstruction(square),
        search_elimination(square),
        search_graph("pysat", square, 1, None),
    ):
        finish(task)
    if cold.is_set():  # These load quickly when needed, but must not be compiled then.
        from certify.engines.backtrack.search import search_tree
        from certify.engines.contraction.cuts import lumps, three_edge_sides
        from certify.engines.counting.flows import light_sets

        finish(search_rotations(square))
        finish(search_tree(square))
        finish(lumps(square))
        finish(three_edge_sides(petersen(5, 2)))
        light_sets(*adjacency(square), np.ones(8), 1.0, work(1, 4)[0], work(5, 4))
        finish(find_by_cuts(petersen(17, 2), "minicard", 0))
