"""Which way of counting goes first: the one that looks cheaper, its check included."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Generator
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from certify.answers.certificates import Certificate, compose
from certify.check.basics import too_small
from certify.counts.listing import batches
from certify.engines.backtrack.every import Tree
from certify.engines.backtrack.memory import STEPS, Bytes
from certify.engines.backtrack.search import fits, tree_certificate
from certify.engines.elimination.search import Order, find_order, run_order
from certify.engines.elimination.sweeps import find_sweep
from certify.pipeline.decide import decide
from certify.runtime.adjacency import adjacency
from certify.runtime.digraphs import undirected_form
from certify.runtime.steps import Steps
from wca.base.clock import seconds_until
from wca.graphs.graph import Graph

# As work for elimination: a branch of a tree, and a move in annealing. Unchecked, and checked.
_BRANCH, _MOVE = (2, 25), (100, 5)
# A sweep's estimate is about this many times its work.
_OVERESTIMATE = 5
_FIRST_WORK, _MOST_WORK = 20_000, 1 << 50
_MOST_MOVES = 2_000_000
# Annealing does not narrow a front by much after this many moves a vertex.
_MOVES_A_VERTEX = 500
# A tree of this size takes about ten minutes. Unchecked, and checked.
_MOST_BRANCHES = 1e10, 2.5e7
_LISTING_SECONDS, _GLIMPSE_SECONDS = 5.0, 0.2
_LIMBS = 3


@dataclass(frozen=True)
class Claim:
    engine: str
    count: int
    certificate: Callable[[], Certificate] | None = None


Claims = Generator[Claim | bool | None, None, None]


class Search:
    """`at_least` counts the cycles that were met one by one."""

    def __init__(self, graph: Graph, checked: bool, deadline: float) -> None:
        self._graph, self._checked, self._deadline = graph, checked, deadline
        self._tree = Tree(graph) if fits(graph) else None
        self._branches: list[Bytes] = []
        self.at_least, self.stage = 0, "counting"
        self.why_not = "the graph is too wide to eliminate, and too large to search"

    def claims(self) -> Claims:
        """Counts, each to be taken unless it is too large to check, and pauses between them."""
        graph = self._graph
        degrees = np.bincount(graph.edges.ravel(), minlength=graph.order)
        if not too_small(graph) and degrees.min() >= 2:
            yield from self._grow(_FIRST_WORK / _BRANCH[self._checked])
            yield from self._eliminate(undirected_form(graph))
        if not self.at_least:
            yield from self._refute()
        yield from self._grow(_MOST_BRANCHES[self._checked])
        if not self._tree and self._list(_LISTING_SECONDS) and not self._checked:
            yield Claim("listing", self.at_least)

    def _grow(self, branches: float) -> Claims:
        tree, self.stage = self._tree, "searching"
        while tree and not tree.is_whole and tree.branches < branches:
            ends = tree.grow(int(min(branches - tree.branches + 1, STEPS)))[0]
            self._branches += [ends] * self._checked
            self.at_least = max(self.at_least, cycles := tree.cycles)
            yield tree.is_whole and Claim(
                "a search tree",
                cycles,
                lambda: tree_certificate(self._graph, self._branches, **_digits(tree.cycles)),
            )

    def _eliminate(self, plain: Graph) -> Claims:
        links, self.stage = adjacency(plain), "seeking an order"
        greedy = yield from find_order(plain, links, 0)
        if greedy and (yield from self._run(plain, greedy, _FIRST_WORK + 200 * plain.size)):
            return
        sweep = yield from self._sweep(plain)
        for seed in range(1, 6):
            other = yield from find_order(plain, links, seed)
            greedy = min(filter(None, (greedy, other)), default=None)
        orders = [order for order in (sweep, greedy) if order]
        # Joins of two large tables are dear, so a tree of tables must be far the narrower.
        if sweep and greedy and 10 * greedy.cost < sweep.cost:
            orders.reverse()
        for order in orders:
            # A small share of what the order may cost goes to the tree first.
            share = order.cost / _OVERESTIMATE / _BRANCH[self._checked] / 4
            yield from self._grow(min(share, _MOST_BRANCHES[True]))
            if self._deadline < math.inf and not self.at_least:
                self._list(_GLIMPSE_SECONDS)
            if (yield from self._run(plain, order, _MOST_WORK)):
                return

    def _sweep(self, plain: Graph) -> Steps[Order | None]:
        """Anneal for longer and longer, while that is cheap beside the work that it may save."""
        best, moves = None, 10 * plain.order
        while True:
            order = yield from find_sweep(plain, moves, moves)
            best = min(filter(None, (best, order)), default=None)
            moves *= 3
            worth = (
                best.cost / _OVERESTIMATE / _MOVE[self._checked]
                if best
                else _MOVES_A_VERTEX * plain.order
            )
            if moves > min(worth, _MOST_MOVES):
                return best

    def _run(
        self, plain: Graph, order: Order, limit: int
    ) -> Generator[Claim | bool | None, None, bool]:
        self.stage = "eliminating"
        found = yield from run_order(plain, adjacency(plain), order, limit, _LIMBS)
        if found:
            fields: dict[str, Any] = {"vertices": found.order, **_digits(found.count)}
            yield Claim(
                "elimination", found.count, lambda: compose(self._graph, "elimination", **fields)
            )
            self.why_not = "the count is past the checker's limits; without a check there is one"
        return bool(found)

    def _refute(self) -> Claims:
        self.stage = "seeking a first cycle"
        yield None
        left = seconds_until(self._deadline)
        result = decide(self._graph, use_wca=False, time_limit=left)
        self.at_least = int(bool(result.cycle))
        proof = result.certificate
        yield None if result.cycle or not proof else Claim("a refutation", 0, lambda: proof)

    def _list(self, seconds: float) -> bool:
        """Raise the lower bound for a while. Return whether it is the count."""
        met, self.stage = 0, "listing"
        with suppress(TimeoutError):
            for batch in batches(self._graph, min(time.monotonic() + seconds, self._deadline)):
                self.at_least = max(self.at_least, met := met + len(batch))
            return True
        return False


def _digits(count: int) -> dict[str, str]:
    """A certificate's key. With none it is a refutation."""
    return {"count": str(Decimal(count))} if count else {}
