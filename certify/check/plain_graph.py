"""A graph on the standard library alone, and the reader of a bundle's `graph.txt`."""

from __future__ import annotations

import hashlib
import re
import sys
from array import array
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import Any

from certify.check.basics import Malformed, excerpt
from certify.check.graph import each_edge

# By whether it is a digraph: the line that opens a graph, and what stands between an edge's ends.
OPENINGS = {False: "# wca-certify edge list", True: "# wca-certify arc list"}
JOINTS = {False: " ", True: " -> "}
_VERTEX = re.compile("0|[1-9][0-9]{0,8}")


class PlainGraph:
    """It has what `Graph` in graph.py describes."""

    required = ()

    def __init__(self, labels: Sequence[Hashable], edges: Iterable[int], directed: bool) -> None:
        ends = iter(edges)
        pairs = {(u, v) if directed or u < v else (v, u) for u, v in zip(ends, ends, strict=True)}
        self.edges = array("i", chain.from_iterable(sorted((u, v) for u, v in pairs if u != v)))
        self.labels, self.directed = labels, directed
        self.order, self.size = len(labels), len(self.edges) // 2

    def has_arc(self, u: int, v: int) -> bool:
        return (u, v) in self._pairs or (not self.directed and (v, u) in self._pairs)

    def identity(self) -> dict[str, Any]:
        sizes = {"vertices": self.order, "edges": self.size}
        return {**sizes, "directed": self.directed, "sha256": self._digest}

    @cached_property
    def _pairs(self) -> set[tuple[int, int]]:
        return set(each_edge(self))

    @cached_property
    def _digest(self) -> str:
        head = f"{'digraph' if self.directed else 'graph'} {self.order}\n"
        ends = array("i", self.edges)
        if sys.byteorder == "big":
            ends.byteswap()
        return hashlib.sha256(head.encode() + ends.tobytes()).hexdigest()


def read_graphs(lines: Iterable[str]) -> Iterator[PlainGraph]:
    """Each opening starts a graph. A row is an edge or a lone vertex, and `#` starts a comment."""
    rows: list[list[int]] = []
    opened, directed = 0, False  # The line of the last opening, and what it said.
    for number, line in enumerate(lines, 1):
        text = " ".join(line.split())
        if text in OPENINGS.values():
            if opened:
                yield _graph(rows, directed, opened)
            rows, opened, directed = [], number, text == OPENINGS[True]
        elif text and not text.startswith("#"):
            words = text.split(JOINTS[directed])
            if not opened or len(words) > 2 or not all(map(_VERTEX.fullmatch, words)):
                row = f"'u{JOINTS[directed]}v' or a vertex" if opened else f"'{OPENINGS[False]}'"
                raise Malformed(f"line {number}: expected {row}, found {excerpt(text)}")
            rows.append(list(map(int, words)))
    if not opened:
        raise Malformed("the file holds no graph")
    yield _graph(rows, directed, opened)


def _graph(rows: list[list[int]], directed: bool, line: int) -> PlainGraph:
    vertices = set(chain.from_iterable(rows))
    if vertices and max(vertices) >= len(vertices):
        raise Malformed(f"line {line}: the vertices of this graph must be 0, 1, ... with no gap")
    ends = chain.from_iterable(row for row in rows if len(row) == 2)
    return PlainGraph(range(len(vertices)), ends, directed)
