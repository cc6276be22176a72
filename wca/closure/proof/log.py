"""What a run did, in order: the cases that it opened, and its tests in each.

The log names the tests that gained something, and not why they did. That keeps the run fast.
`steps.py` repeats those tests afterwards, and writes down their reasons.
"""

from __future__ import annotations

import tempfile
import weakref
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wca.base.rows import Cell, Words
from wca.model.cover import Cover
from wca.model.symmetry import Symmetry

# More records than this many bytes wait in a temporary file.
_BYTES_IN_MEMORY = 64 << 20

# The events of one case, fit to travel: the records of a sweep, or else what a settling left.
Excerpt = list[tuple[NDArray[np.int32] | None, Words | None]]


@dataclass(eq=False)
class Case:
    """A cover under an assumption: that `cells` are 1, or if `denied` that they are not both 1.

    The run's own cover is the case with no parent.
    """

    parent: Case | None
    cells: tuple[Cell, ...]
    symmetry: Symmetry | None
    denied: bool = False
    # The cases of the same parent that were still open, and whose exclusions this one may inherit.
    siblings: tuple[Case, ...] = ()
    # Whether anything outside the case rests on it.
    matters: bool = False
    has_table: bool = False  # It is the table of its one cell, as tables.py explains.


@dataclass(frozen=True)
class Swept:
    """The kernels made some tests, whose records are at this place in the log's file."""

    case: Case
    offset: int
    words: int


@dataclass(frozen=True)
class Settled:
    """The cover was taken to depth 0. If it did not fail, `live` is what was left of P."""

    case: Case
    live: Words | None


@dataclass(frozen=True)
class Concluded:
    """The case failed, or else what died in it was excluded as a partner of its one cell."""

    case: Case
    failed: bool


class Log:
    """The events of one run, which starts from the cover that E leaves."""

    def __init__(self, cover: Cover) -> None:
        self.root = Case(None, (), cover.symmetry, matters=True)
        self.events: list[Swept | Settled | Concluded] = []
        self.words = 0  # In all records. The time to replay them grows in proportion.
        self.has_triples = False
        self._cases = weakref.WeakKeyDictionary({cover: self.root})
        self._file = tempfile.SpooledTemporaryFile(_BYTES_IN_MEMORY)  # noqa: SIM115
        weakref.finalize(self, self._file.close)

    def opened(
        self,
        case: Cover,
        parent: Cover,
        cells: tuple[Cell, ...],
        *,
        denied: bool = False,
        has_table: bool = False,
        siblings: Iterable[Cover] = (),
    ) -> None:
        others = tuple(self._cases[sibling] for sibling in siblings)
        for other in others:
            other.matters = True
        self._cases[case] = Case(
            self._cases[parent], cells, case.symmetry, denied, others, has_table=has_table
        )
        self.has_triples |= has_table

    def swept(self, cover: Cover, records: NDArray[np.int32]) -> None:
        if len(records):
            self.events.append(Swept(self._cases[cover], self._file.tell(), len(records)))
            self._file.write(records.astype(np.int16).tobytes())
            self.words += len(records)

    def settled(self, cover: Cover, alive: bool) -> None:
        self.events.append(Settled(self._cases[cover], cover.live.copy() if alive else None))

    def concluded(self, case: Cover, *, failed: bool) -> None:
        self._cases[case].matters = True
        self.events.append(Concluded(self._cases[case], failed))

    def excerpt(self, cover: Cover) -> Excerpt:
        """What happened in one case, for another log to adopt."""
        events = (event for event in self.events if event.case is self._cases[cover])
        return [
            (self.records(event), None) if isinstance(event, Swept) else (None, event.live)
            for event in events
            if not isinstance(event, Concluded)
        ]

    def adopt(self, cover: Cover, excerpt: Excerpt) -> None:
        for records, live in excerpt:
            if records is None:
                self.events.append(Settled(self._cases[cover], live))
            else:
                self.swept(cover, records)

    def records(self, event: Swept) -> NDArray[np.int32]:
        """Read them back, once the run has ended."""
        self._file.seek(event.offset)
        return np.frombuffer(self._file.read(2 * event.words), np.int16).astype(np.int32)
