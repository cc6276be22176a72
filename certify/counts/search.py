"""Which way of counting goes first: the one that promises to be the quickest, its check included.

The search tree cannot tell its time beforehand. So it gets a small share before each other way, and
the rest of the time after them. It also meets cycles one by one, which gives a lower bound.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from certify.answers.certificates import digits
from certify.check.basics import too_small
from certify.counts.listing import batches
from certify.engines.backtrack.every import Tree
from certify.engines.backtrack.search import fits, tree_certificate
from certify.engines.schedule import engines_for
from certify.engines.sieve.memory import STEPS
from certify.engines.table import Answers
from certify.engines.tally import Estimate, Tally
from certify.pipeline.decide import decide
from certify.structure.adjacency import degrees
from wca.base.context import TICKS_A_SECOND, Context, Stopped, current
from wca.graphs.graph import Graph
from wca.jit.arrays import Bytes

_log = logging.getLogger(__name__)

_FIRST_BRANCHES = 800  # A tree this small is the simplest proof.
_TREE_SHARE = 0.25  # Of the time that the next way promises.
_CHECKED_BRANCH_SECONDS, _BRANCH_SECONDS = 2e-5, 2e-7
_MOST_TREE_SECONDS = 500.0
_LISTING_SECONDS, _GLIMPSE_SECONDS = 5.0, 0.2

Counts = Iterator[Tally]


class Search:
    """`at_least` counts the cycles that were met one by one, and `limits` says what gave up."""

    def __init__(self, graph: Graph, is_checked: bool) -> None:
        self._graph, self._is_checked = graph, is_checked
        self._tree = Tree(graph) if fits(graph) else None
        self._branches: list[Bytes] = []
        self._branch_seconds = _CHECKED_BRANCH_SECONDS if is_checked else _BRANCH_SECONDS
        self._estimate: Estimate | None = None  # The one that is under way, or next.
        self.at_least, self.stage, self.limits = 0, "counting", list[str]()

    def counts(self) -> Counts:
        """The caller takes the first that passes."""
        graph = self._graph
        if not too_small(graph) and degrees(graph).min() >= 2:
            yield from self._grow(_FIRST_BRANCHES)
            for estimate in self._estimates():
                self._estimate = estimate
                yield from self._grow(self._branches_in(_TREE_SHARE * estimate.seconds))
                yield from self._try(estimate)
            self._estimate = None
        if not self.at_least:
            yield from self._refute()
        yield from self._grow(self._branches_in(_MOST_TREE_SECONDS))
        if self._tree:
            advice = "; without a check it can go further" if self._is_checked else ""
            self.limits.append(f"the search tree passed {self._tree.branches:,} branches{advice}")
        elif self._list(_LISTING_SECONDS) and not self._is_checked:
            yield Tally("listing", self.at_least, None)

    def advice_on_time(self) -> str:
        """What to try, once time has run out."""
        if self._estimate is None:
            return "a longer --time-limit may help"
        seconds = f"{float(f'{self._estimate.seconds:.2g}'):,g} s"
        forecast = f"counting by {self._estimate.tally.engine} was estimated at {seconds}"
        return f"{forecast}, so try a longer --time-limit"

    def _estimates(self) -> list[Estimate]:
        self.stage, estimates = "seeking an order", list[Estimate]()
        for engine in engines_for(self._graph, Answers.COUNT):
            to_beat = min((estimate.seconds for estimate in estimates), default=math.inf)
            estimates += engine.run(self._graph, to_beat=to_beat)
            self._estimate = min(estimates, key=lambda estimate: estimate.seconds, default=None)
        if not estimates:
            self.limits.append("no order within the greatest width of 30 was found")
        return sorted(estimates, key=lambda estimate: estimate.seconds)

    def _try(self, estimate: Estimate) -> Counts:
        if (
            current().deadline < math.inf
            and not self.at_least
            and estimate.seconds > _GLIMPSE_SECONDS
        ):
            self._list(_GLIMPSE_SECONDS)  # So that there is a lower bound if time runs out.
        self.stage = f"counting by {estimate.tally.engine}"
        _log.info("%s, which should take about %.2g s", self.stage, estimate.seconds)
        yield estimate.tally

    def _branches_in(self, seconds: float) -> float:
        return min(seconds, _MOST_TREE_SECONDS) / self._branch_seconds

    def _grow(self, branches: float) -> Counts:
        tree, self.stage = self._tree, "searching"
        while tree and not tree.is_whole and tree.branches < branches:
            current().check()
            ends = tree.grow(int(min(branches - tree.branches + 1, STEPS)))[0]
            if self._is_checked:
                self._branches.append(ends)
            self.at_least = max(self.at_least, tree.cycles)
            if tree.is_whole:
                proof = partial(
                    tree_certificate, self._graph, self._branches, **digits(tree.cycles)
                )
                yield Tally("a search tree", tree.cycles, proof)

    def _refute(self) -> Counts:
        self.stage = "seeking a first cycle"
        current().check()
        result = decide(self._graph, use_wca=False)
        if result.cycle:
            self.at_least = 1
        elif proof := result.certificate:
            yield Tally("a refutation", 0, lambda: proof)

    def _list(self, seconds: float) -> bool:
        """Raise the lower bound for a while. Return whether it is the count."""
        met, self.stage = 0, "listing"
        with suppress(Stopped), Context(ticks=seconds * TICKS_A_SECOND):
            for batch in batches(self._graph):
                self.at_least = max(self.at_least, met := met + len(batch))
            return True
        return False
