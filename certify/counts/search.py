"""Which way of counting goes first: the one that promises to be the quickest, its check included.

A dynamic programme can tell its time, but only once an order for it has been found. The search tree
can only guess its own. So the tree grows while that order is sought, and afterwards for as long as
it promises to end first. It meets cycles one by one, which gives a lower bound. While it has met
none, `decide` runs beside it, since one cycle is a better bound and a refutation is the count.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import cast

from certify.check.graph import too_small
from certify.counts.listing import batches
from certify.engines.backtrack.tree import Tree
from certify.engines.schedule import engines_for
from certify.engines.table import Answers
from certify.engines.tally import Estimate, Tally
from certify.pipeline.decision import fastest
from certify.runtime.race import EngineError, Race
from certify.runtime.turns import Priority
from certify.structure.adjacency import degrees
from wca.base.context import TICKS_A_SECOND, Context, Stopped, current
from wca.graphs.graph import Graph

_log = logging.getLogger(__name__)

_FIRST_TICKS = 2_000_000  # A tree this small is the simplest proof.
# The tree is given up if, after so many seconds, it promises to take so many more.
_LEAST_TREE_SECONDS, _HOPELESS_SECONDS = 5.0, 1e5
_TREE, _DECIDING = Priority(share=0.25), Priority(delay=0.2)
_DECIDING_SHARE = 0.1  # Of the time that a programme promises, while no cycle is known.
_LOOK_SECONDS = 0.02  # How often the tree's promise is compared with the order's.
_LISTING_SECONDS, _GLIMPSE_SECONDS = 5.0, 0.2

Counts = Iterator[Tally]


class Search:
    """Chooses a way to count. `limits` has a message for each that gave up."""

    def __init__(self, graph: Graph, is_checked: bool) -> None:
        self._graph, self._is_checked = graph, is_checked
        self._tree: Tree | None = None
        self._is_given_up = False  # The tree.
        self._met = 0  # Cycles, by other means than the tree.
        self._estimates: list[Estimate] = []  # Those that are under way or to come, in order.
        self.stage, self.limits = "counting", list[str]()

    @property
    def at_least(self) -> int:
        """The cycles that were met one by one."""
        return max(self._met, self._tree.cycles if self._tree else 0)

    def news(self) -> str:
        met = f"{self.at_least:,} met so far"
        return f"{self._tree.status()}; {met}" if self._tree and self.stage == "searching" else met

    def counts(self) -> Counts:
        """The caller takes the first that passes."""
        if too_small(self._graph) or degrees(self._graph).min() < 2:
            yield from self._refute()
            return
        tree = self._tree = Tree(self._graph, keeps_proof=self._is_checked)
        tree.grow_here(_FIRST_TICKS, listed=0)
        if tally := self._race(tree, seeks_orders=True):
            yield tally
        had_estimates = bool(self._estimates)
        while self._estimates:
            yield from self._try(self._estimates[0])
            del self._estimates[0]
        if had_estimates and (tally := self._race(tree, seeks_orders=False)):
            yield tally
        if not tree.cycles:
            has_listed_all = self._list(_LISTING_SECONDS)
            if has_listed_all and not self._is_checked:
                yield Tally("listing", self.at_least, None)

    def advice_on_time(self) -> str:
        """What to try, once time has run out."""
        if not self._estimates:
            return "a longer --time-limit may help"
        estimate = self._estimates[0]
        seconds = f"{float(f'{estimate.seconds:.2g}'):,g} s"
        forecast = f"counting by {estimate.tally.engine} was estimated at {seconds}"
        return f"{forecast}, so try a longer --time-limit"

    def _race(self, tree: Tree, *, seeks_orders: bool) -> Tally | None:
        """The count by the tree or by a refutation; or None, if it is a programme's turn."""
        if tally := self._tally_of(tree):
            return tally
        self.stage = "searching"
        with Race() as race:
            running = {growing := race.start(lambda: self._grow(tree), math.inf, _TREE)}
            running.add(deciding := race.start(self._refute, math.inf, _DECIDING))
            if seeks_orders:
                running.add(ordering := race.start(self._seek_orders, math.inf))
            while running:
                event = race.next(race.seconds + _LOOK_SECONDS)
                if event and event.runner.failure:
                    raise EngineError(event.runner.failure)
                if event and event.item:
                    return cast(Tally, event.item)
                if self.at_least:
                    deciding.cancel()
                if seeks_orders and ordering.ended and self._estimates:
                    promised = self._estimates[0].seconds
                    may_refute = not deciding.ended and race.seconds < _DECIDING_SHARE * promised
                    if not may_refute and (growing.ended or promised < _seconds_for(tree)):
                        break
                running = {runner for runner in running if not runner.ended}
        return None

    def _grow(self, tree: Tree) -> Counts:
        def goes_on() -> bool:
            is_early = tree.ticks < _LEAST_TREE_SECONDS * TICKS_A_SECOND
            has_hope = is_early or tree.ticks_left < _HOPELESS_SECONDS * TICKS_A_SECOND
            return has_hope and not self._is_past_the_limit(tree)

        if self._is_given_up:
            return
        tree.grow(goes_on)
        if tally := self._tally_of(tree):
            yield tally
            return
        self._is_given_up = True
        advice = "; without a check it can go further" if self._is_past_the_limit(tree) else ""
        self.limits.append(f"the search tree was given up at {tree.branches:,} branches{advice}")

    def _tally_of(self, tree: Tree) -> Tally | None:
        if not tree.is_whole or self._is_past_the_limit(tree):
            return None
        return Tally("a search tree", tree.cycles, tree.certificate if tree.keeps_proof else None)

    def _is_past_the_limit(self, tree: Tree) -> bool:
        return self._is_checked and not tree.keeps_proof

    def _seek_orders(self) -> tuple[()]:
        for engine in engines_for(self._graph, Answers.COUNT):
            to_beat = self._estimates[0].seconds if self._estimates else math.inf
            estimates = [*self._estimates, *engine.run(self._graph, to_beat=to_beat)]
            self._estimates = sorted(estimates, key=lambda estimate: estimate.seconds)
        if not self._estimates:
            self.limits.append("no order within the greatest width of 30 was found")
        return ()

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

    def _refute(self) -> Counts:
        if self.at_least:
            return
        result = fastest(self._graph)
        if result.cycle:
            self._met = max(self._met, 1)
        elif proof := result.certificate:
            yield Tally("a refutation", 0, lambda: proof)

    def _list(self, seconds: float) -> bool:
        """Raise the lower bound for a while. Return whether it is the count."""
        met, self.stage = 0, "listing"
        with suppress(Stopped), Context(ticks=seconds * TICKS_A_SECOND):
            for batch in batches(self._graph):
                self._met = max(self._met, met := met + len(batch))
            return True
        return False


def _seconds_for(tree: Tree) -> float:
    """Its forecast may be far too low, so it is taken to need at least what it has had."""
    return max(tree.ticks, tree.ticks_left) / TICKS_A_SECOND
