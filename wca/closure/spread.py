"""The cases of depth 2 as tasks for a pool of workers.

A task probes one case until it fails or stalls. A stalled case is split as in cases.py, and each of
the stronger pairs is a new task. A task takes all that it needs with it, so a worker holds nothing
that could be lost but the case that it is working on.
"""

from __future__ import annotations

import heapq
import math
import zlib
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass, field

import numpy as np

from wca.base.context import POLL_SECONDS, Context, Stopwatch
from wca.base.errors import WorkerFailure
from wca.base.workers import Workers
from wca.closure.boolean import BooleanEngine
from wca.closure.cases import inherited, report, work_on
from wca.closure.closer import Closer, one_pair_of_each_orbit, orbit_of, orbits
from wca.closure.proof.log import Excerpt
from wca.closure.run import Method, Run
from wca.model.cover import MOST_CASES, Cover, Pair
from wca.model.symmetry import Symmetry

_SPARE_TASKS = 1  # Beyond one a worker, so that none waits while a result travels.


@dataclass(frozen=True)
class _Task:
    """Covers travel packed. `ancestors` are the pairs of the cases that this one stands for."""

    n: int
    root: bytes
    symmetry: Symmetry | None
    start: bytes | None
    pair: Pair
    ancestors: list[Pair]
    record: bool
    witnesses: bool


@dataclass(frozen=True)
class _Result:
    outcome: bool | list[Pair]
    stalled: bytes | None
    excerpt: Excerpt
    permutation: list[int] | None
    is_deduced: bool
    seconds: float


def _pack(cover: Cover) -> bytes:
    live = np.append(cover.cells().ravel(), True)  # The blocks of dead cells mean nothing.
    return zlib.compress((cover.bits * live[:, None, None]).tobytes(), 1)


def _unpack(n: int, packed: bytes) -> Cover:
    cover = Cover(n)
    cover.bits[:] = np.frombuffer(zlib.decompress(packed), cover.bits.dtype).reshape(
        cover.bits.shape
    )
    return cover


def _work(task: _Task) -> _Result:
    """What a worker runs."""
    stopwatch, root = Stopwatch(), _unpack(task.n, task.root)
    root.symmetry = task.symmetry
    run = Run(root, Method(record=task.record, witnesses=task.witnesses))
    with Context(cores=1), BooleanEngine(run) as engine:
        closer = Closer(run, engine)
        start = _unpack(task.n, task.start) if task.start else None
        case = closer.assuming(root, *task.pair, start=start)
        # The ancestors' own covers stay at home. The root stands in for them when costs are judged.
        root.cases = {**dict.fromkeys(task.ancestors, root), task.pair: case}
        outcome = work_on(closer, task.pair, case)
    stalled = _pack(case) if isinstance(outcome, list) else None
    excerpt = run.log.excerpt(case) if run.log else []
    return _Result(outcome, stalled, excerpt, run.permutation, run.is_deduced, stopwatch.seconds)


def _result_of(future: Future[_Result]) -> _Result:
    try:
        return future.result()
    except Exception as error:  # A pool may raise anything.
        cause = str(error) or type(error).__name__
        raise WorkerFailure(f"a worker failed on a case: {cause}") from error


@dataclass(order=True)
class _Node:
    """A case in the tree. `path` has its place among its siblings at each level."""

    path: tuple[int, ...]
    pair: Pair = field(compare=False)
    parent: _Node | None = field(compare=False, default=None)
    children: list[_Node] = field(compare=False, default_factory=list)
    stalled: tuple[Cover, bytes] | None = field(compare=False, default=None)
    excerpt: Excerpt | None = field(compare=False, default=None)  # Once it has been worked on.
    has_failed: bool = field(compare=False, default=False)

    def end(self) -> tuple[float, ...]:
        """When it is concluded, in the order of the paths: after all its descendants."""
        return (*self.path, math.inf)

    def ancestors(self) -> list[_Node]:
        return [*self.parent.ancestors(), self.parent] if self.parent else []


