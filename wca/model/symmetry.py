"""Symmetries of a cover: automorphisms that fix the anchor, and reversal.

The rules of the closure do not see labels, so the fixed point of a symmetric cover is
symmetric. One pair of each orbit is probed, and its exclusion holds for the whole orbit.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell, Words, pack
from wca.graphs import automorphisms
from wca.graphs.graph import Graph

# The kernels write each exclusion once for every element, so they get only a subgroup.
_MOST_ELEMENTS = 200
# Up to these sides a closure is over before the automorphisms are found.
_SMALL_SIDE, _SMALL_DENSE_SIDE = 34, 12

# An element lists the image of each row, then 1 if it also reverses the columns.
Element = NDArray[np.uint8]


@dataclass(frozen=True)
class Symmetry:
    """A group that keeps a cover. `elements` lists a subgroup, the identity first.

    `twins` lists classes of rows that may be permuted freely, which is far too many elements.
    """

    generators: list[Element]
    elements: NDArray[np.uint8]
    twins: Sequence[list[int]] = ()

    @staticmethod
    @cache
    def none(n: int) -> Symmetry:
        return Symmetry([], _generate([], n))

    @classmethod
    def of(cls, graph: Graph, anchor: int) -> Symmetry:
        """Symmetries of what E leaves."""
        generators = list(_generators(graph, anchor))
        twins = () if _is_quick(graph) else _twins(graph, anchor)
        return cls(generators, _generate(generators, graph.order - 1), twins)

    def __reduce__(self) -> tuple[type[Symmetry], tuple[object, ...]]:
        """Without the cached properties, which another thread may be filling."""
        return Symmetry, (self.generators, self.elements, self.twins)

    def assuming(self, *cells: Cell) -> Symmetry:
        """The part of the subgroup that keeps a set of cells."""
        elements = self.elements
        kept = elements[[set(_image(each, cells)) == set(cells) for each in elements.tolist()]]
        free = ([u for u in rows if u not in dict(cells)] for rows in self.twins)
        twins = [rows for rows in free if len(rows) > 1]
        if len(kept) == 1 and not twins:
            return self.none(len(kept[0]) - 1)
        return Symmetry(list(kept[1:]), kept, twins)

    def share(self, blocks: Words, live: Words, merge: np.ufunc) -> None:
        """Give twins the same cells and pairs, by merging their bits."""
        for rows in self.twins:
            others = np.setdiff1d(np.arange(len(live)), rows)[None, :]
            own = np.array(rows)[:, None]
            us, vs = np.array(list(permutations(rows, 2))).T
            for u, v in ((own, others), (others, own), (us, vs), (own, own)):
                blocks[u, :, v] = merge.reduce(blocks[u, :, v], axis=0)
            live[rows] = merge.reduce(live[rows], axis=0)

    def orbits(self, pairs: NDArray[np.int64]) -> NDArray[np.int64]:
        """All images of these pairs. Each is a row (u, i, v, j)."""
        n = self.elements.shape[1] - 1
        known = fresh = np.unique(np.ravel_multi_index(tuple(pairs.T), (n,) * 4))
        while len(fresh) and self.generators:
            a, b = np.divmod(fresh, n * n)
            fresh = np.setdiff1d(self._cell_maps[:, a] * n * n + self._cell_maps[:, b], known)
            known = np.concatenate([known, fresh])
        return np.stack(np.unravel_index(known, (n,) * 4), axis=1)

    @cached_property
    def _cell_maps(self) -> NDArray[np.int64]:
        n = self.elements.shape[1] - 1
        cells = np.arange(n * n).reshape(n, n)
        return np.array([cells[g[:n], :: -1 if g[n] else 1].ravel() for g in self.generators])

    def partner_rows(self, order: NDArray[np.uint8]) -> Words:
        """For a cell in row u, the rows to probe: at 2u in the first half, 2u + 1 in the second.

        Of each orbit of pairs of rows, that is the pair that comes first in the order.
        """
        known, key = self._partner_rows, order.tobytes()
        if (rows := known.get(key)) is None:
            known.clear()  # A symmetry may serve many runs, but seldom two at once.
            rows = known[key] = self._first_of_each_orbit(order)
        return rows

    @cached_property
    def _partner_rows(self) -> dict[bytes, Words]:
        return {}

    def _first_of_each_orbit(self, order: NDArray[np.uint8]) -> Words:
        n, place = len(order), np.argsort(order).astype(np.int16)
        # Until the last line, a row goes by its place in the order.
        rows, flips = place[self.elements[:, order]], self.elements[:, n] > 0
        tails, heads = rows[:, :, None], rows[:, None, :]
        least = (np.minimum(tails, heads) * n + np.maximum(tails, heads)).min(axis=0)
        first = np.triu(least == np.arange(n * n).reshape(n, n), 1)
        for each in self.twins:  # The first two stand for the rest.
            twins = np.sort(place[each])
            pair = first[twins[0], twins[1]]
            first[twins[1:]] = first[:, twins[1:]] = False
            first[twins[0], twins[1]] = pair
        still = rows[flips] == np.arange(n)
        mirrored = (still[:, :, None] & still[:, None, :]).any(axis=0)
        return pack(np.stack([first, first & ~mirrored], axis=1)[place][:, :, place], 4)


def _generate(generators: Iterable[Element], n: int) -> NDArray[np.uint8]:
    """The group of as many of the generators as keep it small."""
    group = np.array([[*range(n), 0]], np.uint8)
    taken: list[Element] = []
    for generator in generators:
        if (larger := _closure([*taken, generator], group)) is not None:
            group, taken = larger, [*taken, generator]
    return group


def _closure(generators: list[Element], start: NDArray[np.uint8]) -> NDArray[np.uint8] | None:
    """All products of the generators with the elements of `start`, or None if they are too many."""
    # As a table for `bytes.translate`, a permutation is far quicker to apply than as an array.
    tables = [(each[:-1].tobytes().ljust(256), int(each[-1])) for each in generators]
    elements = [element.tobytes() for element in start]
    known = set(elements)
    for element in elements:
        rows, is_reversed = element[:-1], element[-1]
        for table, reverses in tables:
            product = rows.translate(table) + bytes([is_reversed ^ reverses])
            if product not in known:
                known.add(product)
                elements.append(product)
        if len(elements) > _MOST_ELEMENTS:
            return None
    return np.array([list(element) for element in elements], np.uint8)


def _image(element: list[int], cells: tuple[Cell, ...]) -> tuple[Cell, ...]:
    return tuple((element[u], len(element) - 2 - i if element[-1] else i) for u, i in cells)


def _generators(graph: Graph, anchor: int) -> Iterator[Element]:
    n = graph.order - 1
    if not graph.directed:
        yield np.array([*range(n), 1], np.uint8)
    for images in () if _is_quick(graph) else automorphisms.generators(graph, anchor):
        if images[anchor] == anchor:
            rows = np.delete(images, anchor)
            yield np.append(rows - (rows > anchor), 0).astype(np.uint8)


def _is_quick(graph: Graph) -> bool:
    n = graph.order - 1
    return n <= (_SMALL_SIDE if graph.size <= 2 * n else _SMALL_DENSE_SIDE)


def _twins(graph: Graph, anchor: int) -> list[list[int]]:
    """The classes of rows whose vertices have the same neighbours, apart from each other."""
    classes = defaultdict[tuple[bool, bytes, bytes], list[int]](list)
    for joined in (False, True):
        arcs = np.eye(graph.order, dtype=bool) & joined
        arcs[tuple(graph.arcs.T)] = True
        for row, v in enumerate(np.delete(np.arange(graph.order), anchor)):
            classes[joined, arcs[v].tobytes(), arcs[:, v].tobytes()].append(row)
    return [rows for rows in classes.values() if len(rows) > 1]
