"""The Boolean engine: depths 0 and 1 on bit rows, on all cores."""

from __future__ import annotations

import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from typing import Self

import numpy as np

from wca.base import clock
from wca.base.cores import cores
from wca.base.rows import Words, matrices, pack
from wca.closure.kernels import record, tiers
from wca.closure.kernels.focus import BYTES_A_PAIR_OF_ROWS
from wca.closure.kernels.propagate import STACK
from wca.closure.kernels.sweep import Workspace, scratch_bytes, sweep
from wca.closure.run import Run, Until
from wca.closure.schedule import LEAST_SHARE, Schedule
from wca.closure.steps import Thoroughness
from wca.closure.walks import Walk
from wca.jit.arrays import Longs
from wca.model.cover import Cover
from wca.model.symmetry import Symmetry

# Below this side a sweep is over before a second thread has woken.
_PARALLEL_SIDE = 24
# The last tier, and the share of its probes that must gain for it to go on.
_LAST_TIER = {
    Thoroughness.ONE_ROUND: (tiers.OVERLAY, 0.0),
    Thoroughness.CHEAP: (tiers.OVERLAY, 0.002),
    Thoroughness.MIDDLING: (tiers.LONG_LINES, 0.002),
    Thoroughness.FULL: (tiers.WHOLE, 0.0),
}
_LEAST_SLICE = 0.01
# Settling takes one thread, so the sweeps between take this many times as long.
_SWEEPING_A_SETTLE = 30
_NO_COLUMN = 255
_LOG_WORDS_A_CELL = 256
# A walk goes on while it makes this many pairs safe in some milliseconds.
_LEAST_WALKED = 10
# For the cheap focused probes and the strong: the tier, and the rounds between two settlings.
_CHEAP_FOCUS = tiers.OVERLAY, 6
_STRONG_FOCUS = tiers.SHORT_LINES, 3
_PROBES_A_SLICE = 200_000


