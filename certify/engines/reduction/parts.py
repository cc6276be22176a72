"""A graph that steps have shrunk, and the ways to shrink it further."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from certify.check.contraction import Idle, Shrinking
from certify.runtime.adjacency import Ints, adjacency
from certify.runtime.steps import Steps
from wca.graphs.graph import Graph


@dataclass(frozen=True)
class Part:
    """`names` has each vertex's number in the whole graph, and the steps use those numbers."""

    graph: Graph
    names: Ints
    steps: tuple[Ints, ...] = ()

    @classmethod
    def whole(cls, graph: Graph) -> Part:
        return cls(graph, np.arange(graph.order, dtype=np.int32))

    def undirected(self) -> Graph:
        graph = self.graph
        return Graph(range(graph.order), graph.edges) if graph.directed else graph

    def contracted(self, sets: Sequence[Ints]) -> Part:
        leader = np.arange(self.graph.order)
        for members in sets:
            leader[members] = members[0]
        kept = leader == np.arange(len(leader))
        edges = (np.cumsum(kept) - 1)[leader][self.graph.edges]
        steps = (self.names[members] for members in sets if len(members) > 1)
        graph = Graph(range(int(kept.sum())), edges, self.graph.directed)
        return Part(graph, self.names[kept], (*self.steps, *steps))

    def tidied(self) -> Steps[Part]:
        """Without the edges that forced ones rule out, and with forced paths contracted."""
        graph, low = self.graph, 2 - self.graph.directed
        degrees = (np.bincount(ends, minlength=graph.order) for ends in graph.arcs.T)
        if not (pending := np.flatnonzero(np.minimum(*degrees) <= low).tolist()):
            return self
        shrinking, steps, turns = Shrinking(graph), [], 0
        after, before = shrinking.after, shrinking.before
        while pending and len(after) > 3:
            if (v := pending.pop()) not in after or min(len(after[v]), len(before[v])) != low:
                continue
            forced = {w for near in (after[v], before[v]) if len(near) == low for w in near}
            for u in (v,) if graph.directed else (v, *forced):
                touched = {
                    w
                    for x in (forced if u == v and graph.directed else (u,))
                    for w in (x, *after[x], *before[x])
                }
                with suppress(Idle):
                    shrinking.step([u])
                    steps.append([u])
                    pending += touched
            if len(after[v]) == low and (mates := [w for w in after[v] if len(before[w]) == low]):
                shrinking.step(pair := [v, mates[0]])
                steps.append(pair)
                pending += (v, *after[v], *before[v])
            if (turns := turns + 1) % 1000 == 0:
                yield None
        if not steps:
            return self
        named = (self.names[step] for step in steps)
        return Part(
            shrinking.remainder().unlabelled(), self.names[list(after)], (*self.steps, *named)
        )

    def blocks(self) -> list[Ints]:
        """Disjoint sets of r - 1 twins, and then their r neighbours, for r from 3."""
        starts, heads = adjacency(self.undirected())
        twins = defaultdict[bytes, list[int]](list)
        for v in range(self.graph.order):
            twins[heads[starts[v] : starts[v + 1]].tobytes()].append(v)
        used, sets, left = np.zeros(self.graph.order, bool), [], self.graph.order
        for key, alike in twins.items():
            members = np.concatenate([alike, np.frombuffer(key, np.int32)]).astype(np.int32)
            if 5 <= len(members) == 2 * len(alike) + 1 <= left - 2 and not used[members].any():
                used[members], left = True, left - len(members) + 1
                sets.append(members)
        return sets
