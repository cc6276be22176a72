"""Rotations as an engine. It proves nothing when it fails."""

from functools import partial

from certify.answers.findings import Finding
from certify.check.basics import too_small
from certify.engines.rotations.rotate import rotate
from certify.runtime.adjacency import adjacency, work
from certify.runtime.steps import Task, with_flag
from wca.graphs.graph import Graph

# Rotations without growth, for each vertex; and restarts.
_PATIENCE, _RESTARTS = 12, 2


def search_rotations(graph: Graph) -> Task:
    for found in by_rotations(graph):
        yield found and Finding.of(found)


def by_rotations(graph: Graph) -> Task:
    if graph.directed or too_small(graph):
        return
    links, spare = adjacency(graph), work(3, graph.order)
    for seed in range(1, 1 + _RESTARTS):
        attempt = partial(rotate, *links, spare, seed, _PATIENCE * graph.order)
        if (yield from with_flag(attempt, brief=graph.order < 300)):
            yield spare[0].tolist()
            return
