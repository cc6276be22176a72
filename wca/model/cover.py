"""The cover: the cells and pairs that are not in the exclusion set Ẽ, as bit matrices."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell, Flags, Words, matrices, pack, unpack
from wca.base.words import count
from wca.model.symmetry import Symmetry

MAX_SIDE = 128
# Each open case takes as much memory as the cover.
MOST_CASES = 16

Pair = tuple[Cell, Cell]


@dataclass(frozen=True)
class Counts:
    """Live cells (the paper's p) and live pairs (its q).

    Examples:
        >>> import networkx as nx, wca
        >>> wca.close(nx.petersen_graph()).initial
        Counts(p=57, q=858)
    """

    p: int
    q: int


@dataclass
class Survivors:
    """The pairs that have passed their test at 1, by this engine at this depth, as bits of `marks`.

    They passed in a cover with these `counts`. A cover only shrinks, so its counts identify it.
    A test may have ended in a `permutation`, which a resumed run would not come upon again.
    """

    depth: int
    engine: str
    counts: Counts
    marks: Cover
    permutation: list[int] | None = None
    is_deduced: bool = False  # By the closure, and not by the search for witnesses.


class Cover:
    """Which cells (row, column) and pairs of cells an n×n permutation matrix may still use.

    `bits[u * n + i]` is the block of the cell (u, i): the cells that it may pair with, itself
    included. The last matrix is P, the live cells. A bit of a block counts only while both of
    its cells are live, so killing a cell touches one bit.
    """

    survivors: Survivors | None = None  # The default also serves a cover that 0.2 has pickled.

    def __init__(self, n: int) -> None:
        self.n = n
        self.bits = matrices(n * n + 1, n)
        self.symmetry: Symmetry | None = None  # Of its fixed point. A copy starts without.
        # What is left with a pair at 1, for the tests under way. A copy starts without these too.
        self.cases: dict[Pair, Cover] = {}

    @classmethod
    def full(cls, n: int) -> Cover:
        """The cover of every permutation."""
        cover = cls(n)
        alone = np.eye(n, dtype=bool)
        cover.blocks[:] = pack(~alone, cover.words)[None, :, None]
        cover.blocks[np.arange(n), :, np.arange(n)] = pack(alone, cover.words)
        cover.live[:] = pack(np.ones(n, bool), cover.words)
        return cover

    @property
    def words(self) -> int:
        return int(self.bits.shape[2])

    @property
    def live(self) -> Words:
        """P as bit rows."""
        return self.bits[-1, : self.n]

    @property
    def blocks(self) -> Words:
        """Q as bit rows, indexed by the cell's row and column and the partner's row."""
        n = self.n
        return self.bits[:-1].reshape(n, n, *self.bits.shape[1:])[:, :, :n]

    def copy(self) -> Cover:
        twin = Cover(self.n)
        twin.bits[:] = self.bits
        return twin

    def marked_by(self, marks: Cover) -> Cover:
        """A copy with the same cells, and only those pairs whose bits are set in `marks`."""
        part, every = self.copy(), np.arange(self.n)
        part.blocks[:] &= marks.blocks
        part.blocks[every, :, every] = self.blocks[every, :, every]  # A cell is its own partner.
        return part

    def current_survivors(self) -> Survivors | None:
        """The survivors, unless the cover has shrunk since their tests."""
        if self.survivors and self.survivors.counts == self.counts():
            return self.survivors
        return None

    def survivors_of(self, depth: int, engine: str) -> Survivors | None:
        """The current survivors, if they are of such tests."""
        known = self.current_survivors()
        return known if known and (known.depth, known.engine) == (depth, engine) else None

    def cells(self) -> Flags:
        """P as flags."""
        return unpack(self.live, self.n)

    def partners(self, cell: Cell) -> Flags:
        """The live cells in the block of a live cell, itself included."""
        return unpack(self.blocks[cell] & self.live, self.n)

    def live_cells(self) -> list[Cell]:
        return [(u, i) for u, i in np.argwhere(self.cells()).tolist()]

    def live_pairs(self) -> Iterator[Pair]:
        """Each pair once, the smaller row first. One that dies on the way is passed over."""
        for a in self.live_cells():
            for v, j in np.argwhere(self.partners(a)).tolist():
                if v > a[0] and self.has_pair(a, (v, j)):
                    yield a, (v, j)

    def excluded_pairs(self) -> Iterator[tuple[Cell, NDArray[np.intp]]]:
        """Each live cell, with the live cells in later rows and other columns that it excludes."""
        cells = self.cells()
        for u, i in self.live_cells():
            banned = cells & ~self.partners((u, i))
            banned[: u + 1] = banned[:, i] = False
            yield (u, i), np.argwhere(banned)

    def count_excluded_pairs(self) -> int:
        """The number of pairs that `excluded_pairs` lists."""
        cells, counts = self.cells(), self.counts()
        lines = [*cells.sum(axis=0).tolist(), *cells.sum(axis=1).tolist()]
        return math.comb(counts.p, 2) - sum(math.comb(k, 2) for k in lines) - counts.q

    def forced(self) -> list[Cell]:
        """The cells that are alone in their row. Their pairs are the paper's F̃."""
        cells = self.cells()
        alone = cells & (cells.sum(axis=1) == 1)[:, None]
        return [(u, i) for u, i in np.argwhere(alone).tolist()]

    def narrowest_line(self) -> list[Cell]:
        """The live cells of the row or column of P that has the fewest, but has one."""
        cells = self.live_cells()
        lines = [[c for c in cells if c[side] == k] for side in (0, 1) for k in range(self.n)]
        return min(filter(None, lines), key=len, default=[])

    def arcs(self) -> Flags:
        """Entry [u, v] says that row v may come right after row u. Row n stands for the anchor."""
        n, cells = self.n, self.cells()
        arcs = np.zeros((n + 1, n + 1), bool)
        if n:
            arcs[n, :n], arcs[:n, n] = cells[:, 0], cells[:, -1]
        for i in range(n - 1):
            word, place = divmod(i + 1, 32)
            are_partners = (self.blocks[:, i, :, word] >> place & 1).astype(bool)
            arcs[:n, :n] |= are_partners & cells[:, i, None] & cells[:, i + 1]
        return arcs

    def block_sizes(self) -> NDArray[np.uint64]:
        """For each live cell, the number of live cells in its block, itself included."""
        sizes: NDArray[np.uint64] = np.bitwise_count(self.blocks & self.live).sum(axis=(2, 3))
        return sizes

    def counts(self) -> Counts:
        cells = self.cells()
        p = int(cells.sum())
        entries = int(np.bitwise_count(self.blocks[cells] & self.live).sum())
        return Counts(p, (entries - p) // 2)

    def is_empty(self) -> bool:
        return not self.live.any()

    def has_cell(self, cell: Cell) -> bool:
        return _has(self.bits[-1], cell)

    def has_pair(self, a: Cell, b: Cell) -> bool:
        return self.has_cell(a) and self.has_cell(b) and self.block_has(a, b)

    def block_has(self, a: Cell, b: Cell) -> bool:
        """The bit itself, whether or not the two cells are live."""
        return _has(self._block(a), b)

    def broken_by(self, columns: Sequence[int]) -> list[tuple[Cell, ...]]:
        """The excluded cells that a permutation (row → column) uses, else the excluded pairs."""
        used = list(enumerate(columns))
        dead: list[tuple[Cell, ...]] = [(cell,) for cell in used if not self.has_cell(cell)]
        if dead:
            return dead
        rows, at = np.arange(self.n), np.array(columns)
        allowed = self.blocks[rows, at][:, rows, at >> 5] >> (at & 31) & 1
        return [(used[u], used[v]) for u, v in np.argwhere(allowed == 0).tolist() if u < v]

    def kill(self, cell: Cell) -> None:
        _clear(self.bits[-1], cell)

    def exclude(self, a: Cell, b: Cell) -> None:
        """Set q = 0: the pair joins Ẽ. A cell paired with itself is that cell."""
        if a == b:
            self.kill(a)
        else:
            _clear(self._block(a), b)
            _clear(self._block(b), a)

    def exclude_all(self, pairs: NDArray[np.int64]) -> None:
        """The same for rows (u, i, v, j) that each name two different cells."""
        for u, i, v, j in (pairs.T, pairs.T[[2, 3, 0, 1]]):
            np.bitwise_and.at(self.bits, (u * self.n + i, v, j >> 5), ~np.uint32(1 << (j & 31)))

    def include_all(self, pairs: NDArray[np.int64]) -> None:
        """Set the bits that `exclude_all` clears, in a cover that serves as marks."""
        for u, i, v, j in (pairs.T, pairs.T[[2, 3, 0, 1]]):
            np.bitwise_or.at(self.bits, (u * self.n + i, v, j >> 5), np.uint32(1 << (j & 31)))

    def assume(self, *cells: Cell) -> None:
        """Set these cells to 1; for two, q = 1 (Routines 2 and 4)."""
        for cell in cells:
            self.bits[-1] &= self._block(cell)

    def clear(self) -> None:
        """Put every pair in Ẽ."""
        self.bits[-1] = 0
        self.cases.clear()
        self.survivors = None

    def intersect(self, other: Cover) -> None:
        self.bits &= other.bits

    def issubset(self, other: Cover) -> bool:
        cells = self.cells()
        extra = self.blocks[cells] & self.live & ~other.blocks[cells]
        return not (self.live & ~other.live).any() and not extra.any()

    def has_symmetry(self, symmetry: Symmetry, checkpoint: Callable[[], None]) -> bool:
        """Whether the cover is kept by each element of a group."""
        n, live = self.n, self.cells()

        def blocks(u: int) -> Flags:
            return unpack(self.blocks[u] & self.live, n) & live[u, :, None, None]

        for element in symmetry.generators:
            checkpoint()
            rows, way = element[:n], np.s_[:: -1 if element[n] else 1]
            if any((blocks(rows[u])[way, rows, way] != blocks(u)).any() for u in range(n)):
                return False
        shared = self.copy()
        symmetry.share(shared.blocks, shared.live, np.bitwise_and)
        return shared.counts() == self.counts()

    def _block(self, cell: Cell) -> Words:
        block: Words = self.bits[cell[0] * self.n + cell[1]]
        return block


def _has(matrix: Words, cell: Cell) -> bool:
    return bool(int(matrix[cell[0], cell[1] >> 5]) >> (cell[1] & 31) & 1)


def _clear(matrix: Words, cell: Cell) -> None:
    matrix[cell[0], cell[1] >> 5] &= 0xFFFFFFFF ^ 1 << (cell[1] & 31)


def counts_words(left: Counts) -> str:
    return f"{count(left.p, 'cell')}, {count(left.q, 'pair')}"


def tested_words(tested: int, pairs: int) -> str:
    return f"{tested:,} of {count(pairs, 'pair')} tested"
