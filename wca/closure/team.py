"""The tests of a round on several threads, one test to a thread.

A symmetric case has too few probes to share among threads, but the cases do not depend on each
other. Only the run's own thread touches the cover, and a helper works on a copy. A failure holds
however the cover has shrunk meanwhile. A pass counts only if the cover has not.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace

from wca.base.context import POLL_SECONDS, Context, current, for_helpers
from wca.closure.boolean import BooleanEngine
from wca.closure.closer import Closer
from wca.closure.rounds import Round
from wca.closure.run import Run, Until
from wca.model.cover import Cover, Pair

# Below this side a test spends its time in Python, which threads cannot share.
_LEAST_SIDE = 16

# Whether a case survives at a depth.
Test = Callable[[Closer, Cover, int], bool]


def team_size(run: Run) -> int:
    """How many tests of the run's cover may be under way at once."""
    if run.method.engine != "boolean" or run.cover.n < _LEAST_SIDE:
        return 1
    most = current().cores
    return min(most, run.threads or most)


@dataclass(frozen=True)
class _Trial:
    """A test under way. `losses` is the round's count of them when the case was copied."""

    helper: Closer
    pair: Pair
    losses: int


class Team:
    """The helpers for one round on the run's cover. Each has an engine of its own, and no log."""

    def __init__(self, closer: Closer, survives: Test) -> None:
        self._closer, self._survives = closer, survives
        self._idle: list[Closer] = []
        self._running: dict[Future[bool], _Trial] = {}
        self._engines = ExitStack()

    def play(self, tests: Round) -> bool:
        """Make all the tests. Return False if the cover fails."""
        run, pairs = self._closer.run, tests.pairs()
        helpers = for_helpers()
        with self._engines, ThreadPoolExecutor(current().cores) as threads:
            try:
                while True:
                    while len(self._running) < team_size(run) and (pair := next(pairs, None)):
                        helper = self._idle.pop() if self._idle else self._new_helper()
                        case = helper.assuming(tests.cover, *pair)
                        future = threads.submit(
                            helpers.run, self._survives, helper, case, tests.depth - 1
                        )
                        self._running[future] = _Trial(helper, pair, tests.losses)
                    if not self._running:
                        return True
                    for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
                        if not self._take(tests, self._running.pop(future), future.result()):
                            return False
                    run.checkpoint()
            finally:
                helpers.cancel()

    def _new_helper(self) -> Closer:
        run = self._closer.run
        method = replace(run.method, until=Until.FIXED_POINT, record=False, at_rest=())
        own = Run(run.cover, method, permutation=run.permutation, is_deduced=run.is_deduced)
        with Context(cores=1):
            engine = self._engines.enter_context(BooleanEngine(own, self._closer.engine.safe))
        return Closer(own, engine)

    def _take(self, tests: Round, trial: _Trial, has_passed: bool) -> bool:
        """Use a helper's result. Return False if the cover fails."""
        closer, pair, own = self._closer, trial.pair, trial.helper.run
        self._idle.append(trial.helper)
        if own.permutation:
            closer.run.found(own.permutation, deduced=own.is_deduced)
        if has_passed:
            if trial.losses == tests.losses:
                tests.keep(pair)
            return True
        if not tests.cover.has_pair(*pair):
            return True
        if closer.run.log:  # A proof needs the steps of the failure, so the test is made again.
            has_passed = self._survives(
                closer, closer.assuming(tests.cover, *pair), tests.depth - 1
            )
            assert not has_passed, "a test that fails in one cover fails in any smaller one"
        return tests.exclude(pair)
