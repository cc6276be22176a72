"""One closure on a cluster: cluster.py [dask] [estimate] [rounds].

`dask` closes the flower snark on two Dask workers, beside two local threads. The other parts
estimate the time on more workers than the machine has, for Goldberg's snark and for C13-27. They
run each task that so many workers would be given, one after another, and keep a clock on which the
tasks overlap. All work that the larger pool adds is counted, and so is the coordinator's. The
network is left out.
"""

from __future__ import annotations

import heapq
import sys
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import closing
from types import SimpleNamespace
from typing import Any
from unittest.mock import patch

from harness import DATA, header, row, warm_up

import wca
from certify.batch.pools import open_pool

PARTS = ["dask", "estimate", "rounds"]
WORKERS = (16, 64)


class Simulation:
    """A pool that runs each task at once, and gives its result when a real pool would."""

    def __init__(self, size: int) -> None:
        self.size, self.tasks, self.work = size, 0, 0.0
        self._free_at = [0.0] * size
        self._pending: list[tuple[float, int, Future[Any], Any]] = []
        self._origin = time.perf_counter()

    @property
    def now(self) -> float:
        return time.perf_counter() - self._origin

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        began = self.now
        result = call(*arguments)
        seconds = self.now - began
        self._origin += seconds  # The coordinator would not have waited.
        self.tasks, self.work = self.tasks + 1, self.work + seconds
        end = max(began, self._free_at[0]) + seconds
        heapq.heapreplace(self._free_at, end)
        future: Future[Any] = Future()
        heapq.heappush(self._pending, (end, self.tasks, future, result))
        return future

    def wait(self, *_: object) -> SimpleNamespace:
        """In place of `concurrent.futures.wait`: move the clock to the next result."""
        while True:
            end, _, future, result = heapq.heappop(self._pending)
            if not future.cancelled():
                self._origin -= max(end - self.now, 0)
                future.set_result(result)
                return SimpleNamespace(done=[future])


def estimate(name: str) -> None:
    graph = next(wca.read(DATA / f"{name}.g6"))
    alone = wca.close(graph, jobs=1)
    header(name, "Tasks", "Seconds of work", "Seconds", "Speed-up")
    row("one core", "", "", f"{alone.seconds:.1f}", "")
    for size in WORKERS:
        pool = Simulation(size)
        with patch("wca.closure.spread.wait", pool.wait), patch("wca.closure.team.wait", pool.wait):
            spread = wca.close(graph, pool=pool, jobs=1)
        seconds = pool.now
        assert (spread.outcome, spread.final) == (alone.outcome, alone.final)
        figures = pool.work, seconds, alone.seconds / seconds
        row(f"{size} workers", pool.tasks, *(f"{x:.1f}" for x in figures))


def on_dask() -> None:
    from distributed import LocalCluster

    graph, warm = next(wca.read(DATA / "flower-76.g6")), next(wca.read(DATA / "tutte.g6"))
    local = wca.close(graph, jobs=2)
    where = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **where) as cluster,
        closing(open_pool(None, cluster.scheduler_address)) as pool,
    ):
        wca.close(warm, pool=pool)
        spread = wca.close(graph, pool=pool)
    assert spread.outcome == local.outcome
    header("Two threads", "Two workers")
    row(f"{local.seconds:.1f}", f"{spread.seconds:.1f}")


if __name__ == "__main__":
    parts = sys.argv[1:] or PARTS
    warm_up()
    if "dask" in parts:
        on_dask()
    if "estimate" in parts:
        estimate("goldberg-104")
    if "rounds" in parts:
        estimate("c13-27")
