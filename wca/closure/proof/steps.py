"""Turn the log of a run into the steps of a certificate, which docs/certificates.md specifies.

Beside the text goes a copy of each cover, which always equals what the checker will know at that
point. The kernel of justify.py writes the steps within one cover. This file opens and ends cases.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell, Words, matrices, unpack
from wca.closure.kernels import tiers
from wca.closure.kernels.lines import SCRATCH_BYTES
from wca.closure.kernels.propagate import STACK
from wca.closure.kernels.record import RECORD_WORDS
from wca.closure.proof import text
from wca.closure.proof.justify import FLUSH_BYTES, Workspace, justify
from wca.closure.proof.log import Case, Concluded, Log, Settled, Swept
from wca.closure.proof.trace import STEP_NUMBERS
from wca.closure.tables import Tables
from wca.jit.arrays import Bytes, Ints
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover
from wca.model.symmetry import Symmetry

# Pieces of text. Some are empty, so that whoever drives the work can soon drop it.
Text = Iterator[bytes]

# Room for the steps of one record. Memory that stays untouched costs nothing.
_TEXT_BYTES_A_PAIR = 16


def steps_of(anchored: Anchored, log: Log, *, closed: bool) -> Text:
    """The steps that lead from E to the run's Ẽ, or if it `closed` to a contradiction."""
    cover = initial_cover(anchored)
    if cover.is_empty():
        return
    writer = _Writer(anchored, log.root, cover)
    for event in log.events:
        if not _matters(event.case):
            continue
        yield from writer.enter(event.case)
        if isinstance(event, Swept):
            yield from writer.repeat(log.records(event))
        elif isinstance(event, Settled):
            yield from writer.settle(event.live)
        elif isinstance(event, Concluded):
            yield from writer.conclude(event.failed)
        if cover.is_empty():
            break
    yield from writer.enter(log.root)
    if closed:
        yield from writer.settle()


def _matters(case: Case | None) -> bool:
    return case is None or (case.matters and _matters(case.parent))


