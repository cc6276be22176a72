"""Where a batch runs: local threads or processes, or a Dask cluster."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from types import ModuleType
from typing import Any, Protocol

from certify.batch.cluster import ClusterPool
from wca.base.cores import cores
from wca.base.workers import Workers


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
    return (ThreadPool if threads else ProcessPool)(jobs or cores())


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
    """Its processes start with the first call, and end with this one however it ends."""

    eager = remote = False

    def __init__(self, size: int) -> None:
        self.size = size
        self._executor: ProcessPoolExecutor | None = None

    def submit(self, call: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._executor is None:
            context = multiprocessing.get_context("spawn")
            self._executor = ProcessPoolExecutor(self.size, context, _follow_parent)
        if sys.platform == "win32":
            with _main_hidden():
                return self._executor.submit(call, *arguments)
        else:  # A child inherits the mask, so Ctrl-C cannot catch it while it starts.
            before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
            try:
                with _main_hidden():
                    return self._executor.submit(call, *arguments)
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, before)

    def close(self) -> None:
        if self._executor:
            for process in list((self._executor._processes or {}).values()):
                process.kill()
            self._executor.shutdown(cancel_futures=True)


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A new worker would run the user's script again, unless that has a `__main__` guard."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _follow_parent() -> None:
    def watch() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    # A terminal or a cluster signals every process, and the parent decides what is to be saved.
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.SIG_IGN)
    logging.disable(logging.WARNING)  # The parent has said that kernels are being compiled.
    threading.Thread(target=watch, daemon=True).start()
