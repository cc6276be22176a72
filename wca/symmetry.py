"""Symmetries of a cover: automorphisms that fix the anchor, and reversal.

The rules of the closure do not see labels, so the fixed point of a symmetric cover is
symmetric. One pair of each orbit is probed, and its exclusion holds for the whole orbit.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray

from wca import automorphisms
from wca.cover import Cell, Cover, Words, pack, unpack
from wca.exclusion import Anchored

# Each exclusion is written once for every element, so a large group is cut down to a subgroup.
_MOST_ELEMENTS = 200
# Up to this side a closure is over before the automorphisms are found.
_SMALL_SIDE = 34

# An element lists the image of each row, then 1 if it also reverses the columns.
Element = NDArray[np.uint8]


@dataclass(frozen=True)
class Symmetry:
    """A group that keeps a cover. The identity comes first."""

    elements: NDArray[np.uint8]

    @staticmethod
    @cache
    def none(n: int) -> Symmetry:
        return Symmetry(_generate([], n))

    @classmethod
    def of(cls, anchored: Anchored) -> Symmetry:
        """Symmetries of what E leaves."""
        return cls(_generate(_generators(anchored), anchored.n))

    def assuming(self, *cells: Cell) -> Symmetry:
        """The part that keeps a set of cells."""
        keep = [k for k, image in enumerate(self._images(cells)) if set(image) == set(cells)]
        return (
            Symmetry(self.elements[keep]) if keep[1:] else Symmetry.none(self.elements.shape[1] - 1)
        )

    def orbit(self, *cells: Cell) -> set[tuple[Cell, ...]]:
        return set(self._images(cells))

    def _images(self, cells: tuple[Cell, ...]) -> Iterator[tuple[Cell, ...]]:
        for *rows, flip in self.elements.tolist():
            yield tuple((rows[u], len(rows) - 1 - i if flip else i) for u, i in cells)

    def keeps(self, cover: Cover) -> bool:
        """Whether a cover really has this symmetry."""
        n, live = cover.n, cover.cells()

        def blocks(u: int) -> NDArray[np.bool_]:
            return unpack(cover.blocks[u] & cover.live, n) & live[u, :, None, None]

        for element in _spanning(self.elements):
            rows, way = element[:n], np.s_[:: -1 if element[n] else 1]
            if any((blocks(rows[u])[way, rows, way] != blocks(u)).any() for u in range(n)):
                return False
        return True

    @cached_property
    def partner_rows(self) -> Words:
        """For a cell in row u, the rows to probe: at 2u in the first half, 2u + 1 in the second."""
        n = self.elements.shape[1] - 1
        rows, flips = self.elements[:, :n].astype(np.int16), self.elements[:, n] > 0
        tails, heads = rows[:, :, None], rows[:, None, :]
        least = (np.minimum(tails, heads) * n + np.maximum(tails, heads)).min(axis=0)
        first = np.triu(least == np.arange(n * n).reshape(n, n), 1)
        still = rows[flips] == np.arange(n)
        mirrored = (still[:, :, None] & still[:, None, :]).any(axis=0)
        return pack(np.stack([first, first & ~mirrored], axis=1), 4)


def _generate(generators: Iterable[Element], n: int) -> NDArray[np.uint8]:
    """The group of as many of the generators as keep it small."""
    group = np.array([[*range(n), 0]], np.uint8)
    taken: list[Element] = []
    for generator in generators:
        if (larger := _closure([*taken, generator], group)) is not None:
            group, taken = larger, [*taken, generator]
    return group


def _closure(generators: list[Element], start: NDArray[np.uint8]) -> NDArray[np.uint8] | None:
    elements, known = list(start), {element.tobytes() for element in start}
    for element in elements:
        for generator in generators:
            product = np.append(generator[element[:-1]], generator[-1] ^ element[-1])
            if product.tobytes() not in known:
                known.add(product.tobytes())
                elements.append(product)
        if len(elements) > _MOST_ELEMENTS:
            return None
    return np.array(elements)


def _spanning(group: NDArray[np.uint8]) -> list[Element]:
    taken: list[Element] = []
    for element in group:
        if not (_generate(taken, len(element) - 1) == element).all(axis=1).any():
            taken.append(element)
    return taken


def _generators(anchored: Anchored) -> Iterator[Element]:
    n, anchor = anchored.n, anchored.anchor
    if not anchored.graph.directed:
        yield np.array([*range(n), 1], np.uint8)
    for images in automorphisms.generators(anchored.graph, anchor) if n > _SMALL_SIDE else ():
        if images[anchor] == anchor:
            rows = np.delete(images, anchor)
            yield np.append(rows - (rows > anchor), 0).astype(np.uint8)
