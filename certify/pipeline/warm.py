"""Have the kernels compiled and loaded before any engine starts, so that none waits for another."""

from __future__ import annotations

import functools

import numpy as np

from certify.engines.elimination.eliminate import eliminate
from certify.engines.elimination.search import search_elimination
from certify.engines.obstruction.connectivity import cut_vertex
from certify.engines.obstruction.search import search_obstruction
from certify.engines.pieces.cuts import find_by_cuts
from certify.engines.pieces.short import short_cycles
from certify.engines.rotations.rotate import rotate
from certify.engines.rotations.search import search_rotations
from certify.engines.sat import search_graph
from certify.runtime.adjacency import adjacency, work
from certify.runtime.steps import Task, finish
from wca.base.jit import is_compiled
from wca.closure.close import close
from wca.closure.kernels.sweep import sweep
from wca.closure.kernels.walk import walk
from wca.closure.proof.justify import justify
from wca.closure.proof.log import Log
from wca.closure.proof.steps import steps_of
from wca.graphs.families import petersen
from wca.graphs.graph import Graph
from wca.model.exclusion import Anchored, initial_cover

_SQUARE = Graph.from_edges([(0, 1), (1, 2), (2, 3), (3, 0)])


def provers_are_compiled() -> bool:
    """Judged by a few of their kernels, among them the last that `compile_provers` reaches."""
    return _is_loaded() or all(map(is_compiled, (cut_vertex, eliminate, rotate, short_cycles)))


def closure_is_compiled() -> bool:
    return is_compiled(sweep) and is_compiled(walk)


def replay_is_compiled() -> bool:
    return is_compiled(justify)


def compile_provers() -> Task:
    """Call each prover's kernels once."""
    from certify.engines.backtrack.search import search_tree
    from certify.engines.contraction.cuts import lumps, three_edge_sides
    from certify.engines.counting.flows import light_sets

    load_provers()
    finish(search_rotations(_SQUARE))
    finish(search_tree(_SQUARE))
    finish(lumps(_SQUARE))
    finish(three_edge_sides(petersen(5, 2)))
    light_sets(*adjacency(_SQUARE), np.ones(8), 1.0, work(1, 4)[0], work(5, 4))
    finish(find_by_cuts(petersen(17, 2), "minicard", 0))
    yield None


def compile_closure() -> Task:
    """Close a graph that is large enough to need each of the WCA's kernels."""
    close(petersen(13, 1), jobs=1)
    yield None


def compile_replay() -> Task:
    """Write the steps of an empty log, which needs none of the WCA's own kernels."""
    anchored = Anchored(_SQUARE, 0)
    yield from (None for _ in steps_of(anchored, Log(initial_cover(anchored)), closed=True))


@functools.cache
def load_provers() -> None:
    """Load the kernels that nearly every graph needs. The others load quickly when called."""
    finish(search_obstruction(_SQUARE))
    finish(search_elimination(_SQUARE))
    finish(search_graph("pysat", _SQUARE, 1, None))


def _is_loaded() -> bool:
    return load_provers.cache_info().currsize > 0
