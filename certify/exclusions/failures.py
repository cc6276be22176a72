"""The WCA on a graph that is known to have no Hamilton cycle: does it close, or fail?"""

from __future__ import annotations

from certify.runtime.race import EngineError
from wca.base.context import Stopped
from wca.closure.job import Job
from wca.closure.run import Method
from wca.graphs.automorphisms import one_of_each_orbit
from wca.graphs.graph import Graph
from wca.model.exclusion import Anchored, initial_cover


def closes(anchored: Anchored, depth: int, order: int = 2, engine: str = "boolean") -> bool:
    """Whether the WCA refutes the graph from this anchor. It raises `Stopped` if time runs out."""
    cover = initial_cover(anchored)
    cover.symmetry = anchored.symmetry(cover)
    job = Job(cover, Method(depth=depth, order=order, engine=engine, witnesses=False))
    job.work()
    if job.run.permutation:
        raise EngineError("the WCA finds a cycle in a graph that has none")
    if not job.complete:
        raise Stopped
    return cover.is_empty()


def is_left_open(graph: Graph, depth: int, *, every_anchor: bool) -> bool:
    """Whether the WCA fails from the last vertex, and if `every_anchor` from all the others."""
    last = Anchored.at(graph, None)
    if closes(last, depth):
        return False
    others = [v for v in one_of_each_orbit(graph) if v != last.anchor] if every_anchor else []
    return not any(closes(Anchored(graph, v), depth) for v in others)
