"""A search tree that grows a slice at a time, on one core or on all.

The tree is in *pieces*, each a subtree with a search of its own. While there are too few for the
cores, a piece gives away the branch that it would have come to last. That is as a rule its largest,
and it follows the rest of the piece in preorder, so the pieces in turn make the certificate.

A search that has made a bad choice early may need for ever to undo it. So the pieces slowly grow in
number, even on one core, and the one that has had the least work goes on. A new piece then does
what a restart would, but no work is lost. This is Meseguer's interleaved depth-first search (1997).
"""

from __future__ import annotations

import math
import threading
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import NDArray

from certify.answers.certificates import Certificate, compose, digits
from certify.check.tree import MAX_BRANCHES, tree_version
from certify.engines.backtrack.lookahead import (
    DONE,
    OVER,
    STATUS,
    Search,
    go_on,
    new_search,
    split_off,
)
from certify.engines.backtrack.rules import branch_ends
from certify.runtime.race import EngineError, Race
from certify.runtime.turns import Priority, own_share, own_turn, set_share
from wca.base.context import current, spend
from wca.graphs.graph import Graph
from wca.jit.arrays import IntTable

_SLICE_TICKS = 10_000_000
_BRANCHES_A_SLICE = 1 << 14
# How many edges to probe before a branch. It is the second figure if the last slice met more than
# a cycle in so many branches, since probes then seldom fail.
_PROBED, _PROBED_AMONG_CYCLES, _BRANCHES_A_CYCLE = 24, 1, 8
# The k-th extra piece is allowed after k² times so many ticks a vertex, up to the most. Each piece
# has a copy of the graph, so their edges in all have a limit too.
_SPLITTING_TICKS_A_VERTEX, _MOST_EXTRA_PIECES, _MOST_COPIED_EDGES = 20_000, 32, 4_000_000
_TICKS_A_LINE = 300  # Of the certificate.
# In a race, a tree gets this many times its share if it promises to end within so many times the
# work that it has had.
_PROMISING_SHARE, _PROMISING_GROWTH = 8, 500
_MOST_RATES = 1000  # The slices that a forecast goes by.
_LEAST_SHARE = 1e-12  # Less than this is lost in rounding.


@dataclass(eq=False)
class _Piece:
    search: Search | None  # None once it is over.
    following: _Piece | None = None
    branches: list[NDArray[np.unsignedinteger]] = field(default_factory=list)
    probed: int = _PROBED
    ticks: int = 0


