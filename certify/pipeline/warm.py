"""Have the kernels compiled before any engine starts, so that none waits for another."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from certify.engines.cuts.short import short_cycles
from certify.engines.elimination.eliminate import eliminate
from certify.engines.obstruction.connectivity import match_successors
from certify.engines.table import ENGINES
from certify.runtime.checking import compile_checker
from certify.runtime.race import Race, Runner
from certify.runtime.steps import Task, finish
from certify.structure.adjacency import adjacency, work
from certify.structure.connectivity import components
from wca.closure.close import close
from wca.closure.kernels.sweep import sweep
from wca.closure.kernels.walk import walk
from wca.closure.proof.justify import justify
from wca.closure.proof.log import Log
from wca.closure.proof.steps import steps_of
from wca.graphs.families import petersen
from wca.graphs.graph import Graph
from wca.jit import cache
from wca.jit.kernel import is_compiled
from wca.model.exclusion import Anchored, initial_cover

_RING = [(0, 1), (1, 2), (2, 3), (3, 0)]
_SQUARE = Graph.from_edges(_RING)


def engines_are_compiled() -> bool:
    """Judged by a few of their kernels, among them the last that `compile_engines` reaches."""
    return all(map(is_compiled, (match_successors, eliminate, short_cycles)))


def closure_is_compiled() -> bool:
    return is_compiled(sweep) and is_compiled(walk)


def missing(*, with_wca: bool) -> list[Callable[[], Task]]:
    """The tasks that compile what the cache lacks."""
    tasks: list[Callable[[], Task]] = []
    if with_wca and not closure_is_compiled():
        tasks.append(compile_closure)
    if not engines_are_compiled():
        tasks.append(compile_engines)
    if with_wca and not is_compiled(justify):
        tasks.append(compile_replay)
    return tasks


def start(tasks: list[Callable[[], Task]], race: Race) -> list[Runner]:
    """numba compiles one function at a time in a process, so other processes take a share."""
    can_share = race.cores.count > 1 and cache.is_writable()
    first, *others = tasks
    return [
        race.start(first, math.inf),
        *(race.start(t, 0 if can_share else math.inf) for t in others),
    ]


def compile_engines() -> Task:
    """Call each engine's kernels once."""
    from certify.engines.counting.flows import light_sets
    from certify.engines.cuts.search import find_by_cuts
    from certify.engines.patching.search import search_patching
    from certify.engines.reduction.edge_cuts import three_edge_sides
    from certify.engines.reduction.forcing import force_edges
    from certify.engines.reduction.parts import Part
    from certify.engines.reduction.vertex_cuts import two_cut_sides

    for engine in ENGINES:
        if engine.quick is not None:
            finish(engine.run(_SQUARE))
    for directed in (False, True):
        force_edges(Part.whole(Graph.from_edges(_RING, directed=directed)))
    finish(search_patching(petersen(5, 2)))
    components(_SQUARE.order, _SQUARE.edges)
    finish(two_cut_sides(_SQUARE, work(1, 1)[0]))
    finish(three_edge_sides(petersen(5, 2)))
    light_sets(*adjacency(_SQUARE), np.ones(8), 1.0, work(1, 4)[0], work(5, 4))
    compile_checker()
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
