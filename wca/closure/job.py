"""One run of Algorithm 2, from its start to its end or until it is stopped."""

from __future__ import annotations

import threading
from contextlib import AbstractContextManager

from wca.base.context import Stopped, Stopwatch, call_on_a_thread, current
from wca.closure.algorithm import Algorithm
from wca.closure.closer import Engine
from wca.closure.run import Method, Run
from wca.jit.kernel import is_compiling
from wca.model.cover import Cover


class Job:
    """It changes `cover` in place."""

    def __init__(self, cover: Cover, method: Method) -> None:
        self.run = Run(cover, method)
        self.initial = cover.counts()
        self.complete = False  # The fixed point was reached.
        self.witnessed = False  # And each pair in it is of a permutation that was found.
        self.lacked_kernels = False  # It was stopped while it waited for the compiler.
        self._stopwatch: Stopwatch | None = None
        self._seconds: float | None = None
        self._working = threading.Lock()

    @property
    def seconds(self) -> float:
        """The time spent on the closure itself, without compilation."""
        if self._seconds is not None:
            return self._seconds
        return self._stopwatch.seconds if self._stopwatch else 0.0

    def work(self) -> None:
        """Close the cover, or go as far as the current context allows."""
        with self._working:
            self._stopwatch = Stopwatch()
            try:
                if not self.run.cover.is_empty():
                    current().check()
                if self.run.cover.is_empty() or not self._close():
                    self.run.cover.clear()
                self.complete = True
            except Stopped:
                self.lacked_kernels = is_compiling()
            finally:
                if not self.complete:
                    self.run.even_out_twins()
                self._seconds = self._stopwatch.seconds

    def work_on_a_thread(self) -> None:
        """The same, but Ctrl-C comes to the thread that waits, and never between two changes."""
        call_on_a_thread(self.work)

    def wait_until_idle(self) -> None:
        """For a job on another thread, whose context has been cancelled."""
        with self._working:
            pass

    def _close(self) -> bool:
        with _engine(self.run) as engine:
            algorithm = Algorithm(self.run, engine)
            alive = algorithm.start()
            if alive and self.run.method.order == 3:
                from wca.closure.triples import close_triples

                alive = close_triples(algorithm)
            if alive:
                self.run.checkpoint()
                self.witnessed = bool(self.run.permutation) and not algorithm.doubts().any()
            return alive


def _engine(run: Run) -> AbstractContextManager[Engine]:
    if run.method.engine != "boolean":
        from wca.closure.lp import LpEngine

        return LpEngine(run)
    from wca.closure.boolean import BooleanEngine

    return BooleanEngine(run)
