"""What work on a pool needs: covers that can travel, and the errors of a worker."""

from __future__ import annotations

import zlib
from concurrent.futures import Future
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeVar

import numpy as np

from wca.base.errors import WorkerFailure
from wca.model.cover import Cover
from wca.model.symmetry import Symmetry

T = TypeVar("T")

SPARE_TASKS = 1  # Beyond one a worker, so that none waits while a result travels.


@dataclass(frozen=True)
class Parcel:
    """A cover, packed."""

    n: int
    packed: bytes
    symmetry: Symmetry | None

    @classmethod
    def of(cls, cover: Cover) -> Parcel:
        kept = np.append(cover.cells().ravel(), True)  # The blocks of dead cells mean nothing.
        blocks = cover.bits[kept] & cover.bits[-1]
        packed = zlib.compress(np.packbits(kept).tobytes() + blocks.tobytes(), 1)
        return cls(cover.n, packed, cover.symmetry)

    def opened(self) -> Cover:
        cover = _unpacked(self.n, self.packed).copy()
        cover.symmetry = self.symmetry
        return cover


@lru_cache(2)  # A worker gets the run's cover again with each task, and at most one other.
def _unpacked(n: int, packed: bytes) -> Cover:
    cover, data = Cover(n), np.frombuffer(zlib.decompress(packed), np.uint8)
    flags, blocks = np.split(data, [-(-len(cover.bits) // 8)])
    kept = np.unpackbits(flags, count=len(cover.bits)).view(bool)
    cover.bits[kept] = blocks.copy().view(cover.bits.dtype).reshape(-1, *cover.bits.shape[1:])
    return cover


def result_of(future: Future[T]) -> T:
    try:
        return future.result()
    except Exception as error:  # A pool may raise anything.
        cause = str(error) or type(error).__name__
        raise WorkerFailure(f"a worker failed on a case: {cause}") from error
