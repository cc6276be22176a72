"""The Boolean engine: depths 0 and 1 on bit rows.

A *cell* (u, i) puts vertex u at position i, and a *pair* is two cells. A cover is at *depth 0* if
each cell that is left has partners that match the other vertices to the other positions, and each
partner is in such a matching. To *settle* a cover is to exclude pairs until that holds; it *fails*
if nothing is left. To *probe* a pair is to assume it, and to exclude it if settling then fails.
Depth 1 is reached when the cover is settled and no probe excludes anything.

Probes come in *tiers*, from cheap and weak to the full test (kernels/tiers.py). They are made in
*sweeps* over the cells (kernels/sweep.py). This file decides which sweeps to make, and when to
settle between them. Every choice is sound, and the fixed point is the same for all. So the choices
affect only the time, and they go by counted work, which makes a run on one core repeatable.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count
from typing import Self

import numpy as np

from wca.base.rows import pack
from wca.closure.closer import Thoroughness
from wca.closure.kernels import tiers
from wca.closure.kernels.sweep import Plan
from wca.closure.run import Run, Until
from wca.closure.schedule import LEAST_SHARE, Schedule, Tier
from wca.closure.sweeper import LEAST_PARALLEL_N, Sweeper, Swept
from wca.closure.walks import Walk
from wca.model.cover import Cover

_PAYING_RATE = 0.002  # A tier pays while this share of its probes excludes a pair.
# The strongest tier, and the least rate of success at which it goes on.
_LAST_TIER = {
    Thoroughness.CHEAP: (tiers.OVERLAY, _PAYING_RATE),
    Thoroughness.MIDDLING: (tiers.LONG_LINES, _PAYING_RATE),
    Thoroughness.FULL: (tiers.WHOLE, 0.0),
}
_LEAST_SLICE_TICKS = 10_000_000  # A *slice* is a part of a sweep that has one budget.
# Settling uses only one thread, so the sweeps between two settlings get this many times its ticks.
_SWEEP_TICKS_PER_SETTLE_TICK = 30
_GOLDEN_SECTION = 0.382
_MOST_EFFORT_DOUBLINGS = 8
_LEAST_MADE_SAFE = 10  # The walks go on while one stretch of them makes this many pairs safe.
# The rounds of focused probes between two settlings.
_CHEAP_ROUNDS = (tiers.FOCUSED,) * 4
_STRONG_ROUNDS = (tiers.FOCUSED_STRONG, tiers.FOCUSED) * 2
_TOLERANCE = 3  # How many of those probes may be in vain for each success.
_TICKS_A_GAIN = 1000
_WORDS_A_SET_OF_ROWS = 4


class BooleanEngine:
    """The paper's Routines 1 and 3, with the Boolean closure in place of the LP.

    It works on the run's cover, or on a *case*: a copy under some assumption. Each method that
    returns False has found that its cover fails, except `finds_witness`.
    """

    every_pair = True  # It keeps all pairs, and not only those at consecutive positions.

    def __init__(self, run: Run, safe: Cover | None = None) -> None:
        """Engines that work on the same run may share their `safe` pairs."""
        n = run.cover.n
        self.run, self.safe = run, safe or Cover(n)
        self._sweeper = Sweeper(run, self.safe)
        self._visits_a_round = n * n
        # With this stride, any slice of a round is a fair sample of the cells.
        self._scattering_stride = next(
            k for k in count(int(_GOLDEN_SECTION * n * n)) if math.gcd(k, n) == 1
        )
        self._is_going_up = True
        self._last_settling_ticks = 0
        self._walks: list[Walk] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._sweeper.close()

    def settle(self, cover: Cover) -> bool:
        """Reach depth 0."""
        self._sweeper.mark_all_stale()
        return self._settle_again(cover)

    def _settle_again(self, cover: Cover) -> bool:
        """Reach depth 0 in a cover that only sweeps have changed since it was last settled."""
        is_alive, self._last_settling_ticks = self._sweeper.settle(cover)
        return is_alive

    @property
    def _patience(self) -> int:
        """For how many ticks of sweeping a cover may stay unsettled."""
        return max(_SWEEP_TICKS_PER_SETTLE_TICK * self._last_settling_ticks, _LEAST_SLICE_TICKS)

    @property
    def _slice_budget(self) -> int:
        """The ticks of all threads in one slice."""
        return max(self._patience // 2, _LEAST_SLICE_TICKS) * self._sweeper.threads

    def _is_case(self, cover: Cover) -> bool:
        return cover is not self.run.cover

    # Probes.

    def probe(self, cover: Cover, thoroughness: Thoroughness) -> bool:
        """Take a cover to depth 1, or towards it.

        The cover must be settled, unless it is a case and `thoroughness` is ONE_ROUND or CHEAP.
        Most such cases fail before a settling would have paid.
        """
        if thoroughness is Thoroughness.FIRST_COLUMN:
            return self._probe_first_column(cover)
        is_cheap = thoroughness in (Thoroughness.ONE_ROUND, Thoroughness.CHEAP)
        may_be_unsettled = is_cheap and self._is_case(cover)
        if may_be_unsettled:
            self._sweeper.mark_all_stale()
        if thoroughness is Thoroughness.ONE_ROUND:
            return self._probe_one_round(cover, is_settled=not may_be_unsettled)
        return self._probe_by_schedule(cover, thoroughness, is_settled=not may_be_unsettled)

    def _probe_by_schedule(
        self, cover: Cover, thoroughness: Thoroughness, is_settled: bool
    ) -> bool:
        """Sweep slice by slice, with whichever tier the schedule names, until it names none."""
        last_tier, least_rate = _LAST_TIER[thoroughness]
        schedule = Schedule(
            cover.n, last_tier, least_rate, self._witness_share(cover, thoroughness)
        )
        # For a case, the only question is whether it fails. One that holds a permutation cannot.
        ends_at_permutation = self._is_case(cover) and thoroughness is Thoroughness.FULL
        unsettled_ticks = 0
        while tier := schedule.next():
            swept = self._sweep_a_slice(cover, tier)
            if swept.met_permutation and ends_at_permutation:
                return True
            if swept.has_failed:
                return False
            schedule.record(tier, swept)
            if swept.gained and tier.job != tiers.WITNESS:
                is_settled = False
                schedule.start_again()
            if is_settled:
                continue
            unsettled_ticks += swept.ticks
            # A round of the last tier proves the fixed point only if the cover is settled.
            if unsettled_ticks > self._patience or tier.job == tiers.WHOLE:
                if not self._settle_again(cover):
                    return False
                is_settled, unsettled_ticks = True, 0
                schedule.start_again()  # Settling may have excluded more.
        return is_settled or self._settle_again(cover)

    def _witness_share(self, cover: Cover, thoroughness: Thoroughness) -> float:
        """The most work that the search for witnesses gets, as a share of the best tier's."""
        if not self.run.method.witnesses:
            return 0.0
        if not self._is_case(cover):
            return 1.0
        if thoroughness is not Thoroughness.FULL:
            return 0.0
        # A case seldom holds a permutation if none has been found in the whole cover.
        return 1.0 if self.run.permutation else LEAST_SHARE

    def _sweep_a_slice(self, cover: Cover, tier: Tier) -> Swept:
        """Go on from where a tier left off, for at most one round."""
        end, budget = tier.next_visit + self._visits_a_round, self._slice_budget
        plan = Plan(tier.job, end, self._scattering_stride, self._is_case(cover), budget)
        if tier.job != tiers.WITNESS:
            return self._sweeper.sweep(cover, plan, tier.next_visit)
        # The pairs that are left after each round are harder to reach.
        doublings = min(1 + tier.next_visit // self._visits_a_round, _MOST_EFFORT_DOUBLINGS)
        return self._seek(cover, plan._replace(effort=cover.n << doublings), tier.next_visit)

    def _probe_one_round(self, cover: Cover, is_settled: bool) -> bool:
        """Visit each cell once, with the cheapest tier."""
        unsettled_ticks = 0
        for swept in self._slices_of_a_round(cover, tiers.OVERLAY):
            if swept.has_failed:
                return False
            is_settled = is_settled and not swept.gained
            unsettled_ticks += 0 if is_settled else swept.ticks
            if unsettled_ticks > self._patience:
                if not self._settle_again(cover):
                    return False
                is_settled, unsettled_ticks = True, 0
        return is_settled or self._settle_again(cover)

    def _slices_of_a_round(self, cover: Cover, job: int) -> Iterator[Swept]:
        """Visit each cell once.

        Deductions travel along the positions, so these rounds go alternately up and down them.
        """
        self._is_going_up = not self._is_going_up
        stride = 1 if self._is_going_up else self._visits_a_round - 1
        plan = Plan(job, self._visits_a_round, stride, self._is_case(cover), tolerance=_TOLERANCE)
        visit = 0
        while visit < self._visits_a_round:
            swept = self._sweeper.sweep(cover, plan._replace(budget=self._slice_budget), visit)
            visit = swept.next_visit
            yield swept

    def _probe_first_column(self, cover: Cover) -> bool:
        """Probe each cell of the first position with its partners in all the other rows."""
        others = ~np.eye(cover.n, dtype=bool)
        # `Orbits.partner_rows` has a set of rows for the early positions, and one for the late.
        partner_rows = pack(np.stack([others, others], axis=1), _WORDS_A_SET_OF_ROWS)
        plan = Plan(tiers.OVERLAY, end=cover.n, stride=1, is_case=self._is_case(cover))
        swept = self._sweeper.sweep(cover, plan, partner_rows=partner_rows)
        return not swept.has_failed and bool(cover.cells()[:, 0].any())

    def focus(self, case: Cover, *, strong: bool, brief: bool) -> Iterator[float]:
        """Probe a case where that has lately paid, as kernels/focus.py explains.

        After every few rounds, or if `brief` after each, yield the *gain*: the pairs that the case
        has lost for each thousand ticks. This ends of itself only when the case fails.
        """
        jobs = _STRONG_ROUNDS if strong else _CHEAP_ROUNDS
        self._sweeper.forget_focus()
        if not self.settle(case):
            return
        pairs = case.counts().q
        while True:
            ticks = 0
            for job in jobs[:1] if brief else jobs:
                for swept in self._slices_of_a_round(case, job):
                    if swept.has_failed:
                        return
                    ticks += swept.ticks * self._sweeper.threads
            if not self.settle(case):
                return
            before, pairs = pairs, case.counts().q
            yield _TICKS_A_GAIN * (before - pairs) / ticks

    # Witnesses: permutations in the cover. Their pairs are *safe*, since no probe can exclude them.

    def finds_witness(self, cover: Cover, effort: int) -> bool:
        """Seek witnesses in a settled cover for one round. Return whether one was found."""
        if not self._is_case(cover) and cover.n > LEAST_PARALLEL_N:
            self._walk()
        return self._seek(cover, self._search_plan(cover, tiers.WITNESS, effort)).met_permutation

    def _search_plan(self, cover: Cover, job: int, effort: int) -> Plan:
        return Plan(
            job, self._visits_a_round, self._scattering_stride, self._is_case(cover), effort=effort
        )

    def _seek(self, cover: Cover, plan: Plan, first_visit: int = 0) -> Swept:
        """Sweep for witnesses, or only for the first where one is enough."""
        if self._is_case(cover) or self.run.method.until is Until.ANY_PERMUTATION:
            plan = plan._replace(job=tiers.FIRST_WITNESS)
        swept = self._sweeper.sweep(cover, plan, first_visit)
        symmetry = self.run.cover.symmetry
        if symmetry and (swept.met_permutation or plan.job == tiers.WITNESS):
            symmetry.share(self.safe.blocks, self.safe.live, np.bitwise_or)  # Among twin rows.
        return swept

    def _walk(self) -> None:
        """Make witnesses by small changes to a known one (walks.py), while that beats searching."""
        run, cover = self.run, self.run.cover
        if not run.permutation:
            self._seek(cover, self._search_plan(cover, tiers.FIRST_WITNESS, cover.n))
        if run.permutation and not self._walks:
            seeds = range(self._sweeper.most_threads)
            self._walks = [Walk(cover, self.safe, run.permutation, seed) for seed in seeds]
        while self._walks and self._walks[0].is_possible:
            walks = self._walks[: self._sweeper.threads]
            made_safe = sum(self._sweeper.side_by_side([walk.go for walk in walks]))
            run.checkpoint()
            if made_safe < _LEAST_MADE_SAFE:
                return
