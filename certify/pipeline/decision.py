"""The way of one graph, in the steps that docs/architecture.md describes."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace

from certify.answers.certificates import header_of
from certify.answers.result import CRASHED, Claim, Result
from certify.engines.schedule import quick_engines, run_quickly
from certify.engines.table import Answers, Engine
from certify.pipeline.closing import WCA_TERMS, Closing
from certify.pipeline.field import GRAPH, Field
from certify.pipeline.ledger import Ledger
from certify.pipeline.settings import Settings
from certify.runtime.race import Race
from certify.runtime.steps import finish, ticker
from certify.runtime.turns import Turn
from wca.base import clock
from wca.base.clock import deadline_after, seconds_until
from wca.base.cores import cores
from wca.closure.progress import Progress
from wca.graphs.graph import Graph

_log = logging.getLogger(__name__)

# The WCA starts once there is a verdict. Without one it starts after this many seconds, or half the
# time limit, and then shares the cores with the engines.
_EASY_SECONDS = 10.0
# If the WCA comes first, a solver then has this long before other engines try to prove a "no".
_SOLVER_ALONE_SECONDS = 2.0
_POLL_SECONDS = 0.02
_REPORT_SECONDS = 0.25

Watcher = Callable[[Progress], object]
Listener = Callable[[Result], object]


def run_pipeline(
    graph: Graph,
    settings: Settings,
    progress: Watcher | None = None,
    on_verdict: Listener | None = None,
) -> Result:
    """Ask for a Hamilton cycle. A disagreement is left in the result."""
    with Race(settings.jobs or cores()) as race:
        decision = _Decision(graph, settings, race, progress, on_verdict)
        with closing(decision):
            if settings.wca_first:
                decision.run_wca_first()
            else:
                decision.run()
    return decision.result()


class _Decision:
    def __init__(
        self,
        graph: Graph,
        settings: Settings,
        race: Race,
        watcher: Watcher | None,
        on_verdict: Listener | None,
    ) -> None:
        self._began, self._deadline = clock.now(), deadline_after(settings.time_limit)
        self._graph, self._plain = graph, graph.unlabelled()
        self._settings, self._race = settings, race
        self._watcher, self._on_verdict = watcher, on_verdict
        self._report_at = time.monotonic() + _REPORT_SECONDS
        self._ledger = Ledger(graph)
        self._wca = Closing(graph, settings, race, self._ledger)
        self._field = Field(self._plain, settings, race, self._ledger, self._wca.applies)

    def run(self) -> None:
        """The verdict by the fastest way, and then the WCA and the solvers for comparison."""
        self._try_quick_engines()
        if self._ledger.proved and not (self._field.has_more_to_say() or self._wca.applies):
            return
        self._announce()
        self._race_for_a_verdict()
        self._run_the_wca()
        self._confirm_the_wca()
        self._await_last_answers()

    def run_wca_first(self) -> None:
        """The WCA, then the solvers, and other engines only for the certificate of a "no"."""
        self._run_the_wca()
        self._wca.end()
        self._announce()
        if not self._is_in_time():
            return
        if cover := self._wca.cover_left():
            self._field.search_cover(self._wca.anchored.anchor, cover)
        else:
            self._field.ask_about_the_graph()
        self._wait_for_a_verdict(_SOLVER_ALONE_SECONDS)
        self._seek_a_refutation()
        if not cover:
            self._wca.start_replay()
        self._await_last_answers()

    def _seek_a_refutation(self) -> None:
        ledger = self._ledger
        if not (ledger.proved or ledger.has_seen_a_cycle):
            quick = [e for e in quick_engines(self._plain) if Answers.REFUTATION in e.answers]
            self._try_in_turn(quick, self._deadline)
            self._announce()
        if not (ledger.proved or ledger.has_seen_a_cycle) and self._is_in_time():
            self._field.start_refuters()

    # Step 1.

    def _try_quick_engines(self) -> None:
        if self._settings.solver == "auto":  # A solver that the user named speaks from the start.
            self._try_in_turn(quick_engines(self._plain), self._deadline)

    def _try_in_turn(self, engines: list[Engine], deadline: float) -> None:
        """Run engines one after another on this thread, until one has proved its answer."""
        tick, ledger = ticker(deadline), self._ledger
        with suppress(TimeoutError):
            for engine in engines:
                found, seconds = finish(run_quickly(engine, self._plain, GRAPH), tick)
                if found:
                    reviewed = ledger.review(found, ticker(self._deadline))
                    if self._field.sets_aside("graph", reviewed):
                        return
                    name = self._field.stand_by_name(engine)
                    ledger.record(name, reviewed)
                    claim = Claim(name=name, input="graph", answer=found.answer, seconds=seconds)
                    ledger.quick_claims.append(claim)
                if ledger.proved:
                    return

    # Step 2.

    def _race_for_a_verdict(self) -> None:
        if self._is_in_time():
            self._field.start()
        self._wait_for_a_verdict(_EASY_SECONDS)

    def _wait_for_a_verdict(self, seconds: float) -> None:
        """Wait while anyone is searching, but for at most half of the time that is left."""
        due = time.monotonic() + min(seconds, seconds_until(self._deadline) / 2)
        self._wait_until(
            lambda: (
                bool(self._ledger.proved) or time.monotonic() >= due or not self._field.running()
            )
        )

    # Step 3.

    def _run_the_wca(self) -> None:
        """Even out of time it starts, and so reports E."""
        if self._wca.applies:
            self._wca.start()
            self._wait_until(self._wca.is_over)

    # Step 4.

    def _confirm_the_wca(self) -> None:
        """Replay its refutation, or else have the solvers search the cover that it leaves."""
        if self._wca.applies and self._is_in_time():
            self._wca.end()
            if cover := self._wca.cover_left():
                self._field.search_cover(self._wca.anchored.anchor, cover)
            else:
                self._wca.start_replay()

    # Step 5.

    def _await_last_answers(self) -> None:
        """Wait for the replay and for a verdict, and then a little while for the solvers."""
        field = self._field
        self._wait_until(lambda: not self._wca.is_replaying())
        self._wait_until(lambda: bool(self._ledger.proved) or not field.running())
        leave_at = clock.now() + self._settings.patience
        self._wait_until(lambda: not field.is_owed_an_answer() or clock.now() >= leave_at)

    def close(self) -> None:
        self._wca.end()
        self._field.stop()

    def result(self) -> Result:
        ledger = self._ledger
        is_obstruction = ledger.certificate and ledger.certificate.kind == "obstruction"
        header = header_of(ledger.certificate) if ledger.certificate and is_obstruction else {}
        return Result(
            graph=self._graph,
            verdict=ledger.verdict,
            cycle=self._graph.names(ledger.cycle),
            certificate=ledger.certificate,
            reason=self._reason(),
            obstruction=self._graph.names(header.get("vertices")),
            wca=replace(self._wca.closure, _log=None),
            solvers=ledger.claims(of_solvers=True),
            provers=ledger.claims(of_solvers=False),
            seconds=clock.now() - self._began,
            disagreement="; ".join(ledger.disagreements(self._wca.final_cover())) or None,
            _wca_first=self._settings.wca_first,
        )

    def _reason(self) -> str:
        if self._ledger.proved:
            return self._ledger.proved.reason
        crashes = self._ledger.crashes()
        is_late = time.monotonic() >= self._deadline
        if self._ledger.has_seen_a_cycle and not crashes:
            withheld = "a cycle was found outside the search of the cover; drop --wca-first for it"
            return f"out of time, but {withheld}" if is_late else withheld
        if is_late:
            return f"out of time, and {CRASHED} ({crashes})" if crashes else "out of time"
        if crashes:
            return f"{CRASHED} ({crashes}), and the others gave up"
        return "every engine gave up"

    # What goes on during each wait.

    def _wait_until(self, is_done: Callable[[], bool]) -> None:
        """Take the engines' findings as they come, until the condition holds or time is up."""
        while self._is_in_time() and not is_done():
            if event := self._race.next(_POLL_SECONDS):
                self._wca.hear(event)
                self._field.hear(event)
                self._announce()

    def _announce(self) -> None:
        """Hand the verdict to the listener, once. It may ask more, so it takes an engine's turn."""
        if self._on_verdict and self._ledger.proved:
            listener, self._on_verdict = self._on_verdict, None
            with Turn(self._race.cores, WCA_TERMS).held():
                listener(self.result())

    def _is_in_time(self) -> bool:
        now = time.monotonic()
        if self._watcher and now >= self._report_at:
            self._watcher(self._progress())
            self._report_at = time.monotonic() + _REPORT_SECONDS
        return now < self._deadline

    def _progress(self) -> Progress:
        return self._wca.progress() or self._field.progress()