class Spread:
    """One attempt to refute some pairs of the run's cover, on a pool."""

    def __init__(self, closer: Closer, pool: Workers) -> None:
        self._closer, self._pool, self._cover = closer, pool, closer.run.cover
        self._root, self._saved = _pack(self._cover), dict(self._cover.cases)
        self._ready: list[_Node] = []
        self._running: dict[Future[_Result], _Node] = {}
        self._refuted_by: dict[frozenset[tuple[int, int]], _Node] = {}
        self._one_stands = False

    def refute(self, pairs: Sequence[Pair]) -> bool:
        """Exclude those that fail, up to the first that does not. Return whether all did."""
        tops = self._nodes(pairs, None)
        try:
            while not self._one_stands and (self._ready or self._running):
                self._submit()
                for future in wait(self._running, POLL_SECONDS, FIRST_COMPLETED).done:
                    self._take(self._running.pop(future), _result_of(future))
                self._closer.run.checkpoint()
            self._cover.cases.clear()  # If the run is stopped they stay, so that they can be saved.
        finally:
            for future in self._running:
                future.cancel()
            for node in tops:
                self._write_log(node, [])
        return not self._one_stands

    def _nodes(self, pairs: Sequence[Pair], parent: _Node | None) -> list[_Node]:
        """Queue one pair of each orbit."""
        path = parent.path if parent else ()
        distinct = one_pair_of_each_orbit(self._cover, pairs)
        nodes = [_Node((*path, k), pair, parent) for k, pair in enumerate(distinct)]
        for node in nodes:
            heapq.heappush(self._ready, node)
        return nodes

    def _submit(self) -> None:
        """Depth first, which keeps few cases open."""
        while self._ready and len(self._running) < self._pool.size + _SPARE_TASKS:
            node = heapq.heappop(self._ready)
            other = self._refuted_by.get(frozenset(node.pair))
            # A proof is written in the order of the tree, so it cannot rest on a later case.
            if other and (other.end() < node.path or not self._closer.run.log):
                self._fail(node)
            elif not any(each.has_failed for each in node.ancestors()):
                self._running[self._pool.submit(_work, self._task(node))] = node

    def _task(self, node: _Node) -> _Task:
        cover, ancestors = self._cover, node.ancestors()
        stalled = {each.pair: each.stalled for each in ancestors if each.stalled}
        start = inherited(cover, node.pair, {pair: case for pair, (case, _) in stalled.items()})
        packed = next((packed for case, packed in stalled.values() if case is start), None)
        if saved := self._saved.pop(node.pair, None):
            packed = _pack(saved)
        pairs, run = [each.pair for each in ancestors], self._closer.run
        how = bool(run.log), run.method.witnesses
        return _Task(cover.n, self._root, cover.symmetry, packed, node.pair, pairs, *how)

    def _take(self, node: _Node, result: _Result) -> None:
        report(".".join(map(str, node.path)), node.pair, result.outcome, result.seconds)
        node.excerpt = result.excerpt
        if result.permutation and not self._cover.broken_by(result.permutation):
            self._closer.run.found(result.permutation, deduced=result.is_deduced)
        if isinstance(result.outcome, list) and result.stalled:
            case = _unpack(self._cover.n, result.stalled)
            node.stalled = case, result.stalled
            if len(self._cover.cases) < MOST_CASES:
                self._cover.cases[node.pair] = case
            wanted = [pair for pair in result.outcome if case.has_pair(*pair)]
            node.children = self._nodes([p for p in wanted if not self._is_given(p)], node)
            if not node.children:
                self._fail(node)
        elif result.outcome:
            self._fail(node)
        else:
            self._one_stands = True

    def _is_given(self, pair: Pair) -> bool:
        """Whether a pair was excluded before this attempt, as by a run that is being resumed."""
        return not self._cover.has_pair(*pair) and frozenset(pair) not in self._refuted_by

    def _fail(self, node: _Node) -> None:
        """Exclude a case's pair, and its parent's if this was the last that it stood for."""
        node.has_failed, node.stalled = True, None
        self._cover.cases.pop(node.pair, None)
        self._cover.exclude_all(orbits(self._cover, [node.pair]))
        for image in orbit_of(self._cover, node.pair):
            self._refuted_by[image] = min(node, self._refuted_by.get(image, node), key=_Node.end)
        if node.parent and all(each.has_failed for each in node.parent.children):
            self._fail(node.parent)

    def _write_log(self, node: _Node, ancestors: list[Cover]) -> None:
        """Add the workers' logs to the run's, as if the cases had been done in turn."""
        log = self._closer.run.log
        if log is None or node.excerpt is None:
            return
        symmetry = self._cover.symmetry
        stand_in = Cover(0)  # The log knows a case by its cover, and never looks inside.
        stand_in.symmetry = symmetry and symmetry.assuming(*node.pair)
        log.opened(stand_in, self._cover, node.pair, siblings=ancestors)
        log.adopt(stand_in, node.excerpt)
        for child in node.children:
            self._write_log(child, [*ancestors, stand_in])
        if node.has_failed:
            log.concluded(stand_in, failed=True)