class Tree:
    """The search of a graph that has enough vertices for a cycle. `cycles` counts those met so far.

    `ticks_left` is a rough forecast, from the share of the tree that was finished lately.
    """

    def __init__(self, graph: Graph, *, keeps_proof: bool = True) -> None:
        self._graph = graph
        self.keeps_proof = keeps_proof  # Until the checker's limit is passed.
        self._first = _Piece(new_search(graph))
        self._most_pieces = max(_MOST_COPIED_EDGES // (graph.size + 1), 1)
        self._idle, self._unfinished = [self._first], 1
        self._changed = threading.Condition()  # It guards the pieces, and these figures.
        self.ticks = self.branches = self.cycles = 0
        self.cycle: list[int] | None = None  # One that was listed.
        self.ticks_left = math.inf
        self._done = 0.0  # A share of the whole.
        self._ticks_at_forecast = 0
        self._rates = deque[float](maxlen=_MOST_RATES)  # The gain a tick, in each slice since then.

    @property
    def is_whole(self) -> bool:
        return not self._unfinished

    def status(self) -> str:
        return f"{self.branches:,} branches, perhaps {min(self._done, 0.99):.0%} of all"

    def grow_here(self, ticks: int, listed: int) -> IntTable:
        """One slice, on this thread. It ends early at `listed` cycles, and returns them as rows."""
        return self._slice(ticks, listed, pieces=1)

    def grow(self, goes_on: Callable[[], bool]) -> None:
        """Search on all the cores, until the tree is whole or the condition fails."""
        turn = own_turn()
        cores, share = turn.cores.count if turn else current().cores, own_share()
        cores = min(cores, self._most_pieces)
        # On one core this is the whole search. On more it is a slice, which may spare the threads.
        self._work(lambda: goes_on() and (cores == 1 or not self.ticks), cores, share)
        if self.is_whole or not goes_on():
            return
        with Race() as race:
            task = partial(self._work, goes_on, cores, share)
            priority = Priority(share, head_start=turn.priority.head_start if turn else 0)
            runners = [race.start(task, math.inf, priority) for _ in range(cores)]
            while not all(runner.ended for runner in runners):
                if (event := race.next()) and event.runner.failure:
                    raise EngineError(event.runner.failure)

    def certificate(self) -> Certificate:
        """That of a whole tree: a refutation, or the count."""
        fields = {"branches": self.branches, **digits(self.cycles)}
        version = tree_version(self._graph)
        return compose(self._graph, "tree", self._lines(), version=version, **fields)

    def _lines(self) -> Iterator[bytes]:
        ends, piece = branch_ends(self._graph), self._first
        while True:
            for edges in piece.branches:
                yield b"%d %d\n" * len(edges) % tuple(ends[edges].ravel().tolist())
                spend(_TICKS_A_LINE * len(edges))
            if not piece.following:
                return
            piece = piece.following

    def _work(self, goes_on: Callable[[], bool], cores: int, share: float) -> tuple[()]:
        """Take slices in turn with the other cores. As a task in a race, this has no results."""
        while not self.is_whole and goes_on():
            self._slice(_SLICE_TICKS, 0 if self.cycle else 1, self._pieces_for(cores))
            is_promising = self.ticks_left < _PROMISING_GROWTH * self.ticks
            set_share(_PROMISING_SHARE * share if is_promising else share)
        return ()

    def _pieces_for(self, cores: int) -> int:
        extra = math.isqrt(self.ticks // (_SPLITTING_TICKS_A_VERTEX * self._graph.order))
        if cores > 1:  # With one to spare, a core that finishes its own need not wait.
            extra = max(extra, 1)
        return min(cores + min(extra, _MOST_EXTRA_PIECES), self._most_pieces)

    def _slice(self, most_ticks: int, listed: int, pieces: int) -> IntTable:
        """Go on with an idle piece, and split it if there are fewer than `pieces`."""
        walks = np.empty((listed, self._graph.order), np.int32)
        with self._changed:
            # Any other piece is in a slice right now, so this wait is short.
            self._changed.wait_for(lambda: self._idle or self.is_whole)
            if self.is_whole:
                return walks[:0]
            self._idle.remove(piece := min(self._idle, key=lambda each: each.ticks))
        try:
            ticks, cycles = self._search(piece, most_ticks, walks)
        finally:
            self._put_back(piece, pieces)
        spend(ticks)
        return walks[:cycles]

    def _search(self, piece: _Piece, most_ticks: int, walks: IntTable) -> tuple[int, int]:
        """Return the ticks that were spent, and the cycles that were met."""
        search = piece.search
        assert search
        probed, edges = np.empty(piece.probed, np.int32), np.empty(_BRANCHES_A_SLICE, np.int32)
        ticks, branches, cycles = go_on(search, most_ticks, probed, edges, walks)
        piece.ticks += ticks
        piece.probed = _PROBED_AMONG_CYCLES if _BRANCHES_A_CYCLE * cycles > branches else _PROBED
        with self._changed:
            self.ticks += ticks
            self.branches += branches
            self.cycles += cycles
            if cycles and len(walks) and not self.cycle:
                self.cycle = walks[0].tolist()
            self._forecast(float(search.shares[DONE]), ticks)
            search.shares[DONE] = 0
            self._record(piece, edges[:branches])
        return ticks, cycles

    def _forecast(self, gain: float, ticks: int) -> None:
        """Note a slice's gain, and forecast anew each time that the work has doubled.

        A large share may turn out to be a tiny subtree, so this goes by the median of the slices.
        """
        self._done += gain
        self._rates.append(gain / (ticks + 1))
        if self.ticks >= 2 * self._ticks_at_forecast:
            rate = sorted(self._rates)[(len(self._rates) - 1) // 2]
            left = 1 - self._done
            self.ticks_left = left / rate if rate and left > _LEAST_SHARE else math.inf
            self._ticks_at_forecast = self.ticks
            self._rates.clear()

    def _record(self, piece: _Piece, edges: NDArray[np.int32]) -> None:
        if self.keeps_proof and self.branches > MAX_BRANCHES:
            self.keeps_proof = False
            self._first = _Piece(None)  # Without the list, finished pieces are freed.
        if self.keeps_proof:
            piece.branches.append(edges.astype(np.min_scalar_type(self._graph.size)))
        else:
            piece.branches, piece.following = [], None

    def _put_back(self, piece: _Piece, pieces: int) -> None:
        assert piece.search
        with self._changed:
            self._changed.notify_all()
            if piece.search.counts[STATUS] == OVER:
                piece.search = None
                self._unfinished -= 1
                return
            self._idle.append(piece)
            while self._unfinished < pieces and (other := split_off(piece.search)):
                piece.following = _Piece(other, piece.following, probed=piece.probed)
                self._idle.append(piece.following)
                self._unfinished += 1
