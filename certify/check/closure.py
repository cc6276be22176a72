"""Replay the steps of the Weak Closure Algorithm. positions.py defines cells and blocks.

Each step keeps one thing true. Take any Hamilton cycle that agrees with the assumptions in force:
all its cells are live, and all lie in the block of each of them. So once no cell is live, no cycle
agrees with the assumptions. docs/certificates.md gives the argument for each step.
"""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from certify.check.basics import Malformed, Rejected, Tick, counted, excerpt, is_numbers
from certify.check.depth import Depth
from certify.check.graph import Graph
from certify.check.positions import Positions, Symmetry

MAX_ORDER = 129
MAX_NESTING = 16  # Assumptions in force at one time.
MAX_KEPT = 16  # Cases that are put aside at one time.
MAX_SYMMETRIES = 1000
MAX_ORDER_OF_TRIPLES = 40  # Their tables take memory as the sixth power of the order.
TRIPLES_VERSION = 5
MAX_WORDS = MAX_ORDER * (MAX_ORDER + 1)  # After the name of one step.
_DECIMAL = re.compile(rb"0|[1-9][0-9]{0,8}")
_HEXADECIMAL = re.compile(rb"[0-9a-f]{1,40}")


@dataclass(frozen=True)
class _Assumption:
    """That a cycle uses a cell, or else that it does not use both of two; and what held before."""

    cells: tuple[int, ...]
    live: int
    blocks: list[int]
    owned_blocks: bool
    has_table: bool  # It was begun by `under`.

    @property
    def is_denial(self) -> bool:
        return len(self.cells) == 2


@dataclass(frozen=True)
class _Kept:
    """What was known about the cycles that use certain cells."""

    cells: list[int]
    live: int
    blocks: list[int]
    depth: int
    table: int | None  # The cell whose table was open.


