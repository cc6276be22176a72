"""Karp's way to turn a digraph into a graph with the same Hamilton cycles, and the way back.

Vertex v becomes the path 3v, 3v + 1, 3v + 2. Arcs enter at its start and leave at its end. A cycle
must pass through the middle vertex, so it cannot go against an arc.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from certify.structure.adjacency import adjacency, degrees
from certify.structure.connectivity import components
from wca.graphs.graph import Graph
from wca.jit.arrays import Ints


def tripled_edges(digraph: Graph) -> Ints:
    middle = 3 * np.arange(digraph.order, dtype=np.int32)[:, None] + 1
    arcs = 3 * digraph.edges + np.array([2, 0], np.int32)
    return np.concatenate(
        [arcs, middle + np.array([-1, 0], np.int32), middle + np.array([0, 1], np.int32)]
    )


def tripled(digraph: Graph) -> Graph:
    return Graph(range(3 * digraph.order), tripled_edges(digraph))


def undirected_form(graph: Graph) -> Graph:
    """A graph as it is, and a digraph tripled."""
    return tripled(graph) if graph.directed else graph


def untripled(cycle: Sequence[int] | Ints) -> list[int]:
    """The digraph's cycle, from a cycle of its tripled graph in either direction."""
    walk = np.asarray(cycle)
    is_forward = walk[np.argmax(walk == 1) - 1] == 0
    middles = walk[walk % 3 == 1] // 3
    return list((middles if is_forward else middles[::-1]).tolist())


@dataclass(frozen=True)
class Disguised:
    """A graph that is a tripled digraph. `paths` has the three vertices for each of its own."""

    digraph: Graph
    paths: Ints

    def expand(self, cycle: list[int]) -> list[int]:
        return list(self.paths[cycle].ravel().tolist())


def recognise(graph: Graph) -> Disguised | None:
    """The digraph that a connected graph is the tripled form of, under any numbering."""
    middles = np.flatnonzero(degrees(graph) == 2).astype(np.int32)
    if graph.directed or 3 * len(middles) != graph.order or len(middles) < 2:
        return None
    (starts, heads), n = adjacency(graph), graph.order
    ends = heads[starts[middles, None] + np.arange(2)]
    if len(np.union1d(ends, middles)) < n:
        return None
    # Every other edge, and each path, must join an entry to an exit. So colour the ends: with a
    # copy v + n of each vertex in the other colour, no v may share a component with its copy.
    arcs = graph.edges[~np.isin(graph.edges, middles).any(axis=1)]
    opposite = np.concatenate([arcs, ends])
    leader = components(
        2 * n,
        np.concatenate(
            [opposite + np.array([0, n], np.int32), opposite + np.array([n, 0], np.int32)]
        ),
    )
    if (leader[:n] == leader[n:]).any():
        return None
    is_exit = leader[:n] < leader[n:]
    ends = np.where(is_exit[ends[:, :1]], ends[:, ::-1], ends)
    owner = np.zeros(n, np.int32)
    owner[ends] = np.arange(len(middles))[:, None]
    arcs = np.where(is_exit[arcs[:, :1]], arcs, arcs[:, ::-1])
    paths = np.stack([ends[:, 0], middles, ends[:, 1]], axis=1)
    return Disguised(Graph(range(len(middles)), owner[arcs], True), paths)