class BooleanEngine:
    """Routines 1 and 3 with the Boolean closure in place of the LP."""

    def __init__(self, run: Run) -> None:
        n = run.cover.n
        self.run = run
        self.safe = Cover(n)
        self.every_pair = True
        self._plain = Symmetry.none(n)
        self._way = 1  # The stride of the last peek.
        self._walks: list[Walk] = []
        self._patience = 0.0  # How long a cover may stay unsettled.
        # With a golden stride, any slice of a round is a fair sample of the cells.
        self._stride = next(k for k in count(int(0.382 * n * n)) if math.gcd(k, n) == 1)
        self._stale = np.ones(n * n + 1, np.uint8)
        self._pauses = np.zeros(n * n * BYTES_A_PAIR_OF_ROWS, np.uint8)
        threads = (run.method.jobs or cores()) if n >= _PARALLEL_SIDE else 1
        self._workspaces = [_workspace(n) for _ in range(threads)]
        self._pool = ThreadPoolExecutor(max(threads - 1, 1))
        # Half of the room is for the cells that are under way when the other half is full.
        room = 2 * max(_LOG_WORDS_A_CELL * n * n, 2 * threads * (n * n + 9)) if run.log else 0
        self._records = np.zeros(record.HEADER_WORDS + room, np.int32)
        self._header = self._records[: record.HEADER_WORDS].view(np.int64)
        self._header[record.ROOM] = room

    def __enter__(self) -> Self:
        # A sweep over no cells loads the kernels, or compiles them.
        self._call(
            self.run.cover, tiers.OVERLAY, self._workspaces[0], np.zeros(tiers.SLOTS, np.int64)
        )
        self.run.began = clock.now()
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def settle(self, cover: Cover) -> bool:
        """Reach depth 0. False if the cover fails."""
        self._stale[-1] = 1
        return self._settle(cover)

    def probe(self, cover: Cover, thoroughness: Thoroughness) -> bool:
        """Take a cover to depth 1, or towards it, by tests of q = 1. False if it fails.

        The cover must be settled, unless it is a copy that gets at most a glance. With full
        thoroughness a copy is left as soon as it shows a permutation, for then it cannot fail.
        """
        if thoroughness is Thoroughness.FIRST_COLUMN:
            return self._probe_first_position(cover)
        nested = cover is not self.run.cover
        schedule = Schedule(cover.n, *_LAST_TIER[thoroughness], self._seeking(cover, thoroughness))
        # The time since the cover was changed and left unsettled. A fresh case may be so.
        unsettled = 1e-9 if nested and _LAST_TIER[thoroughness][0] == tiers.OVERLAY else 0.0
        self._stale[-1] |= bool(unsettled)
        while tier := schedule.next():
            began = time.perf_counter()
            control = self._control(cover, tier.cursor)
            if thoroughness is Thoroughness.ONE_ROUND:
                # Deductions travel along the positions, so whole rounds go up and down them.
                self._way = self._way if tier.cursor else cover.n**2 - self._way
                control[tiers.END], control[tiers.STRIDE] = cover.n**2, self._way
            end = int(control[tiers.END])
            slice_seconds = max(_LEAST_SLICE, self._patience / 2)
            control[tiers.BUDGET] = 1 + int(slice_seconds / tier.pair_seconds)
            if tier.job != tiers.WITNESS:
                met = self._sweep(cover, tier.job, control)
                if met and nested and thoroughness is Thoroughness.FULL:
                    return True
            else:
                control[tiers.EFFORT] = cover.n << min(1 + tier.cursor // cover.n**2, 8)
                if self._seek(cover, control) and nested:
                    return True
            cursor, tried, gained = control[[tiers.CURSOR, tiers.TRIED, tiers.GAINED]].tolist()
            seconds = time.perf_counter() - began
            if not control[tiers.BUDGET] and tier.job != tiers.WITNESS:
                return False
            changed = bool(gained) and tier.job != tiers.WITNESS
            unsettled += seconds if changed or unsettled else 0
            # The last tier's last round, which proves the fixed point, must follow a settling.
            if unsettled and (
                unsettled > max(self._patience, _LEAST_SLICE) or tier.job == tiers.WHOLE
            ):
                if not self._settle(cover):
                    return False
                unsettled, changed = 0, True
            schedule.record(tier, min(cursor, end), tried, gained, seconds)
            if changed:
                schedule.start_again()
            if thoroughness is Thoroughness.ONE_ROUND and tier.cursor >= cover.n**2:
                break
        return not unsettled or self._settle(cover)

    def _seeking(self, cover: Cover, thoroughness: Thoroughness) -> float:
        """The largest share of the time that the search for witnesses gets among the probes."""
        if not self.run.method.witnesses:
            return 0.0
        if cover is self.run.cover:
            return 1.0
        if thoroughness is not Thoroughness.FULL:
            return 0.0
        # A case seldom holds a permutation if none has been found in the whole cover.
        return 1.0 if self.run.permutation else LEAST_SHARE

    def focus(self, case: Cover, *, strong: bool, tolerance: int) -> Iterator[float]:
        """Probe a case where that pays, for as long as it is feasible and the caller goes on.

        After every few rounds, yield the number of pairs that it has lost for each probe.
        """
        job, rounds = _STRONG_FOCUS if strong else _CHEAP_FOCUS
        self._pauses[:] = 0
        if not self.settle(case):
            return
        left = case.counts().q
        while True:
            tried = 0
            for _ in range(rounds):
                control = self._focused_round(case, job, tolerance)
                if not control[tiers.BUDGET]:
                    return
                tried += int(control[tiers.TRIED])
            if not self.settle(case):
                return
            before, left = left, case.counts().q
            yield (before - left) / max(tried, 1)

    def _focused_round(self, case: Cover, job: int, tolerance: int) -> Longs:
        """Visit each cell once. If the case fails, the budget in the result is 0."""
        control = self._control(case, 0)
        # Deductions travel along the positions, so the rounds go up and down them.
        self._way = case.n**2 - self._way
        control[tiers.STRIDE], control[tiers.FOCUSED] = self._way, True
        control[tiers.TOLERANCE] = tolerance
        while control[tiers.BUDGET] and control[tiers.CURSOR] < control[tiers.END]:
            control[tiers.BUDGET] = control[tiers.TRIED] + _PROBES_A_SLICE
            self._sweep(case, job, control)
        return control

    def _probe_first_position(self, cover: Cover) -> bool:
        """Test each cell of the first column with its partners in all the other rows."""
        n, control = cover.n, self._control(cover, 0)
        control[tiers.END], control[tiers.STRIDE] = n, 1
        other_rows = pack(np.stack([~np.eye(n, dtype=bool)] * 2, axis=1), 4)
        self._sweep(cover, tiers.OVERLAY, control, other_rows)
        return bool(cover.cells()[:, 0].any())

    def witness(self, cover: Cover, effort: int) -> bool:
        """Seek permutations in a settled cover, and mark their pairs safe. Was one found?"""
        control = self._control(cover, 0)
        control[tiers.EFFORT] = effort
        if cover is self.run.cover and cover.n > _PARALLEL_SIDE:
            self._walk()
        return self._seek(cover, control)

    def _walk(self) -> None:
        """Walk on from a first permutation, for as long as that beats searching pair by pair."""
        run = self.run
        if not run.permutation:
            control = self._control(run.cover, 0)
            control[tiers.EFFORT] = run.cover.n
            self._seek(run.cover, control, every=False)
        if run.permutation and not self._walks:
            seeds = range(len(self._workspaces))
            self._walks = [Walk(run.cover, self.safe, run.permutation, seed) for seed in seeds]
        gain = _LEAST_WALKED
        while self._walks and self._walks[0].is_possible and gain >= _LEAST_WALKED:
            mine, *others = self._walks[: run.threads]
            helpers = [self._pool.submit(other.go) for other in others]
            gain = mine.go() + sum(helper.result() for helper in helpers)
            run.checkpoint()

    def _seek(self, cover: Cover, control: Longs, *, every: bool = True) -> bool:
        one_is_enough = self.run.method.until is Until.ANY_PERMUTATION
        every = every and cover is self.run.cover and not one_is_enough
        found = self._sweep(cover, tiers.WITNESS if every else tiers.FIRST_WITNESS, control)
        if (found or every) and (symmetry := self.run.cover.symmetry):
            symmetry.share(self.safe.blocks, self.safe.live, np.bitwise_or)
        return found

    def _settle(self, cover: Cover) -> bool:
        began = time.perf_counter()
        if cover.symmetry and cover.symmetry.twins:
            cover.symmetry.share(cover.blocks, cover.live, np.bitwise_and)
            self._stale[-1] = 1
        alive = self._call(cover, tiers.SETTLE, self._workspaces[0], self._control(cover, 0))
        if self.run.log:
            self.run.log.settled(cover, alive)
        self._patience = _SWEEPING_A_SETTLE * (time.perf_counter() - began)
        self.run.checkpoint()
        return alive

    def _control(self, cover: Cover, cursor: int) -> Longs:
        """For one whole round."""
        control = np.zeros(tiers.SLOTS, np.int64)
        control[tiers.CURSOR], control[tiers.END] = cursor, cursor + cover.n**2
        control[tiers.STRIDE], control[tiers.BUDGET] = self._stride, 1 << 62
        control[tiers.NESTED] = cover is not self.run.cover
        return control

    def _sweep(self, cover: Cover, job: int, control: Longs, rows: Words | None = None) -> bool:
        """Share a job out among the threads. Return whether it met a permutation of the cover."""
        mine, *others = self._workspaces[: self.run.threads]
        helpers = [self._pool.submit(self._call, cover, job, own, control, rows) for own in others]
        self._call(cover, job, mine, control, rows)
        for helper in helpers:
            helper.result()
        if self.run.log:
            self.run.log.swept(
                cover, self._records[record.HEADER_WORDS :][: self._header[record.USED]]
            )
            self._header[record.USED] = 0
        permutation = self._take_permutation(cover)
        if permutation:
            self.run.found(permutation, deduced=job not in (tiers.WITNESS, tiers.FIRST_WITNESS))
        self.run.checkpoint()
        return bool(permutation)

    def _take_permutation(self, cover: Cover) -> list[int] | None:
        """One that a thread has left in its workspace, which is cleared."""
        taken = None
        for *_, found in self._workspaces:
            if found[0] != _NO_COLUMN:
                columns, found[0] = found.tolist(), _NO_COLUMN
                # A probe trusts the forced cells of P, which an unsettled cover may contradict.
                if not taken and not cover.broken_by(columns):
                    taken = columns
        return taken

    def _call(
        self, cover: Cover, job: int, own: Workspace, control: Longs, rows: Words | None = None
    ) -> bool:
        symmetry = cover.symmetry or self._plain
        rows = symmetry.partner_rows(self.run.order) if rows is None else rows
        orbits = symmetry.elements, rows, self.run.order
        shared, flag = (self._stale, self.safe.bits, self._pauses), self.run.flag
        return sweep(cover.bits, cover.n, job, shared, orbits, own, control, flag, self._records)


def _workspace(n: int) -> Workspace:
    return (
        matrices(STACK + n + 1, n),
        matrices(n * n + 1, n),
        matrices(n * n + 1, n),
        np.zeros(scratch_bytes(n), np.uint8),
        np.full(n, _NO_COLUMN, np.uint8),
    )