class Replay:
    """What the steps so far have shown. It starts from Algorithm 1's exclusions."""

    def __init__(self, graph: Graph, anchor: object, tick: Tick) -> None:
        if graph.order > MAX_ORDER:
            raise Malformed(f"a closure has at most {MAX_ORDER} vertices")
        if type(anchor) is not int or not 0 <= anchor < max(graph.order, 1):
            raise Malformed("the anchor must be a vertex")
        self.positions = Positions(graph, anchor)
        self.live, self.blocks = self.positions.initial_cover(tick)
        self.assumptions: list[_Assumption] = []
        # An assumption shares the outer level's list of blocks until it changes one. Only
        # `_restrict_block` changes the list in place, and it first makes a copy that it owns.
        self._owns_blocks = True
        self._tick = tick
        self._kept: dict[int, _Kept] = {}
        self.tables: dict[int, _Kept] = {}  # For a cell: what was last known under it alone.
        self.has_triples = False
        self._symmetries: dict[int, Symmetry] = {}
        self._depth = Depth()

        n = self.n = self.positions.n
        self._bits = [1 << cell for cell in range(n * n)]
        self._all_cells, self._all_of_a_line = (1 << n * n) - 1, (1 << n) - 1
        rows = [self._all_of_a_line << n * row for row in range(n)]
        columns = [_first_column(self._all_of_a_line, n) << column for column in range(n)]
        self.lines = rows + columns
        # Words are looked up and not converted, so that none can be out of range.
        self._cell_named = {b"%d" % cell: cell for cell in range(n * n)}
        self._line_named = {b"%d" % k: cells for k, cells in enumerate(self.lines)}

    def step(self, line: bytes) -> None:
        """Take one step, or raise `Rejected`."""
        name, *words = line.split(None, MAX_WORDS + 1) or [b""]
        if name not in _RULES:
            raise Malformed("this is not a step of a closure")
        rule, fewest, most = _RULES[name]
        if not fewest <= len(words) <= most:
            raise Malformed(f"'{name.decode()}' takes {fewest} to {most:,} words")
        try:
            rule(self, *words)
        except KeyError as error:
            (word,) = error.args
            text = word.decode(errors="replace") if isinstance(word, bytes) else word
            raise Malformed(f"the step names {excerpt(text)}, which does not exist") from None

    @property
    def depth(self) -> int:
        """A depth at which the WCA deduces all that the steps have."""
        return self._depth.needed

    # Steps that kill cells.

    def _use_lines(self, *lines: bytes) -> None:
        """A cycle uses some cell of a row or column, so it lies in the union of their blocks."""
        uses_blocks = self._uses_blocks(self.live, lines)
        self.live = self._narrowed(self.live, lines)
        if uses_blocks:
            self._depth.use_blocks()

    def _uses_blocks(self, live: int, lines: tuple[bytes, ...]) -> bool:
        """If the first line is empty, no cell is left whatever the blocks hold."""
        return bool(lines and live & self._line_named[lines[0]])

    def _narrowed(self, live: int, lines: tuple[bytes, ...]) -> int:
        blocks, bits = self.blocks, self._bits
        is_long = len(lines) > self.n
        done: dict[bytes, int] = {}  # The choices that each line had when it was last used.
        for line in lines:
            choices, union = live & self._line_named[line], 0
            if is_long:
                self._tick()
                if done.get(line) == choices:  # It would give the same union again.
                    continue
                done[line] = choices
            while choices:
                cell = choices.bit_length() - 1
                choices ^= bits[cell]
                union = union | blocks[cell] if union else blocks[cell]
            live &= union
        return live

    def _use_hall_set(self, row_digits: bytes, column_digits: bytes) -> None:
        """Some rows have no live cell in some columns, so they must take the other columns.

        If those are too few, no cycle is left. If they are just enough, no other row can have one.
        """
        if not (_HEXADECIMAL.fullmatch(row_digits) and _HEXADECIMAL.fullmatch(column_digits)):
            raise Malformed("a Hall set is two hexadecimal numbers")
        rows, columns = int(row_digits, 16), int(column_digits, 16)
        everything = self._all_of_a_line
        if not (0 <= rows <= everything and 0 <= columns <= everything):
            raise Malformed("a Hall set must name rows and columns of the matrix")
        spare = self.n - rows.bit_count() - columns.bit_count()
        if spare > 0 or self.live & (_first_column(rows, self.n) * columns):
            raise Rejected("these rows and columns are too few, or have a live cell in common")
        if spare < 0:
            self.live = 0
        else:
            taken = _first_column(everything ^ rows, self.n) * (everything ^ columns)
            self.live &= self._all_cells ^ taken

    # Steps that begin and end assumptions.

    def _assume(self, word: bytes) -> None:
        """Suppose that a cycle uses this cell."""
        cell = self._cell_named[word]
        self._begin(cell)
        self.live &= self.blocks[cell]

    def _assume_with_triples(self, word: bytes) -> None:
        """Suppose that a cycle uses this cell, and take in what the cells' tables say of it.

        Call the cell A. A cycle that uses A and B has only cells that are live in B's table, and
        in A's block there. So under A, only those can stay in B's block.
        """
        cell = self._cell_named[word]
        if self.n >= MAX_ORDER_OF_TRIPLES:
            raise Malformed(f"a closure on triples has at most {MAX_ORDER_OF_TRIPLES} vertices")
        if self.assumptions:
            raise Rejected("a cell's table cannot be opened under an assumption")
        self.has_triples = True
        self._begin(cell, has_table=True)
        self.live &= self.blocks[cell]
        if cell in self.tables:
            self._intersect(self.tables[cell])
        for other, table in self.tables.items():
            self._tick()
            self._restrict_block(other, table.live & table.blocks[cell])

    def _deny(self, first: bytes, second: bytes) -> None:
        """Suppose that a cycle does not use both of these cells."""
        one, other = self._cell_named[first], self._cell_named[second]
        self._begin(one, other)
        self._restrict_block(one, self._all_cells ^ self._bits[other])

    def _begin(self, *cells: int, has_table: bool = False) -> None:
        if len(self.assumptions) == MAX_NESTING:
            raise Malformed(f"assumptions nest deeper than the limit of {MAX_NESTING}")
        before = self.live, self.blocks, self._owns_blocks
        self.assumptions.append(_Assumption(cells, *before, has_table))
        self._depth.begin(has_table=has_table)
        self._owns_blocks = False

    def _last_assumption(self) -> _Assumption:
        if not self.assumptions:
            raise Malformed("the step ends an assumption, but none is in force")
        return self.assumptions[-1]

    def _drop(self) -> None:
        """Forget the last assumption, and all that followed from it."""
        self._restore(self._last_assumption())
        self._depth.drop()

    def _restore(self, last: _Assumption) -> None:
        self.assumptions.pop()
        self.live, self.blocks, self._owns_blocks = last.live, last.blocks, last.owned_blocks

    def _end_refuted(self) -> None:
        """The last assumption has left no cell, so its opposite holds."""
        last = self._last_assumption()
        if self.live:
            raise Rejected(
                f"{self._in_words(last.cells)} is not refuted: some cells are still live"
            )
        self._restore(last)
        if last.is_denial:
            self.live &= self.blocks[last.cells[0]] & self.blocks[last.cells[1]]
            self._depth.refute_denial()
        else:
            self.live &= self._all_cells ^ self._bits[last.cells[0]]
            self._depth.refute_cell()

    def _end(self) -> None:
        """A cell that has died under the assumed one cannot go with it."""
        last, left = self._last_assumption(), self.live
        if last.is_denial:
            raise Rejected("a denial must be refuted or dropped")
        if last.has_table:
            self.tables[last.cells[0]] = self._known()
        self._restore(last)
        self._restrict_block(last.cells[0], left)
        self._depth.restrict_block()

    def _refute_by_lines(self, word: bytes, *lines: bytes) -> None:
        """The commonest three steps in one: `assume`, `lines` and `refuted`."""
        cell = self._cell_named[word]
        partners = self.live & self.blocks[cell]
        if self._narrowed(partners, lines):
            raise Rejected(f"{self._in_words((cell,))} is not refuted: some cells are still live")
        self.live ^= self.live & self._bits[cell]
        self._depth.refute_by_lines(uses_blocks=self._uses_blocks(partners, lines))

    def _restrict_block(self, cell: int, allowed: int) -> None:
        """Exclude the pairs of a cell with the live cells that are not allowed, in both blocks."""
        lost = self.blocks[cell] & self.live & (self._all_cells ^ allowed)
        if lost and not self._owns_blocks:
            self.blocks, self._owns_blocks = list(self.blocks), True
        blocks, bits = self.blocks, self._bits
        if lost:
            blocks[cell] ^= lost
        without_cell = self._all_cells ^ bits[cell]
        while lost:
            partner = lost.bit_length() - 1
            lost ^= bits[partner]
            blocks[partner] &= without_cell

    # Steps that reuse what was shown elsewhere.

    def _declare_symmetry(self, direction: bytes, *images: bytes) -> None:
        if len(self._symmetries) == MAX_SYMMETRIES:
            raise Malformed(f"there are more symmetries than the limit of {MAX_SYMMETRIES:,}")
        reverses = {b"forward": False, b"reversed": True}[direction]
        symmetry = self.positions.symmetry(list(map(_natural, images)), reverses)
        self._symmetries[len(self._symmetries)] = symmetry

    def _mirror(self, number: bytes, word: bytes | None = None) -> None:
        """A symmetry that keeps the assumptions carries over the live cells, or else one block."""
        symmetry, assumed = self._symmetries[_natural(number)], set(self._assumed_cells())
        if set(map(symmetry.of_cell, assumed)) != assumed:
            raise Rejected("the symmetry does not keep the cells that are assumed")
        if (table := self._open_table()) is not None and symmetry.of_cell(table) != table:
            raise Rejected("the symmetry moves the cell whose table is open")
        if word is None:
            self.live &= symmetry.of_cells(self.live)
        else:
            cell = self._cell_named[word]
            partners = symmetry.of_cells(self.blocks[cell] & self.live)
            self._restrict_block(symmetry.of_cell(cell), partners)
        # A fixed point of the WCA has the symmetries of its case. But this one may be a symmetry
        # only of all the assumptions together.
        if any(symmetry.of_cell(cell) != cell for cell in assumed):
            self._depth.use(self._depth.of_case())

    def _keep(self, number: bytes) -> None:
        """Put aside what is known under the assumptions in force."""
        if (slot := _natural(number)) >= MAX_KEPT:
            raise Malformed(f"a kept case must have a number below the limit of {MAX_KEPT}")
        self._kept[slot] = self._known()

    def _known(self) -> _Kept:
        cells, depth = self._assumed_cells(), self._depth.of_case()
        return _Kept(cells, self.live, list(self.blocks), depth, self._open_table())

    def _open_table(self) -> int | None:
        """The cell whose table is open, if any.

        What follows from triples may not be carried out of it, or the depth would be wrong.
        """
        is_open = self.assumptions and self.assumptions[0].has_table
        return self.assumptions[0].cells[0] if is_open else None

    def _recall(self, number: bytes) -> None:
        """What was put aside holds wherever each of its assumed cells is alone in its row."""
        kept = self._kept[_natural(number)]
        if kept.table not in (None, self._open_table()):
            raise Rejected("a case that was kept in a cell's table can be recalled only there")
        for cell in kept.cells:
            if self.live & self.lines[cell // self.n] not in (0, self._bits[cell]):
                raise Rejected(f"the case that is recalled needs {self._in_words((cell,))}")
        self._intersect(kept)
        self._depth.use(kept.depth)

    def _intersect(self, kept: _Kept) -> None:
        self.live &= kept.live
        self.blocks = [ours & theirs for ours, theirs in zip(self.blocks, kept.blocks, strict=True)]
        self._owns_blocks = True

    def _assumed_cells(self) -> list[int]:
        if any(each.is_denial for each in self.assumptions):
            raise Rejected("under a denial, nothing can be mirrored or kept")
        return [each.cells[0] for each in self.assumptions]

    def _in_words(self, cells: tuple[int, ...]) -> str:
        labels, vertices = self.positions.graph.labels, self.positions.vertices
        named = (f"{labels[vertices[c // self.n]]!r} at position {c % self.n + 1}" for c in cells)
        return ("the denial of " if len(cells) == 2 else "") + " with ".join(named)


# Each step's rule, with the fewest and the most words that follow its name.
_RULES: dict[bytes, tuple[Callable[..., None], int, int]] = {
    b"lines": (Replay._use_lines, 0, MAX_WORDS),
    b"hall": (Replay._use_hall_set, 2, 2),
    b"assume": (Replay._assume, 1, 1),
    b"under": (Replay._assume_with_triples, 1, 1),
    b"deny": (Replay._deny, 2, 2),
    b"refuted": (Replay._end_refuted, 0, 0),
    b"end": (Replay._end, 0, 0),
    b"drop": (Replay._drop, 0, 0),
    b"not": (Replay._refute_by_lines, 1, MAX_WORDS),
    b"symmetry": (Replay._declare_symmetry, 1, MAX_ORDER + 1),
    b"mirror": (Replay._mirror, 1, 2),
    b"keep": (Replay._keep, 1, 1),
    b"recall": (Replay._recall, 1, 1),
}


@functools.lru_cache(1024)
def _first_column(rows: int, n: int) -> int:
    """The first cell of each of these rows. Times a set of columns, it gives their rectangle."""
    return int(("0" * (n - 1)).join(f"{rows:b}"), 2)


def _natural(word: bytes) -> int:
    if not _DECIMAL.fullmatch(word):
        raise Malformed("a number in a step must be plain decimal digits")
    return int(word)


def replayed(
    graph: Graph, anchor: object, steps: Any, lines: Iterator[bytes], tick: Tick
) -> Replay:
    """Take this many steps, after which no assumption may be in force."""
    if not is_numbers([steps]) or steps < 0:
        raise Malformed("'steps' must be a count")
    replay = Replay(graph, anchor, tick)
    for _ in range(steps):
        tick()
        if not (line := next(lines, b"")):
            raise Malformed(f"the certificate is truncated: it states {steps:,} steps")
        replay.step(line)
    if replay.assumptions:
        raise Rejected("the steps end under an assumption")
    return replay


def check_closure(
    graph: Graph, anchor: Any, steps: Any, lines: Iterator[bytes], tick: Tick, version: int
) -> tuple[str, int]:
    """Return the argument in words, and a depth that suffices from this anchor."""
    replay = replayed(graph, anchor, steps, lines, tick)
    if replay.has_triples and version < TRIPLES_VERSION:
        raise Malformed(f"a closure on triples needs version {TRIPLES_VERSION}")
    if replay.live:
        raise Rejected(f"the steps leave {replay.live.bit_count():,} cells live")
    algorithm = "the WCA on triples" if replay.has_triples else "the WCA"
    taken = f"{counted(steps, 'step')} of {algorithm} at depth {replay.depth}"
    if graph.order:
        taken += f" from the anchor {graph.labels[anchor]!r}"
    words = f"after {taken}, a vertex has no position left"
    return words, replay.depth
