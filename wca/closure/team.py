"""The tests of a round side by side: one to a thread, or to a worker of a pool.

A symmetric case has too few probes to share among threads, but the cases do not depend on each
other. Only the run's own thread touches the cover, and a helper works on a copy. A failure holds
however the cover has shrunk meanwhile. A pass counts only if the cover has not.
"""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import Protocol

from wca.base.context import POLL_SECONDS, Context, current, for_helpers
from wca.base.workers import Workers
from wca.closure.boolean import BooleanEngine
from wca.closure.closer import Closer
from wca.closure.remote import SPARE_TASKS, Parcel, result_of
from wca.closure.rounds import Round
from wca.closure.run import Method, Run, Until
from wca.model.cover import Cover, Pair

# Below this side a test spends its time in Python, which threads cannot share.
_LEAST_SIDE = 16

# Whether a case survives at a depth.
Test = Callable[[Closer, Cover, int], bool]


@dataclass(frozen=True)
class _Tested:
    """A test's result, and any permutation that the helper knows."""

    has_passed: bool
    permutation: list[int] | None
    is_deduced: bool


def _test(survives: Test, helper: Closer, case: Cover, depth: int) -> _Tested:
    return _Tested(survives(helper, case, depth), helper.run.permutation, helper.run.is_deduced)


def _method_of_a_helper(run: Run) -> Method:
    return replace(run.method, until=Until.FIXED_POINT, record=False, at_rest=(), pool=None)


class _Helpers(Protocol):
    def room(self) -> int:
        """How many tests may be under way now."""

    def submit(self, pair: Pair) -> Future[_Tested]: ...
    def result(self, future: Future[_Tested]) -> _Tested: ...


class _Threads:
    """Each has an engine of its own, and no log. They end with the `stack`."""

    def __init__(self, closer: Closer, survives: Test, tests: Round, stack: ExitStack) -> None:
        self._closer, self._survives, self._tests = closer, survives, tests
        self._engines = stack.enter_context(ExitStack())
        self._threads = stack.enter_context(ThreadPoolExecutor(current().cores))
        self._context = for_helpers()
        stack.callback(self._context.cancel)
        self._idle: list[Closer] = []
        self._busy: dict[Future[_Tested], Closer] = {}

    def room(self) -> int:
        return _threads_for(self._closer.run)

    def submit(self, pair: Pair) -> Future[_Tested]:
        helper = self._idle.pop() if self._idle else self._new_helper()
        case, depth = helper.assuming(self._tests.cover, *pair), self._tests.depth - 1
        future = self._threads.submit(self._context.run, _test, self._survives, helper, case, depth)
        self._busy[future] = helper
        return future

    def result(self, future: Future[_Tested]) -> _Tested:
        self._idle.append(self._busy.pop(future))
        return future.result()

    def _new_helper(self) -> Closer:
        run = self._closer.run
        method = _method_of_a_helper(run)
        own = Run(run.cover, method, permutation=run.permutation, is_deduced=run.is_deduced)
        with Context(cores=1):
            engine = self._engines.enter_context(BooleanEngine(own, self._closer.engine.safe))
        return Closer(own, engine)


class _Pool:
    """Each task takes the cover with it, which is packed again only when it has lost a pair."""

    def __init__(self, run: Run, survives: Test, tests: Round, pool: Workers) -> None:
        self._run, self._survives, self._tests, self._pool = run, survives, tests, pool
        self._parcel, self._losses = Parcel.of(tests.cover), tests.losses

    def room(self) -> int:
        return self._pool.size + SPARE_TASKS

    def submit(self, pair: Pair) -> Future[_Tested]:
        tests, run = self._tests, self._run
        if self._losses != tests.losses:
            self._parcel, self._losses = Parcel.of(tests.cover), tests.losses
        how = _method_of_a_helper(run), run.permutation, tests.depth - 1
        return self._pool.submit(_test_elsewhere, self._survives, self._parcel, pair, *how)

    def result(self, future: Future[_Tested]) -> _Tested:
        return result_of(future)


def _test_elsewhere(
    survives: Test, parcel: Parcel, pair: Pair, method: Method, known: list[int] | None, depth: int
) -> _Tested:
    """What a worker runs. If a permutation is `known`, it searches harder for a witness."""
    run = Run(parcel.opened(), method, permutation=known)
    with Context(cores=1), BooleanEngine(run) as engine:
        helper = Closer(run, engine)
        return _test(survives, helper, helper.assuming(run.cover, *pair), depth)


def _threads_for(run: Run) -> int:
    most = current().cores
    return min(most, run.threads or most)


def wants_a_team(run: Run) -> bool:
    """Whether several tests of the run's cover should be under way at once."""
    if run.method.engine != "boolean" or run.cover.n < _LEAST_SIDE:
        return False
    return bool(run.method.pool) or _threads_for(run) > 1


def play(closer: Closer, survives: Test, tests: Round) -> bool:
    """Make all the tests of a round on the run's cover. Return False if the cover fails."""
    run, pairs = closer.run, tests.pairs()
    # For each test under way: its pair, and the round's count of losses when it began.
    running: dict[Future[_Tested], tuple[Pair, int]] = {}
    with ExitStack() as stack:
        helpers: _Helpers
        if run.method.pool:
            helpers = _Pool(run, survives, tests, run.method.pool)
        else:
            helpers = _Threads(closer, survives, tests, stack)
        try:
            while True:
                while len(running) < helpers.room() and (pair := next(pairs, None)):
                    running[helpers.submit(pair)] = pair, tests.losses
                if not running:
                    return True
                for future in wait(running, POLL_SECONDS, FIRST_COMPLETED).done:
                    pair, losses = running.pop(future)
                    if not _take(closer, survives, tests, pair, losses, helpers.result(future)):
                        return False
                run.checkpoint()
        finally:
            for future in running:
                future.cancel()


def _take(
    closer: Closer, survives: Test, tests: Round, pair: Pair, losses: int, tested: _Tested
) -> bool:
    """Use a helper's result. Return False if the cover fails."""
    if tested.permutation:
        closer.run.found(tested.permutation, deduced=tested.is_deduced)
    if tested.has_passed:
        if losses == tests.losses:
            tests.keep(pair)
        return True
    if not tests.cover.has_pair(*pair):
        return True
    if closer.run.log:  # A proof needs the steps of the failure, so the test is made again.
        has_passed = survives(closer, closer.assuming(tests.cover, *pair), tests.depth - 1)
        assert not has_passed, "a test that fails in one cover fails in any smaller one"
    return tests.exclude(pair)