class _Writer:
    """`_open` has the cases whose assumptions are in force, the run's own first."""

    def __init__(self, anchored: Anchored, root: Case, cover: Cover) -> None:
        self._anchored, n = anchored, cover.n
        self._n, self._open = n, [(root, cover)]
        self._kept: dict[int, tuple[Case, Cover]] = {}
        self._declared: dict[bytes, int] = {}
        self._groups: dict[Case, tuple[Bytes, Ints]] = {}
        self._identity = Symmetry.none(n).elements, np.zeros(1, np.int32)
        most_steps = n * n + 2
        self._workspace: Workspace = (
            matrices(STACK, n),
            matrices(most_steps, n),
            np.zeros(STEP_NUMBERS * most_steps, np.int32),
            matrices(2 * n + 4, n),
            np.zeros(SCRATCH_BYTES + (n * n + 1) * (1 + n), np.uint8),
        )
        self._text = np.zeros(2 * FLUSH_BYTES + min(_TEXT_BYTES_A_PAIR * n**4, 1 << 28), np.uint8)

    @property
    def _cover(self) -> Cover:
        return self._open[-1][1]

    @cached_property
    def _tables(self) -> Tables:
        return Tables(self._open[0][1])

    def enter(self, case: Case) -> Text:
        """Make this the innermost case. One that is left is kept, for it may be needed again."""
        while not _lies_within(case, self._open[-1][0]):
            left, cover = self._open.pop()
            if not left.denied:
                self._kept[len(left.siblings)] = left, cover
                yield b"keep %d\n" % len(left.siblings)
            yield b"drop\n" * (1 if left.denied else len(left.cells))
        if case is not self._open[-1][0]:
            assert case.parent
            yield from self.enter(case.parent)
            yield from self._begin(case)

    def _begin(self, case: Case) -> Text:
        numbers = [self._number(cell) for cell in case.cells]
        if case.has_table:
            self._open.append((case, self._tables.updated(*case.cells)))
            yield b"under %d\n" % numbers[0]
            return
        cover = self._cover.copy()
        self._open.append((case, cover))
        if case.denied:
            cover.exclude(*case.cells)
            yield b"deny %d %d\n" % tuple(numbers)
            return
        cover.assume(*case.cells)
        yield b"".join(b"assume %d\n" % number for number in numbers)
        if self._is_kept(case):  # It has its siblings' exclusions already.
            yield self._recall(case)
            return
        for sibling in filter(self._is_kept, case.siblings):
            yield from self._run([tiers.FORCE, 0, 0])
            if set(sibling.cells) <= set(cover.forced()):
                yield self._recall(sibling)
                yield from self._run([tiers.FORCE, 0, 0])  # The assumed cells' blocks have shrunk.

    def _is_kept(self, case: Case) -> bool:
        slot = len(case.siblings)
        return slot in self._kept and self._kept[slot][0] is case

    def _recall(self, case: Case) -> bytes:
        self._cover.intersect(self._kept[len(case.siblings)][1])
        return b"recall %d\n" % len(case.siblings)

    def repeat(self, records: Ints) -> Text:
        """Write the steps of the kernels' tests in the innermost case."""
        case = self._open[-1][0]
        if case.symmetry and case not in self._groups:
            elements = case.symmetry.elements
            yield from self._declare(elements[1:])
            numbers = [self._declared.get(element.tobytes(), 0) for element in elements]
            self._groups[case] = elements, np.array(numbers, np.int32)
        group = self._groups.get(case, self._identity)
        while len(records):
            if records[0] == tiers.WHOLE:
                done = RECORD_WORDS + int(records[2])
                yield from self._probe_by_copy(case, records[:done])
            else:
                done, piece = self._call(records, *group)
                yield piece
            records = records[done:]

    def _probe_by_copy(self, case: Case, record: Ints) -> Text:
        """The last tier takes a copy to depth 0 under a cell, and again under each partner."""
        cell, *partners = (divmod(k, self._n) for k in np.delete(record, [0, 2]).tolist())
        yield from self._begin(outer := Case(case, (cell,), None))
        yield from self.settle()
        for partner in filter(self._cover.has_cell, partners):
            yield from self._begin(Case(outer, (partner,), None))
            yield from self.conclude(failed=True)
        yield from self.conclude(failed=self._cover.is_empty())

    def settle(self, live: Words | None = None) -> Text:
        """Take the innermost case to depth 0. `live` has the cells that the run had left then."""
        symmetry = self._open[-1][0].symmetry
        for twins in symmetry.twins if symmetry else ():
            yield from self._share(twins)
        yield from self._run([tiers.SETTLE, 0, 0])
        if live is not None:
            # A cell that the run killed with no record is a claim with no reason.
            for u, i in np.argwhere(unpack(self._cover.live & ~live, self._n)).tolist():
                self._cover.kill((u, i))
                yield b"not %d\n" % self._number((u, i))

    def conclude(self, failed: bool) -> Text:
        """End the innermost case, and carry what it shows over the symmetries of its parent."""
        if failed:
            yield from self.settle()
        case, inner = self._open.pop()
        parent, cover, first = self._open[-1][0], self._cover, case.cells[0]
        if case.denied:
            cover.assume(*case.cells)
            yield b"refuted\n"
        elif failed:
            cover.exclude(first, case.cells[-1])
            yield b"refuted\n" + b"end\n" * (len(case.cells) - 1)
        else:
            lost = np.argwhere(cover.partners(first) & ~inner.cells())
            cover.exclude_all(np.insert(lost, [0, 0], first, axis=1))
            yield b"end\n"
        if parent.symmetry and parent.symmetry.generators:
            cell = self._n**2 if case.denied else self._number(first)
            yield from self._mirror_orbit(np.array(parent.symmetry.generators), cell)

    def _mirror_orbit(self, generators: Bytes, first: int) -> Text:
        """Mirror a cell's block, or for n² all of P, until it holds throughout the orbit."""
        n, orbit = self._n, [first]
        for cell in orbit if first < n * n else ():
            for element in generators.tolist():
                column = n - 1 - cell % n if element[n] else cell % n
                if (image := element[cell // n] * n + column) not in orbit:
                    orbit.append(image)
        yield from self._mirror(generators, [(k, c) for c in orbit for k in range(len(generators))])

    def _share(self, twins: list[int]) -> Text:
        """Give twin rows the same cells and pairs, by swapping each with the next."""
        n = self._n
        swaps = np.tile(self._identity[0], (len(twins) - 1, 1))
        for swap, (u, v) in zip(swaps, pairwise(twins), strict=True):
            swap[[u, v]] = v, u
        cells = [n * n, *(u * n + i for u in twins for i in range(n))]
        yield from self._mirror(swaps, [(k, cell) for k in range(len(swaps)) for cell in cells])

    def _mirror(self, elements: Bytes, moves: list[tuple[int, int]]) -> Text:
        """Mirror some cells under some elements, each move a pair of those, until none gains."""
        yield from self._declare(elements)
        numbers = np.array([self._declared[each.tobytes()] for each in elements], np.int32)
        records = [word for k, cell in moves for word in (tiers.MIRROR_ONE, cell, 1, k)]
        gained = True
        while gained:
            pieces = list(self._run(records, (elements, numbers)))
            gained = any(pieces)
            yield from pieces

    def _declare(self, elements: NDArray[np.uint8]) -> Text:
        anchored = self._anchored
        for element in elements:
            if element.tobytes() not in self._declared:
                self._declared[element.tobytes()] = len(self._declared)
                images = list(map(anchored.vertex, element[:-1].tolist()))
                images.insert(anchored.anchor, anchored.anchor)
                direction = "reversed" if element[-1] else "forward"
                yield f"symmetry {direction} {' '.join(map(str, images))}\n".encode()

    def _run(self, words: Sequence[int], group: tuple[Bytes, Ints] | None = None) -> Text:
        records = np.array(words, np.int32)
        while len(records):
            done, piece = self._call(records, *(group or self._identity))
            records = records[done:]
            yield piece

    def _call(self, records: Ints, elements: Bytes, numbers: Ints) -> tuple[int, bytes]:
        header = self._text[: text.HEADER_BYTES].view(np.int64)
        header[text.END], header[text.SIZE] = text.HEADER_BYTES, len(self._text)
        bits, own = self._cover.bits, self._workspace
        done = justify(bits, self._n, records, elements, numbers, own, self._text)
        if header[text.END] > len(self._text):
            raise MemoryError("the steps of one test are too long to be written")
        return done, self._text[text.HEADER_BYTES : header[text.END]].tobytes()

    def _number(self, cell: Cell) -> int:
        return cell[0] * self._n + cell[1]


def _lies_within(case: Case | None, other: Case) -> bool:
    return case is not None and (case is other or _lies_within(case.parent, other))
