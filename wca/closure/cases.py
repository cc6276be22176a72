"""Depth 2 on a pair whose case stalls: refute stronger pairs in its place.

A pair that forces another's cells to 1 deduces at least what the other does. So its case may start
from where the other's has got to, and its test is still the paper's test of one pair.
"""

from __future__ import annotations

import logging
import math
from collections.abc import Callable, Mapping
from functools import cache, partial
from operator import itemgetter

import numpy as np

from wca.base.context import Stopwatch
from wca.base.rows import Cell, unpack
from wca.closure.closer import Closer, Thoroughness, orbits
from wca.closure.run import Run
from wca.model.cover import MOST_CASES, Cover, Pair

_log = logging.getLogger(__name__)

# Columns this narrow make so few cases that nesting at once beats a sweep of depth 1.
FEW_CASES = 4
# The time to refute a case grows as about this power of its number of cells.
STEEPNESS = 16
# The further cost of a case that cannot start from the last, if it starts from as many cells.
_AFRESH = 0.15


# When to stop probing a case, by the gain of its last probes (see `BooleanEngine.focus`).
_WORTH = 5.0  # It is split once the gain, times the cost of a split, is less than this.
_CHEAP_STALLED, _STRONG_STALLED = 3.0, 0.1  # The gains under which each kind of probe has stalled.
_DEAREST = 8.0  # No split may cost more. A case that has stalled then goes to its fixed point.


def refute(closer: Closer, pair: Pair, start: Cover | None = None) -> bool:
    """Exclude a pair from the run's cover if depth 1 fails with it at 1, and say whether it did.

    Stronger pairs may go too. False may be too cautious. The cover is left unsettled.
    """
    cover = closer.run.cover
    # If the run is stopped the case stays open, so that it can be saved.
    case = closer.assuming(cover, *pair, start=start or inherited(cover, pair))
    cover.cases[pair] = case
    with closer.inside(case):
        fails = _fails(closer, pair, case)
    del cover.cases[pair]
    if fails:
        closer.conclude(case, failed=True)
        lost = orbits(cover, [pair])
        for each in (cover, *cover.cases.values()):
            each.exclude_all(lost)
    return fails


def resume(closer: Closer) -> None:
    """Go on with the cases that an earlier run left open, the strongest first."""
    cases = closer.run.cover.cases
    for pair, saved in cases.items():
        cases[pair] = saved.copy()
        cases[pair].intersect(closer.run.cover)
    while cases:
        refute(closer, *cases.popitem())


def _fails(closer: Closer, pair: Pair, case: Cover) -> bool:
    stopwatch = Stopwatch()
    outcome = work_on(closer, pair, case)
    report(len(closer.run.cover.cases) - 1, pair, outcome, stopwatch.seconds)
    if isinstance(outcome, bool):
        return outcome
    return all(not case.has_pair(*other) or refute(closer, other) for other in outcome)


def work_on(closer: Closer, pair: Pair, case: Cover) -> bool | list[Pair]:
    """Probe an open case until it stalls. Return whether it fails, or pairs to split it into."""
    cover, engine = closer.run.cover, closer.engine
    # Only this case changes meanwhile, and that has no bearing on where another would start.
    start_of = cache(partial(inherited, cover))
    for strong, stalled in ((False, _CHEAP_STALLED), (True, _STRONG_STALLED)):
        for gain in engine.focus(case, strong=strong):
            cost, stronger = _stronger(closer.run, pair, start_of)
            if cost < _DEAREST and cost * gain < _WORTH:
                return False if closer.finds_witness(case, 1) else stronger
            if gain < stalled:
                break
        else:  # The probes end of themselves only when the case has failed.
            return True
    return not engine.probe(case, Thoroughness.FULL)


def report(name: object, pair: Pair, outcome: bool | list[Pair], seconds: float) -> None:
    """Log how a case ended. Its name is its level, or on a cluster its place in the tree."""
    words = "failed" if outcome is True else f"split in {len(outcome)}" if outcome else "stands"
    (u, i), (v, j) = pair
    cells = f"row {u} at position {i + 1} and row {v} at {j + 1}"
    _log.info("the WCA: case %s (%s) %s after %.3f s", name, cells, words, seconds)


def _stronger(run: Run, pair: Pair, start_of: Callable[[Pair], Cover]) -> tuple[float, list[Pair]]:
    """Pairs that leave an open case nothing if they all fail, and their cost as a share of its.

    They trade one of its cells for each cell of a narrow column. This set looks the cheapest.
    """
    cover = run.cover
    if len(cover.cases) >= MOST_CASES:
        return math.inf, []
    case = cover.cases[pair]
    cells = case.cells()
    widths = cells.sum(axis=0)

    def share(other: Pair) -> float:
        partners = np.bitwise_count(case.blocks[other[1]] & case.live).sum()
        return float(partners / widths.sum()) ** STEEPNESS

    def restart(other: Pair) -> float:
        start = start_of(other)
        if start is case:
            return 0.0
        return _AFRESH * float(np.bitwise_count(start.live).sum() / widths.sum()) ** 3

    options = [
        [(kept, (u, i)) for u in run.rows_of(cells[:, i])]
        for i in np.flatnonzero((widths > 1) & (widths <= FEW_CASES)).tolist()
        for kept in pair
    ]
    # A pair that is already open would lead in a circle.
    fresh = [each for each in options if not any(_is_open(cover, other) for other in each)]
    return _cheapest(fresh, share, restart)


def _cheapest(
    options: list[list[Pair]], share: Callable[[Pair], float], restart: Callable[[Pair], float]
) -> tuple[float, list[Pair]]:
    """The least sum of shares and restarts over the pairs of an option, and that option.

    A restart is slow to work out. So the options go in the order of their shares alone, and one
    is given up as soon as it costs as much as the best so far.
    """
    shares = [sum(map(share, option)) for option in options]
    least, best = math.inf, list[Pair]()
    for cost, option in sorted(zip(shares, options, strict=True), key=itemgetter(0)):
        for other in option:
            if cost < least:
                cost += restart(other)
        if cost < least:
            least, best = cost, option
    return least, best


def _is_open(cover: Cover, pair: Pair) -> bool:
    return pair in cover.cases or pair[::-1] in cover.cases


def inherited(cover: Cover, pair: Pair, cases: Mapping[Pair, Cover] | None = None) -> Cover:
    """The last of the open cases whose pair this one forces, or else the cover."""
    start = cover
    for assumed, case in (cover.cases if cases is None else cases).items():
        if _forces(start, pair, assumed):
            start = case
    return start


def _forces(cover: Cover, pair: Pair, wanted: Pair) -> bool:
    """Whether overlaying the pair's blocks, then those of lone cells, leaves `wanted` alone."""
    left, done, fresh = cover.live.copy(), set[Cell](), set(pair)
    while fresh and not done.issuperset(wanted):
        for cell in fresh:
            left &= cover.blocks[cell]
        done |= fresh
        cells = unpack(left, cover.n)
        alone = cells & ((cells.sum(axis=0) == 1) | (cells.sum(axis=1) == 1)[:, None])
        fresh = {(u, i) for u, i in np.argwhere(alone).tolist()} - done
    return done.issuperset(wanted)
