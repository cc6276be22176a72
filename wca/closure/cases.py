"""Depth 2 on a pair whose case stalls: refute other pairs first, and go on with what they leave.

splits.py chooses those pairs. One that forces the cells of an open case deduces at least what that
case has. So it may start from there, and its test is still the paper's test of one pair.
"""

from __future__ import annotations

import logging

from wca.base.context import Stopwatch
from wca.closure.closer import Closer, Thoroughness, orbits
from wca.closure.splits import Split, cheapest_split, last_forced
from wca.model.cover import MOST_CASES, Cover, Pair

_log = logging.getLogger(__name__)

# When to stop probing a case, by the gain of its last probes (see `BooleanEngine.focus`).
_WORTH = 8.0  # It is split once gain * cost is less than this, so a dear split waits longer.
_CHEAP_STALLED, _STRONG_STALLED = 3.0, 0.1  # The gains under which each kind of probe has stalled.
_DEAREST = 8.0  # No split may cost more. A case that has stalled then goes to its fixed point.
_HASTE = 3  # While workers are idle, _WORTH and _DEAREST are this many times as high.


def refute(closer: Closer, pair: Pair, start: Cover | None = None) -> bool:
    """Exclude a pair from the run's cover if depth 1 fails with it at 1, and say whether it did.

    Other pairs may go too. False does not prove that the pair passes its test: this gives up as
    soon as a pair of a split stands. The cover is left unsettled.
    """
    cover = closer.run.cover
    if start is None and (forced := last_forced(cover, pair, cover.cases)):
        start = cover.cases[forced]
    # If the run is stopped the case stays open, so that it can be saved.
    case = closer.assuming(cover, *pair, start=start or cover)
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
    while True:
        stopwatch = Stopwatch()
        outcome = work_on(closer, case)
        report(len(closer.run.cover.cases) - 1, pair, outcome, stopwatch.seconds)
        if isinstance(outcome, bool):
            return outcome
        if not all(not case.has_pair(*other) or refute(closer, other) for other in outcome):
            return False


def work_on(closer: Closer, case: Cover, *, is_hurried: bool = False) -> bool | list[Pair]:
    """Probe the last open case while that pays. Return whether it fails, or a split's pairs."""
    run, cover, engine = closer.run, closer.run.cover, closer.engine
    has_room = len(cover.cases) < MOST_CASES
    haste = _HASTE if is_hurried else 1
    for strong, stalled in ((False, _CHEAP_STALLED), (True, _STRONG_STALLED)):
        for gain in engine.focus(case, strong=strong, brief=is_hurried):
            split = cheapest_split(run, cover, cover.cases, case.live) if has_room else Split()
            if split.cost < haste * _DEAREST and split.cost * gain < haste * _WORTH:
                return False if closer.finds_witness(case, 1) else split.pairs
            if gain < stalled:
                break
        else:  # The probes end of themselves only when the case has failed.
            return True
    return not engine.probe(case, Thoroughness.FULL)


def report(level: int, pair: Pair, outcome: bool | list[Pair], seconds: float) -> None:
    """Log how the work on a case ended. Its level is the number of other open cases."""
    words = "failed" if outcome is True else f"split in {len(outcome) + 1}" if outcome else "stands"
    (u, i), (v, j) = pair
    cells = f"row {u} at position {i + 1} and row {v} at {j + 1}"
    _log.info("the WCA: case %s (%s) %s after %.3f s", level, cells, words, seconds)
