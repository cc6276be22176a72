"""The LP engines: Routines 1 and 3 as printed, on System 2 or the triply stochastic model.

The second has variables only for pairs at consecutive positions, so only those are tested, at two
LPs each. E's other pairs, its missing paths, become zeros when depth 2 sets an arc to 1.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import permutations
from typing import Self

import networkx as nx
import numpy as np

from wca.closure.closer import Thoroughness
from wca.closure.run import Run
from wca.model.cover import Cover
from wca.model.system import System, Values

# A maximum within this of 1 counts as 1, and a minimum within this of 0 as 0.
TOLERANCE = 1e-6


class LpEngine:
    """Depth 0 keeps the variables that some solution makes positive. Depth 1 is Routine 1."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self.safe = Cover(run.cover.n)
        self.every_pair = run.method.engine == "lp"

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def settle(self, cover: Cover) -> bool:
        if not _has_matching(cover):
            return False
        system = self._system(cover)
        positive = system.support()
        for variable in np.flatnonzero(~positive).tolist():
            cover.exclude(*system.pair(variable))
        # A lone permutation may use an excluded pair that has no variable.
        lone = [i for _, i in cover.forced()]
        return bool(positive.any()) and not (len(lone) == cover.n and cover.broken_by(lone))

    def probe(self, cover: Cover, thoroughness: Thoroughness) -> bool:
        """A pair whose maximum is below 1 is 0; one whose minimum is above 0 is 1."""
        if thoroughness is not Thoroughness.FULL:
            return self.settle(cover)
        before = None
        while cover.counts() != before:
            before = cover.counts()
            if (fate := self._pass(cover)) is not None:
                return fate
            if not self.settle(cover):
                return False
        return True

    def focus(self, case: Cover, *, strong: bool, brief: bool) -> Iterator[float]:
        """An LP has no cheap probes, so a case that settles has stalled."""
        while self.settle(case):
            yield 0.0

    def finds_witness(self, cover: Cover, effort: int) -> bool:
        system = self._system(cover)
        values = system.optimum(0, 1)
        return values is not None and self._is_integer(cover, system, values, deduced=False)

    def _pass(self, cover: Cover) -> bool | None:
        """Test each pair once. Say whether the cover is feasible, if that ends the routine."""
        system, forced = self._system(cover), set(cover.forced())
        # Each solution answers the same question for every variable that it has at 0 or 1.
        attained = {1: np.zeros(system.size, bool), -1: np.zeros(system.size, bool)}
        for variable in range(len(system.cells), system.size):
            pair = system.pair(variable)
            for sense in () if forced.issuperset(pair) else (1, -1):
                if attained[sense][variable]:
                    continue
                if (values := system.optimum(variable, sense)) is None:
                    return False
                is_integer = self._is_integer(cover, system, values, deduced=True)
                if is_integer and cover is not self.run.cover:
                    return True
                attained[1] |= values >= 1 - TOLERANCE
                attained[-1] |= values <= TOLERANCE
                if attained[sense][variable]:
                    continue
                if sense < 0:
                    cover.assume(*pair)
                    return None
                cover.exclude(*pair)
                system.fix_at_zero(variable)
                break
        return None

    def _system(self, cover: Cover) -> System:
        return System(cover, self.run.checkpoint, arcs=not self.every_pair)

    def _is_integer(self, cover: Cover, system: System, values: Values, *, deduced: bool) -> bool:
        """The exit "Feasible Integer Solution". The permutation is recorded."""
        ones = np.flatnonzero(values[: len(system.cells)] >= 1 - TOLERANCE)
        cells = [system.cells[k] for k in ones]
        if len(cells) < system.n or cover.broken_by([i for _, i in cells]):
            return False
        for a, (v, j) in permutations(cells, 2):
            self.safe.blocks[a][v, j >> 5] |= 1 << (j & 31)
        self.run.found([i for _, i in cells], deduced=deduced)
        return True


def _has_matching(cover: Cover) -> bool:
    """The paper's Match(P)."""
    n = cover.n
    both = nx.empty_graph(2 * n)
    both.add_edges_from((u, n + i) for u, i in cover.live_cells())
    return len(nx.bipartite.maximum_matching(both, range(n))) == 2 * n
