"""Choose the anchor by a look-ahead. The time of a closure depends much on it.

Depth 2 begins with the pairs of the two narrowest columns, one of each orbit, and the time to
refute a case grows steeply with its number of cells. So the look-ahead opens those cases, settles
them, and prefers the anchor whose cases are few and small. `decide` does not look ahead,
since its caller counts the positions in Ẽ from the anchor.
"""

from __future__ import annotations

import logging
import math
from contextlib import suppress

from wca.base.context import Stopped, current
from wca.closure.algorithm import Algorithm
from wca.closure.boolean import BooleanEngine
from wca.closure.closer import one_pair_of_each_orbit
from wca.closure.run import Method, Run
from wca.closure.splits import FEW_CASES, STEEPNESS
from wca.graphs.automorphisms import one_of_each_orbit
from wca.graphs.graph import Graph
from wca.model.exclusion import Anchored, initial_cover

_log = logging.getLogger(__name__)

# With more orbits than this, Algorithm 1 alone picks those that get a closer look.
_MOST_LOOKS = 8


def promising_anchor(graph: Graph) -> Anchored:
    """The anchor that promises the quickest closure, of those that there is time to look at."""
    best, least = Anchored.at(graph, None), math.inf
    if best.n < 2:
        return best
    candidates = [Anchored(graph, vertex) for vertex in one_of_each_orbit(graph)]
    if len(candidates) == 1:
        return best
    with suppress(Stopped):
        if len(candidates) > _MOST_LOOKS:
            candidates.sort(key=_first_glance)
        for anchored in candidates[:_MOST_LOOKS]:
            work = _expected_work(anchored)
            _log.info("the WCA: anchor %s promises %.3g units of work", anchored.label, work)
            if work < least:
                best, least = anchored, work
    return best


def _first_glance(anchored: Anchored) -> float:
    current().check()
    return initial_cover(anchored).counts().q


def _expected_work(anchored: Anchored) -> float:
    """The work of depth 2, in units of one case that has all its cells."""
    current().check()
    cover = initial_cover(anchored)
    cover.symmetry = anchored.symmetry(cover)
    run = Run(cover, Method())
    with BooleanEngine(run) as engine:
        closer = Algorithm(run, engine)
        if not engine.settle(cover):
            return 0.0
        pairs = list(closer.narrow_pairs(cover, FEW_CASES))
        if not pairs:
            # No two columns are narrow, so any anchor with such columns is better.
            return FEW_CASES**2 + cover.counts().p / cover.n**2
        work = 0.0
        for pair in one_pair_of_each_orbit(cover, pairs):
            case = closer.assuming(cover, *pair)
            if engine.settle(case):
                work += (case.counts().p / cover.n**2) ** STEEPNESS
    return work
