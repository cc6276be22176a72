"""What the parts of one run of the WCA share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from wca.base.context import Stopped, spend
from wca.base.errors import InputError, excerpt
from wca.base.workers import Workers
from wca.closure.order import row_order
from wca.closure.proof.log import Log
from wca.model.cover import Counts, Cover

ENGINES = ("boolean", "lp", "arcs")


class Until(Enum):
    """What ends a run that does not close. The fixed point always does."""

    FIXED_POINT = auto()
    DEDUCED_PERMUTATION = auto()  # A test that leaves one cell in each row, as in the paper.
    ANY_PERMUTATION = auto()  # A deduced permutation, or a witness.


def check_depth(depth: int) -> None:
    if depth < 0:
        raise InputError("the depth cannot be negative")


@dataclass(frozen=True, kw_only=True)
class Method:
    """How to close a cover. With `cases`, those are closed in its place: it fails if all do."""

    depth: int = 2
    order: int = 2  # It keeps pairs of cells; or with 3, triples as well.
    engine: str = "boolean"
    until: Until = Until.FIXED_POINT
    witnesses: bool = True  # Search for permutations, whose pairs need no test.
    cases: Sequence[Cover] | None = None  # Empty if a tweak was asked for, but does not apply.
    doubt_symmetry: bool = False  # The cover has exclusions that may break its symmetry.
    record: bool = False  # Keep a log, from which a proof can be written.
    pool: Workers | None = None  # For the cases of depth 2.
    at_rest: Sequence[Callable[[Run], object]] = ()  # Called often, while no kernel runs.

    def __post_init__(self) -> None:
        check_depth(self.depth)
        if self.engine not in ENGINES:
            raise InputError(f"unknown engine {excerpt(self.engine)}; use {', '.join(ENGINES)}")
        if self.order not in (2, 3):
            raise InputError("the WCA's order is 2, for pairs of cells, or 3, for triples")
        if self.order == 3 and self.engine != "boolean":
            raise InputError("only the Boolean engine can keep triples")


@dataclass
class Run:
    """One run. Other threads may read it. If `Stopped` ends it, its cover is sound."""

    cover: Cover
    method: Method
    depth: int = 0  # The deepest level begun.
    uses_triples: bool = False  # It has gone on from order 2 to order 3.
    case: Cover | None = None  # The copy under the innermost assumption.
    cases_closed: int = 0
    tested: tuple[int, int] | None = None  # In the last round: pairs that have passed, and all.
    threads: int | None = None  # A hook may lower it, while other work needs the cores.
    permutation: list[int] | None = None  # One that the cover is known to hold.
    is_deduced: bool = False  # The closure came upon it, and not the search for witnesses.

    log: Log | None = field(init=False)
    order: NDArray[np.uint8] = field(init=False)  # Of the rows, wherever there is a choice.

    def __post_init__(self) -> None:
        self.log = Log(self.cover) if self.method.record else None
        self.order = row_order(self.cover)

    def rows_of(self, column: NDArray[np.bool_]) -> list[int]:
        """The rows that have a cell in a column, in the run's order."""
        rows: list[int] = self.order[column[self.order]].tolist()
        return rows

    def found(self, permutation: list[int], *, deduced: bool) -> None:
        """Keep the first permutation that is deduced, or failing that the first witness."""
        if not self.permutation or (deduced and not self.is_deduced):
            self.permutation, self.is_deduced = permutation, deduced
        if self.has_its_permutation():
            raise Stopped

    def has_its_permutation(self) -> bool:
        """Whether it has found the kind of permutation that ends it."""
        if self.method.until is Until.ANY_PERMUTATION:
            return bool(self.permutation)
        return self.method.until is Until.DEDUCED_PERMUTATION and self.is_deduced

    def passed_of(self, counts: Counts) -> int | None:
        """How many pairs have passed their tests, if the last round was on a cover this large."""
        passed, pairs = self.tested or (None, None)
        return passed if pairs == counts.q else None

    def even_out_twins(self) -> None:
        """Give twins each other's exclusions now, and not only at the next settling.

        A cover that is saved in between would not be symmetric, and so be slow to resume. A log
        has no record for this, so a run that keeps one does without.
        """
        if (symmetry := self.cover.symmetry) and not self.log:
            symmetry.share(self.cover.blocks, self.cover.live, np.bitwise_and)

    def checkpoint(self) -> None:
        """Call this often, while no kernel runs."""
        spend(0)
        for hook in self.method.at_rest:
            hook(self)
