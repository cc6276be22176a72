"""The Boolean engine: depths 0 and 1 on bit rows, on all cores."""

from __future__ import annotations

import time
from concurrent.futures import ThreadPoolExecutor
from typing import Self

import numpy as np

from wca.cover import Cover, matrices
from wca.kernels import tiers
from wca.kernels.propagate import STACK
from wca.kernels.sweep import Slots, Workspace, scratch_bytes, sweep
from wca.run import Run, cores

# Below this side a sweep is over before a second thread has woken.
_PARALLEL_SIDE = 24
# The steps that a cell may waste on witnesses before a tier runs: a small part of that tier.
_WITNESS_EFFORT = {tiers.THIRD_BLOCKS: 8, tiers.WHOLE: 256}
_NO_COLUMN = 255


class BooleanEngine:
    """Routines 1 and 3 with the Boolean closure in place of the LP."""

    def __init__(self, run: Run) -> None:
        n = run.cover.n
        self.run = run
        self.safe = Cover(n)
        self._stale = np.ones(n * n + 1, np.uint8)
        threads = (run.method.jobs or cores()) if n >= _PARALLEL_SIDE else 1
        self._workspaces = [_workspace(n) for _ in range(threads)]
        self._pool = ThreadPoolExecutor(max(threads - 1, 1))

    def __enter__(self) -> Self:
        # A sweep over no cells loads the kernels, or compiles them.
        self._call(
            self.run.cover, tiers.OVERLAY, self._workspaces[0], np.zeros(tiers.SLOTS, np.int64)
        )
        self.run.began = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown()

    def settle(self, cover: Cover) -> bool:
        """Reach depth 0. False if the cover fails."""
        self._stale[-1] = 1
        return self._settle(cover)

    def probe(self, cover: Cover, *, glance: bool = False) -> bool:
        """Take a settled cover to depth 1 by tests of q = 1. False if it fails.

        A copy under an assumption is left as soon as it shows a permutation, for then it cannot
        fail. A glance uses the cheapest tier alone.
        """
        tier = tiers.OVERLAY
        while tier <= (tiers.OVERLAY if glance else tiers.WHOLE):
            effort = _WITNESS_EFFORT.get(tier, 0) * cover.n
            if effort and self.witness(cover, effort) and cover is not self.run.cover:
                return True
            excluded = self._sweep(cover, tier)[tiers.EXCLUDED]
            if not self._settle(cover):
                return False
            tier = tiers.OVERLAY if excluded else tier + 1
        return True

    def witness(self, cover: Cover, effort: int) -> bool:
        """Seek permutations in a settled cover, and mark their pairs safe. Was one found?"""
        every = cover is self.run.cover and not self.run.method.until_permutation
        for workspace in self._workspaces:
            workspace[4][:] = _NO_COLUMN
        self._sweep(cover, tiers.WITNESS if every else tiers.FIRST_WITNESS, effort)
        found = [own[4].tolist() for own in self._workspaces if own[4][0] != _NO_COLUMN]
        for permutation in found:
            self.run.found(permutation)
        return bool(found)

    def _settle(self, cover: Cover) -> bool:
        alive = self._call(
            cover, tiers.SETTLE, self._workspaces[0], np.zeros(tiers.SLOTS, np.int64)
        )
        self.run.checkpoint()
        return alive

    def _sweep(self, cover: Cover, job: int, effort: int = 0) -> Slots:
        self.run.checkpoint()
        control = np.zeros(tiers.SLOTS, np.int64)
        control[tiers.END], control[tiers.EFFORT] = cover.n**2, effort
        control[tiers.NESTED] = cover is not self.run.cover
        mine, *others = self._workspaces
        helpers = [self._pool.submit(self._call, cover, job, own, control) for own in others]
        self._call(cover, job, mine, control)
        for helper in helpers:
            helper.result()
        return control

    def _call(self, cover: Cover, job: int, own: Workspace, control: Slots) -> bool:
        flag = self.run.flag
        return sweep(cover.bits, cover.n, job, self._stale, self.safe.bits, own, control, flag)


def _workspace(n: int) -> Workspace:
    return (
        matrices(STACK + n + 1, n),
        matrices(n * n + 1, n),
        matrices(n * n + 1, n),
        np.zeros(scratch_bytes(n), np.uint8),
        np.zeros(n, np.uint8),
    )
