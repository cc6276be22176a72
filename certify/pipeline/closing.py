"""The WCA's part in a decision: its run among the engines, and the replay of its refutation."""

from __future__ import annotations

import logging
import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify.answers.certificates import header_of
from certify.answers.findings import Finding, Verdict
from certify.answers.result import TURNED_OFF
from certify.pipeline.ledger import Ledger, Reviewed
from certify.pipeline.refutation import certificate_of, least_seconds
from certify.pipeline.settings import Settings
from certify.runtime.race import Event, Race, Runner
from certify.runtime.turns import Priority
from wca.base.context import Context, Stopped, unlimited
from wca.closure.close import conclude, look_at
from wca.closure.job import Job
from wca.closure.progress import Progress
from wca.closure.result import Closure, Outcome
from wca.closure.run import Method, Run, Until
from wca.graphs.graph import Graph
from wca.model import tweaks
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

_log = logging.getLogger(__name__)

WCA_PRIORITY = Priority(share=2.0)
# Once a cycle is known the WCA still gets this much work, about a quarter of a second, so that a
# small graph shows what it can do. A time that the user chose holds instead.
_GLIMPSE_TICKS = 250_000_000
_NAME = "the WCA"


class Closing:
    """`closure` is what the report says of the WCA so far."""

    def __init__(self, graph: Graph, settings: Settings, race: Race, ledger: Ledger) -> None:
        self._settings, self._race, self._ledger = settings, race, ledger
        self.anchored = Anchored.at(graph, settings.anchor)
        why_not = self.anchored.too_large() if settings.use_wca else TURNED_OFF
        self.applies = not why_not
        self.closure = Closure(outcome=Outcome.SKIPPED, reason=why_not)
        self._cover: Cover | None = None
        self._running: tuple[Job, Runner] | None = None
        self._limits: Context | None = None  # Those of the run, once it has had a turn.
        self._error: Exception | None = None
        self._replay: Runner | None = None
        self._why_stopped = "out of time"

    def start(self) -> None:
        anchored, settings = self.anchored, self._settings
        self._cover = initial_cover(anchored)
        self._cover.symmetry = anchored.symmetry(self._cover)
        cases = tweaks.cases(anchored, settings.tweak)

        def use_free_cores(run: Run) -> None:
            run.threads = 1 + max(self._race.cores.free, 0)

        # Whoever asks for the WCA's own work does not want a witness to cut it short.
        is_studied = settings.wca_first or settings.has_wca_time
        method = Method(
            depth=settings.depth,
            until=Until.DEDUCED_PERMUTATION if is_studied else Until.ANY_PERMUTATION,
            cases=cases,
            # A tweak drops cycles, so its steps prove nothing about the graph.
            record=not cases and not self._ledger.cycle,
            at_rest=[use_free_cores],
        )
        job = Job(self._cover, method)
        self._running = job, self._race.start(partial(self._work, job), math.inf, WCA_PRIORITY)

    def _work(self, job: Job) -> tuple[()]:
        """The task of the WCA's runner. What it finds is in the job."""
        self._limits = Context(seconds=self._settings.wca_seconds, cores=self._race.cores.count)
        self.cut_short_if_needless()
        try:
            self._limits.run(job.work)
        except Exception as error:  # No engine can take its place, so this is for the caller.
            self._error = error
        return ()

    @property
    def has_started(self) -> bool:
        return self._cover is not None

    def cut_short_if_needless(self) -> None:
        if self._limits and self._ledger.cycle and not self._settings.has_wca_time:
            self._limits.most_ticks, self._why_stopped = _GLIMPSE_TICKS, "a cycle was found"

    def is_over(self) -> bool:
        """Whether the run has reached its end, or has had its time."""
        return not self._running or self._running[1].ended

    def end(self) -> None:
        """Stop the run, if it is on, and take any cycle that it found."""
        if self._running is None:
            return
        (job, runner), self._running = self._running, None
        runner.cancel()
        job.wait_until_idle()
        if self._error:
            raise self._error
        closure = conclude(job, self.anchored, self._why_stopped)
        if self._settings.wca_first:
            closure = closure._on_its_own()
        self.closure = closure
        _log.info(
            "the WCA: %s at depth %s after %.3f s",
            closure.outcome,
            closure.depth,
            runner.turn.seconds,
        )
        if job.run.permutation:
            finding = Finding.of(self.anchored.cycle(job.run.permutation))
            with unlimited():
                reviewed = self._ledger.review(finding)
            if closure.cycle or reviewed.fault:
                self._ledger.record(_NAME, reviewed)
            else:  # A witness that may not decide still tests the others' claims.
                self._ledger.set_aside(reviewed)

    def cover_left(self) -> Cover | None:
        return self._cover if self._cover and not self._cover.is_empty() else None

    def final_cover(self) -> tuple[Anchored, Cover] | None:
        """What every cycle is tested against, once the run no longer changes it."""
        return (self.anchored, self._cover) if self._cover and not self._running else None

    def start_replay(self) -> None:
        """Have the checker follow the refutation, if that fits in the rest of the WCA's time."""
        closure, seconds = self.closure, self._settings.wca_seconds - self.closure.seconds

        def replay() -> list[Reviewed]:
            with suppress(Stopped), Context(seconds=seconds):
                refutation = certificate_of(closure)
                return [self._ledger.review(Finding(Verdict.NON_HAMILTONIAN, refutation))]
            return []

        if least_seconds(closure) < seconds:
            self._replay = self._race.start(replay, math.inf, WCA_PRIORITY)

    def is_replaying(self) -> bool:
        return bool(self._replay and not self._replay.ended)

    def hear(self, event: Event) -> None:
        if event.runner is self._replay and (reviewed := event.item):
            self._ledger.record(_NAME, reviewed)
            if reviewed.certificate:
                steps = header_of(reviewed.certificate)["steps"]
                self.closure = replace(self.closure, checked=True, steps=steps)

    def progress(self) -> Progress | None:
        if self._running:
            return look_at(self._running[0])
        return Progress(stage="replaying the WCA's steps") if self.is_replaying() else None
