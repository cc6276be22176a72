"""Run the closure's kernels: their memory, their threads, and what they leave for the run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

import numpy as np

from wca.base.context import current, for_helpers, spend
from wca.base.rows import Words
from wca.closure.kernels import record, sweep, tiers
from wca.closure.kernels.focus import BYTES_A_PAIR_OF_ROWS
from wca.closure.kernels.sweep import NO_COLUMN, Orbits, Plan, Shared, new_workspace
from wca.closure.run import Run
from wca.model.cover import Cover
from wca.model.symmetry import Symmetry

T = TypeVar("T")

LEAST_PARALLEL_N = 24  # Below this, a sweep is over before a second thread has woken.
_LOG_WORDS_A_CELL = 256
_LIVE_CELLS = -1  # The last matrix is P. If that is stale, so is every block.
_CALL_TICKS = 60_000  # Python's part in one call of a kernel.


@dataclass(frozen=True)
class Swept:
    """What a sweep has done."""

    next_visit: int
    tried: int  # Pairs.
    gained: int  # The pairs that were excluded, or that witnesses made safe.
    ticks: int  # For each thread, on average.
    has_failed: bool  # The cover has no permutation left.
    met_permutation: bool


class Sweeper:
    """It works on the run's cover, or on any case of it. `safe` marks the pairs of witnesses."""

    def __init__(self, run: Run, safe: Cover) -> None:
        n = run.cover.n
        self._run, self._safe = run, safe
        self._no_symmetry = Symmetry.none(n)
        self._stale = np.ones(n * n + 1, np.uint8)
        self._pauses = np.zeros(n * n * BYTES_A_PAIR_OF_ROWS, np.uint8)
        self.most_threads = current().cores if n >= LEAST_PARALLEL_N else 1
        self._workspaces = [new_workspace(n) for _ in range(self.most_threads)]
        self._pool = ThreadPoolExecutor(max(self.most_threads - 1, 1))
        # A sweep begins no visit once the log is half full. The other half is for those under way.
        longest_visits = 2 * self.most_threads * (n * n + 3 * record.RECORD_WORDS)
        room = 2 * max(_LOG_WORDS_A_CELL * n * n, longest_visits) if run.log else 0
        self._log = np.zeros(record.HEADER_WORDS + room, np.int32)
        self._log_header = self._log[: record.HEADER_WORDS].view(np.int64)
        self._log_header[record.ROOM] = room

    @property
    def threads(self) -> int:
        """How many may be used now."""
        return min(self.most_threads, self._run.threads or self.most_threads)

    def close(self) -> None:
        self._pool.shutdown()

    def mark_all_stale(self) -> None:
        """Have the next settling look at all blocks, since the cover was changed from outside."""
        self._stale[_LIVE_CELLS] = 1

    def forget_focus(self) -> None:
        self._pauses[:] = 0

    def settle(self, cover: Cover) -> tuple[bool, int]:
        """Take a cover to depth 0. Return whether it has a permutation left, and the ticks."""
        if cover.symmetry and cover.symmetry.twins:
            cover.symmetry.share(cover.blocks, cover.live, np.bitwise_and)
            self.mark_all_stale()
        status = sweep.GOING
        try:
            own = self._workspaces[0]
            status, ticks = sweep.settle_cover(cover.bits, cover.n, self._stale, own)
        finally:  # A settling that was stopped has made exclusions too.
            if self._run.log:
                self._run.log.settled(cover, status != sweep.FAILED)
        self._spend_and_checkpoint()
        return status != sweep.FAILED, ticks + _CALL_TICKS

    def sweep(
        self, cover: Cover, plan: Plan, first_visit: int = 0, partner_rows: Words | None = None
    ) -> Swept:
        """Share a sweep out among the threads. `partner_rows` may replace the symmetry's."""
        symmetry, order = cover.symmetry or self._no_symmetry, self._run.order
        if partner_rows is None:
            partner_rows = symmetry.partner_rows(order)
        orbits = Orbits(symmetry.elements, partner_rows, order)
        shared = Shared(self._stale, self._safe.bits, self._pauses, self._log)
        tally = np.zeros(sweep.TALLY_LENGTH, np.int64)
        tally[sweep.NEXT_VISIT] = first_visit
        work = partial(sweep.sweep, cover.bits, cover.n, plan, tally, shared, orbits)
        workspaces = self._workspaces[: self.threads]
        try:
            self.side_by_side([partial(work, own) for own in workspaces])
        finally:  # A sweep that was stopped has made exclusions too.
            self._empty_log(cover)
        if permutation := self._take_permutation(cover):
            is_witness = plan.job in (tiers.WITNESS, tiers.FIRST_WITNESS)
            self._run.found(permutation, deduced=not is_witness)
        self._spend_and_checkpoint()
        return Swept(
            next_visit=min(int(tally[sweep.NEXT_VISIT]), plan.end),
            tried=int(tally[sweep.TRIED]),
            gained=int(tally[sweep.GAINED]),
            ticks=int(tally[sweep.TICKS]) // len(workspaces) + _CALL_TICKS,
            has_failed=bool(tally[sweep.STATUS] == sweep.FAILED),
            met_permutation=bool(permutation),
        )

    def side_by_side(self, calls: Sequence[Callable[[], T]]) -> list[T]:
        """Make the first call on this thread, and the others on helpers. None outlives this."""
        mine, *others = calls
        if not others:
            return [mine()]
        helpers = for_helpers()
        futures = [self._pool.submit(helpers.run, other) for other in others]
        try:
            return [mine(), *(future.result() for future in futures)]
        finally:
            helpers.cancel()
            wait(futures)

    def _spend_and_checkpoint(self) -> None:
        spend(_CALL_TICKS)
        self._run.checkpoint()

    def _empty_log(self, cover: Cover) -> None:
        if self._run.log:
            used = self._log_header[record.USED]
            self._run.log.swept(cover, self._log[record.HEADER_WORDS :][:used])
            self._log_header[record.USED] = 0

    def _take_permutation(self, cover: Cover) -> list[int] | None:
        """One that a thread has left in its workspace, which is cleared."""
        taken = None
        for own in self._workspaces:
            if own.found[0] != NO_COLUMN:
                columns, own.found[0] = own.found.tolist(), NO_COLUMN
                # A probe trusts the forced cells of P, which an unsettled cover may contradict.
                if not taken and not cover.broken_by(columns):
                    taken = columns
        return taken
