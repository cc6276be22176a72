"""What a picture of an answer has to show, before anything has a place."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from wca.base.words import short
from wca.graphs.graph import Graph

_NAMED_VERTICES = re.compile(r"(the \d+ vertices) \{.*\}")


@dataclass(frozen=True)
class Marks:
    """The exceptions of a family: vertices, edges of the graph, and any other pairs."""

    meaning: str = "the exceptions"
    vertices: set[int] = field(default_factory=set)
    edges: set[tuple[int, int]] = field(default_factory=set)
    pairs: set[tuple[int, int]] = field(default_factory=set)

    def in_words(self) -> str:
        """Nothing if there are none."""
        kinds = {
            "red squares": self.vertices,
            "thick red edges": self.edges,
            "dashed lines": self.pairs,
        }
        return " and ".join(words for words, marked in kinds.items() if marked)


@dataclass(frozen=True, kw_only=True)
class Scene:
    """Vertices are numbers. `removed` is an obstruction, and `sets` those of another proof.

    `deleted` are the vertices that the question does without.
    """

    graph: Graph
    headline: str
    reason: str
    walk: Sequence[int] = ()
    is_closed: bool = False
    removed: Sequence[int] | None = None
    forbidden: Collection[tuple[int, int]] = ()
    sets: Sequence[Sequence[int]] = ()
    deleted: Collection[int] = ()
    exceptions: Marks = field(default_factory=Marks)

    def steps(self) -> set[tuple[int, int]]:
        """The edges of the cycle or path, as the graph lists them."""
        walk = [*self.walk, *self.walk[:1]] if self.is_closed else self.walk
        return {(u, v) if self.graph.directed or u < v else (v, u) for u, v in pairwise(walk)}

    def groups(self) -> list[list[int]]:
        """What an obstruction leaves; or else the sets, each vertex in the smallest that has it."""
        if self.removed is not None:
            import networkx as nx

            rest = nx.empty_graph(self.graph.order)
            rest.add_edges_from(self.graph.edges.tolist())
            rest.remove_edges_from(self.forbidden)
            rest.remove_nodes_from([*self.removed, *self.deleted])
            return list(map(list, nx.connected_components(rest)))
        sets = sorted(self.sets, key=len, reverse=True)
        owner = {v: k for k, members in enumerate(sets) for v in members}
        return [[v for v in members if owner.get(v) == k] for k, members in enumerate(sets)]

    def caption(self) -> str:
        return f"{self._legend()}; grey is deleted" if self.deleted else self._legend()

    def _legend(self) -> str:
        if marks := self.exceptions.in_words():
            return f"{marks} show {self.exceptions.meaning}"
        if self.walk:
            words = "the thick edges visit each vertex once"
            return words if self.is_closed else f"{words}, from diamond to diamond"
        words = short(_NAMED_VERTICES.sub(r"\1 in black", self.reason), 300)
        return f"{words} (each set has its colour and shape)" if self.sets else words
