"""The cases of depth 2 as tasks for a pool of workers.

On one machine each case gains from the pairs that were refuted before it. To keep that gain, the
tasks stand in a queue, and each *presumes* that those before it will fail. Results are taken in
that order, so every presumption has come true by then. The first case that stands ends the
attempt, and all the work behind it is dropped.

The queue starts with a case or two for each worker, from splits that are chosen by looking ahead
(splits.py). A task probes one case while that pays, or only briefly while workers are idle. If it
then splits the case, the new pairs and the rest of the case follow it in the queue. So each worker
gets several. A task takes all that it needs with it, and a worker holds nothing that could be lost.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from wca.base.context import POLL_SECONDS, Context, Stopwatch
from wca.base.workers import Workers
from wca.closure.boolean import BooleanEngine
from wca.closure.cases import report, work_on
from wca.closure.closer import Closer, orbits
from wca.closure.proof.log import Excerpt
from wca.closure.remote import SPARE_TASKS, Parcel, result_of
from wca.closure.run import Method, Run
from wca.closure.splits import last_forced, split_ahead
from wca.model.cover import Cover, Pair


@dataclass(frozen=True)
class _Task:
    root: Parcel
    presumed: NDArray[np.int64]  # Whole orbits of pairs, as rows (u, i, v, j).
    start: Parcel | None  # An open case whose pair this one forces.
    pair: Pair
    ancestors: list[Pair]  # Those of the other open cases.
    is_hurried: bool  # Workers are idle, so its case should be split soon.
    record: bool
    witnesses: bool


@dataclass(frozen=True)
class _Result:
    """`outcome` says whether the case has failed, or has the pairs of a split.

    For each of those, `starts` has the pair of the open case from which it may start.
    """

    outcome: bool | list[Pair]
    starts: list[Pair | None]
    case: Parcel | None
    excerpt: Excerpt
    permutation: list[int] | None
    is_deduced: bool
    seconds: float


def _work(task: _Task) -> _Result:
    """What a worker runs."""
    stopwatch, root = Stopwatch(), task.root.opened()
    root.exclude_all(task.presumed)
    run = Run(root, Method(record=task.record, witnesses=task.witnesses))
    with Context(cores=1), BooleanEngine(run) as engine:
        closer = Closer(run, engine)
        start = task.start.opened() if task.start else root
        case = closer.assuming(root, *task.pair, start=start)
        case.intersect(root)
        # The ancestors' covers stay at home. The root stands in for them when splits are judged.
        # It is larger, so a pair that forces an ancestor's here does so there too.
        root.cases = {**dict.fromkeys(task.ancestors, root), task.pair: case}
        outcome = work_on(closer, case, is_hurried=task.is_hurried)
    pairs = outcome if isinstance(outcome, list) else []
    return _Result(
        outcome=outcome,
        starts=[last_forced(root, pair, root.cases) for pair in pairs],
        case=Parcel.of(case) if pairs else None,
        excerpt=run.log.excerpt(case) if run.log else [],
        permutation=run.permutation,
        is_deduced=run.is_deduced,
        seconds=stopwatch.seconds,
    )


@dataclass(eq=False)
class _Place:
    """A task's place in the queue. `ancestors` has each open case as it was last split."""

    pair: Pair
    orbit: NDArray[np.int64]
    ancestors: dict[Pair, Parcel] = field(default_factory=dict)
    start: Parcel | None = None
    is_submitted: bool = False
    result: _Result | None = None

    @property
    def is_split(self) -> bool:
        return bool(self.result and self.result.case)


class Spread:
    """One attempt to refute some pairs of the run's cover, on a pool."""

    def __init__(self, closer: Closer, pool: Workers) -> None:
        self._closer, self._pool, self._cover = closer, pool, closer.run.cover
        self._root = Parcel.of(self._cover)
        self._queue: deque[_Place] = deque()
        self._running: dict[Future[_Result], _Place] = {}
        self._refuted = [np.empty((0, 4), np.int64)]  # The orbits, since the root was packed.
        self._in_the_log: dict[Pair, Cover] = {}  # What stands there for each open case.

    def refute(self, pairs: Sequence[Pair]) -> bool:
        """Exclude those that fail, up to the first that does not. Return whether all did."""
        run = self._closer.run
        ahead = split_ahead(run, pairs, self._pool.size)
        self._queue.extend(_Place(pair, orbits(self._cover, [pair])) for pair in ahead)
        try:
            while self._queue:
                self._submit()
                for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
                    self._receive(self._running.pop(future), result_of(future))
                while self._queue and (result := self._queue[0].result):
                    if not self._take(self._queue.popleft(), result):
                        return False
                run.checkpoint()
            return True
        finally:
            for future in self._running:
                future.cancel()

    def _submit(self) -> None:
        """Start the first tasks that are waiting, up to a case that is known to stand."""
        run, presumed = self._closer.run, list(self._refuted)
        unfinished = sum(place.result is None for place in self._queue)
        for place in self._queue:
            if len(self._running) >= self._pool.size + SPARE_TASKS:
                return
            if place.result and not place.result.outcome:
                return
            if not place.is_submitted:
                task = _Task(
                    root=self._root,
                    presumed=np.concatenate(presumed),
                    start=place.start,
                    pair=place.pair,
                    ancestors=list(place.ancestors),
                    is_hurried=unfinished < self._pool.size,
                    record=bool(run.log),
                    witnesses=run.method.witnesses,
                )
                place.is_submitted, self._running[self._pool.submit(_work, task)] = True, place
            if not place.is_split:  # Or else the rest of its case has a later place.
                presumed.append(place.orbit)

    def _receive(self, place: _Place, result: _Result) -> None:
        """Note a result. If it is a split, put its tasks in the queue."""
        report(len(place.ancestors), place.pair, result.outcome, result.seconds)
        place.result = result
        if isinstance(result.outcome, bool) or not result.case:
            return
        still_open = {**place.ancestors, place.pair: result.case}
        following = [
            _Place(pair, orbits(self._cover, [pair]), still_open, start and still_open[start])
            for pair, start in zip(result.outcome, result.starts, strict=True)
        ]
        following.append(_Place(place.pair, place.orbit, place.ancestors, result.case))
        for index, each in enumerate(following, self._queue.index(place) + 1):
            self._queue.insert(index, each)

    def _take(self, place: _Place, result: _Result) -> bool:
        """Use the result at the head of the queue. Return False if its case stands."""
        self._write_log(place, result)
        if result.permutation and not self._cover.broken_by(result.permutation):
            self._closer.run.found(result.permutation, deduced=result.is_deduced)
        if result.outcome is True:
            self._cover.exclude_all(place.orbit)
            self._refuted.append(place.orbit)
        return bool(result.outcome)

    def _write_log(self, place: _Place, result: _Result) -> None:
        """Add a worker's log to the run's, as if the task had been done here."""
        log, symmetry = self._closer.run.log, self._cover.symmetry
        if log is None:
            return
        if place.pair not in self._in_the_log:
            case = Cover(0)  # The log knows a case by its cover, and never looks inside.
            case.symmetry = symmetry and symmetry.assuming(*place.pair)
            log.opened(case, self._cover, place.pair, siblings=self._in_the_log.values())
            self._in_the_log[place.pair] = case
        log.adopt(self._in_the_log[place.pair], result.excerpt)
        if result.outcome is True:
            log.concluded(self._in_the_log.pop(place.pair), failed=True)
