"""Algorithm 2 on a thread of its own, so that the caller keeps the clock and Ctrl-C."""

from __future__ import annotations

import threading
from collections.abc import Callable
from contextlib import AbstractContextManager

from wca.base import clock
from wca.closure.algorithm import Algorithm
from wca.closure.run import Method, Run, Stopped
from wca.closure.steps import Engine
from wca.model.cover import Cover

POLL_SECONDS = 0.05


class Job:
    """A closure under way. It changes `cover` in place."""

    def __init__(
        self, cover: Cover, method: Method, on_end: Callable[[], object] = lambda: None
    ) -> None:
        self.run = Run(cover, method)
        self.initial = cover.counts()
        self.complete = False  # The fixed point was reached.
        self.witnessed = False  # And each pair in it is of a permutation that was found.
        self._on_end = on_end
        self._ended: float | None = None
        self._error: BaseException | None = None
        self._done = threading.Event()
        # A daemon, since compilation cannot be stopped and must not hold up the exit.
        threading.Thread(target=self._work, name="wca", daemon=True).start()

    @property
    def seconds(self) -> float:
        """The time spent on the closure itself, without compilation."""
        return (self._ended or clock.now()) - self.run.began if self.run.began else 0.0

    def wait(self, seconds: float = 0) -> bool:
        """Whether the run has ended. An error on its thread is raised here."""
        done = self._done.wait(seconds)
        if self._error:
            raise self._error
        return done

    def stop(self) -> None:
        """Stop the run. From now on the cover does not change."""
        self.run.stop()
        while not self._done.wait(POLL_SECONDS) and self.run.began:
            pass

    def halt(self) -> None:
        """Stop the run, and raise its error if it had one."""
        self.stop()
        self.wait()

    def _work(self) -> None:
        try:
            if self.run.cover.is_empty() or not self._close():
                self.run.cover.clear()
            self.complete = True
        except Stopped:
            self.run.even_out_twins()
        except BaseException as error:
            self._error = error
            self.run.even_out_twins()
        finally:
            self._ended = clock.now()
            self._done.set()
            self._on_end()

    def _close(self) -> bool:
        with _engine(self.run) as engine:
            algorithm = Algorithm(self.run, engine)
            if alive := algorithm.start():
                self.run.checkpoint()
                self.witnessed = bool(self.run.permutation) and not algorithm.doubts().any()
            return alive


def _engine(run: Run) -> AbstractContextManager[Engine]:
    if run.method.engine != "boolean":
        from wca.closure.lp import LpEngine

        return LpEngine(run)
    from wca.closure.boolean import BooleanEngine

    return BooleanEngine(run)
