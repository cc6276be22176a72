"""Where a batch runs: local threads or processes, or a Dask cluster."""

from __future__ import annotations

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Any, Protocol

from certify.batch.cluster import ClusterPool
from wca.base.context import Context
from wca.base.process import Process, ProcessDied
from wca.base.workers import Workers

_Call = tuple[Future[Any], Callable[[], Any]]


class Pool(Workers, Protocol):
    eager: bool  # Whether all work goes to it, however little.
    remote: bool

    def close(self) -> None: ...


def open_pool(
    jobs: int | None,
    scheduler: str | None = None,
    tell: Callable[[str], object] = lambda _: None,
    *,
    threads: bool = False,
) -> Pool:
    if scheduler is not None:
        return ClusterPool(scheduler, tell)
    return (ThreadPool if threads else ProcessPool)(Context(cores=jobs).cores)


class ThreadPool:
    """For work that releases the GIL."""

    eager, remote = True, False

    def __init__(self, size: int) -> None:
        self.size = size
        self._executor = ThreadPoolExecutor(size)

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        return self._executor.submit(call, *arguments)

    def close(self) -> None:
        self._executor.shutdown(wait=False, cancel_futures=True)


class ProcessPool:
    """Each process is started when it is first needed, and has a thread here that feeds it."""

    eager = remote = False

    def __init__(self, size: int) -> None:
        self.size = size
        self._calls: queue.SimpleQueue[_Call | None] = queue.SimpleQueue()
        self._threads = 0
        self._processes: list[Process] = []
        self._lock, self._closed = threading.Lock(), False

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._calls.put((future, partial(call, *arguments)))
        if self._threads < self.size:
            self._threads += 1
            # A daemon, so that a script can end with a batch unfinished.
            threading.Thread(target=self._feed, daemon=True).start()
        return future

    def close(self) -> None:
        with self._lock:
            self._closed = True
        for process in self._processes:
            process.kill()
        for _ in range(self._threads):
            self._calls.put(None)

    def _feed(self) -> None:
        process = None
        while waiting := self._calls.get():
            future, call = waiting
            if future.set_running_or_notify_cancel():
                try:
                    process = process or self._new_process()
                    future.set_result(process.call(call))
                except Exception as error:
                    future.set_exception(error)

    def _new_process(self) -> Process:
        with self._lock:
            if self._closed:
                raise ProcessDied("the pool is closed")
            self._processes.append(Process())
            return self._processes[-1]
