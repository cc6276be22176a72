"""Hamilton cycles as permutation matrices, and what a graph's distances say about them.

Every cycle starts at the *anchor*. The other n vertices, in order, are the rows of a matrix, and
the positions after the anchor are its columns. A cycle uses one *cell* in each row and column. The
cell in row r and column c is number n * r + c, and a set of cells is an integer with those bits.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from certify.check.basics import Rejected, Tick
from certify.check.graph import Graph, each_edge, too_small


class Positions:
    """A graph with its anchor."""

    def __init__(self, graph: Graph, anchor: int) -> None:
        self.graph, self.anchor = graph, anchor
        self.vertices = [v for v in range(graph.order) if v != anchor]
        self.n = len(self.vertices)
        self._after: list[set[int]] = [set() for _ in range(graph.order)]
        for u, v in each_edge(graph):
            self._after[u].add(v)
            if not graph.directed:
                self._after[v].add(u)

    def initial_cover(self, tick: Tick) -> tuple[int, list[int]]:
        """The cells that a cycle may use, and for each cell its *block*: those that may go with it.

        This is Algorithm 1 of Swart et al.: v can come k steps after u only if k is among `_gaps`.
        """
        n, live, blocks = self.n, 0, []
        gaps = []
        for u in range(self.graph.order):
            tick()
            gaps.append(self._gaps(u))
        for row, u in enumerate(self.vertices):
            tick()
            # For each other vertex: the places that it may have, if u is at place n. Shifted
            # right by n - c, so that u is in column c, its lowest n bits are its row of the block.
            around = [
                sum(1 << (n + k) for k in gaps[u][v]) + sum(1 << (n - k) for k in gaps[v][u])
                for v in self.vertices
            ]
            around[row] = 1 << n
            for column in range(n):
                if column + 1 in gaps[self.anchor][u] and n - column in gaps[u][self.anchor]:
                    live |= 1 << (n * row + column)
                block = 0
                for places in reversed(around):
                    block = (block << n) | (places >> (n - column)) % (1 << n)
                blocks.append(block)
        return 0 if too_small(self.graph) else live, blocks

    def _gaps(self, u: int) -> list[set[int]]:
        """For each v: the numbers of steps, up to n, that a path from u to v may have.

        One step needs the arc from u to v. A longer path does not use that arc, so it has at least
        as many steps as the shortest one that avoids it.
        """
        direct = self._distances(u, self._after[u])
        gaps = []
        for v in range(self.graph.order):
            if v in self._after[u]:
                detour = self._distances(u, self._after[u] - {v})[v]
                gaps.append({1, *range(detour, self.n + 1)})
            else:
                gaps.append(set(range(max(direct[v], 1), self.n + 1)))
        return gaps

    def _distances(self, u: int, first_steps: set[int]) -> list[int]:
        """From u, by paths that start with one of these vertices. With no path it is n + 1."""
        distances, seen, front = [self.n + 1] * self.graph.order, {u}, first_steps
        for steps in range(1, self.n + 1):
            for v in front:
                distances[v] = steps
            seen |= front
            front = set().union(*(self._after[v] for v in front)) - seen
        return distances

    def symmetry(self, images: Sequence[int], reverses: bool) -> Symmetry:
        """The automorphism that sends each v to `images[v]`. Raises `Rejected` if it is none."""
        if self.n == 0:
            raise Rejected("the graph has no cell for a symmetry to move")
        if sorted(images) != list(range(self.graph.order)) or images[self.anchor] != self.anchor:
            raise Rejected("a symmetry must permute the vertices, and keep the anchor")
        if reverses and self.graph.directed:
            raise Rejected("a cycle of a digraph cannot be reversed")
        for u, successors in enumerate(self._after):
            if {images[v] for v in successors} != self._after[images[u]]:
                raise Rejected("the permutation is no automorphism of the graph")
        row_of = {v: row for row, v in enumerate(self.vertices)}
        return Symmetry([row_of[images[v]] for v in self.vertices], reverses)


@dataclass(frozen=True)
class Symmetry:
    """A map of the Hamilton cycles onto themselves. It moves rows, and may reverse the columns."""

    rows: list[int]
    reverses: bool

    def of_cell(self, cell: int) -> int:
        n = len(self.rows)
        row, column = divmod(cell, n)
        return n * self.rows[row] + (n - 1 - column if self.reverses else column)

    def of_cells(self, cells: int) -> int:
        """The same for a set, a row at a time, on its binary digits."""
        n = len(self.rows)
        digits, moved = f"{cells:0{n * n}b}", [""] * n
        for row, image in enumerate(self.rows):
            own = digits[n * (n - 1 - row) : n * (n - row)]  # The last row comes first.
            moved[n - 1 - image] = own[::-1] if self.reverses else own
        return int("".join(moved), 2)
