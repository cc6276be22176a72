"""What the parts of one run of the WCA share."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wca.cover import Cover


class Stopped(Exception):
    """The run was told to stop. Its cover is sound as it stands."""


def cores() -> int:
    """The cores that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass
class Run:
    """One run. Other threads may read it, and call `stop`."""

    cover: Cover
    jobs: int = 1
    until_permutation: bool = False
    depth: int = 0  # The deepest level begun.
    began: float | None = None  # When the engine was loaded, or compiled.
    case: Cover | None = None  # The copy under the innermost assumption.
    permutation: list[int] | None = None  # One that the cover is known to hold.
    flag: NDArray[np.int64] = field(default_factory=lambda: np.zeros(1, np.int64))

    def found(self, permutation: list[int]) -> None:
        self.permutation = self.permutation or permutation
        if self.until_permutation:
            raise Stopped

    def stop(self) -> None:
        self.flag[0] = 1

    def checkpoint(self) -> None:
        if self.flag[0]:
            raise Stopped
