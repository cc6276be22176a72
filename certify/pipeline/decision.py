"""The way of one graph, in the five steps that docs/architecture.md describes."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

from certify.answers.certificates import header_of
from certify.answers.result import CRASHED, Claim, Disagreement, Result
from certify.engines.schedule import quick_engines, run_quickly
from certify.engines.table import Answers, Engine
from certify.pipeline.closing import WCA_PRIORITY, Closing
from certify.pipeline.ledger import Ledger
from certify.pipeline.portfolio import GRAPH, Portfolio
from certify.pipeline.settings import Settings
from certify.runtime.race import Race
from wca.base.context import Context, Stopped, Stopwatch, Timer, current
from wca.closure.progress import Progress, Watcher, showing
from wca.graphs.graph import Graph
from wca.jit.kernel import is_compiling

# The WCA starts once there is a verdict. Without one it starts after this many seconds, or half the
# time limit, and then shares the cores with the engines.
_EASY_SECONDS = 10.0
# If the WCA comes first, a solver then has this long before other engines try to prove a "no".
_SOLVER_ALONE_SECONDS = 2.0

Listener = Callable[[Result], object]


def run_pipeline(
    graph: Graph,
    settings: Settings,
    progress: Watcher | None = None,
    on_verdict: Listener | None = None,
) -> Result:
    """Ask for a Hamilton cycle, in the current context. A disagreement is left in the result."""
    with Context(progress=showing(progress, lambda: decision.progress())), Race() as race:
        decision = _Decision(graph, settings, race, on_verdict)
        with closing(decision):
            try:
                if settings.wca_first:
                    decision.run_wca_first()
                else:
                    decision.run()
            except Stopped:
                decision.report_at_least_e()
    return decision.result()


def fastest(graph: Graph, progress: Watcher | None = None, seed: int = 0) -> Result:
    """Ask for a Hamilton cycle without the WCA, as one step of a larger job."""
    result = run_pipeline(graph, Settings(use_wca=False, seed=seed), progress)
    if result.disagreement:
        raise Disagreement(result)
    return result


class _Decision:
    def __init__(
        self, graph: Graph, settings: Settings, race: Race, on_verdict: Listener | None
    ) -> None:
        self._context, self._settings, self._race = current(), settings, race
        self._graph, self._plain = graph, graph.unlabelled()
        self._on_verdict = on_verdict
        self._ledger = Ledger(graph)
        self._wca = Closing(graph, settings, race, self._ledger)
        self._portfolio = Portfolio(self._plain, settings, race, self._ledger, self._wca.applies)

    def run(self) -> None:
        """The verdict by the fastest way, and then the WCA and the solvers for comparison."""
        self._try_quick_engines()
        if self._ledger.proved and not (self._portfolio.has_more_to_say() or self._wca.applies):
            return
        self._announce()
        self._race_for_a_verdict()
        self._run_the_wca()
        self._confirm_the_wca()
        self._await_last_answers()

    def run_wca_first(self) -> None:
        """The WCA, then the solvers, and other engines only for the certificate of a "no"."""
        self._run_the_wca()
        self._announce()
        self._context.check()
        if cover := self._wca.cover_left():
            self._portfolio.search_cover(self._wca.anchored.anchor, cover)
        else:
            self._portfolio.ask_about_the_graph()
        self._wait_for_a_verdict(_SOLVER_ALONE_SECONDS)
        self._seek_a_refutation()
        if not cover:
            self._wca.start_replay()
        self._await_last_answers()

    def _seek_a_refutation(self) -> None:
        ledger = self._ledger
        if not (ledger.proved or ledger.has_seen_a_cycle):
            quick = [e for e in quick_engines(self._plain) if Answers.REFUTATION in e.answers]
            self._try_in_turn(quick)
            self._announce()
        if not (ledger.proved or ledger.has_seen_a_cycle):
            self._portfolio.start_refuters()

    # Step 1: try the quick engines.

    def _try_quick_engines(self) -> None:
        if self._settings.solver == "auto":  # A solver that the user named speaks from the start.
            self._try_in_turn(quick_engines(self._plain))

    def _try_in_turn(self, engines: list[Engine]) -> None:
        """Run engines one after another on this thread, until one has proved its answer."""
        ledger = self._ledger
        for engine in engines:
            self._context.check()
            seeded = replace(engine, shuffle=self._settings.seed)
            found, seconds = run_quickly(seeded, self._plain, GRAPH)
            if found:
                reviewed = ledger.review(found)
                if self._portfolio.sets_aside("graph", reviewed):
                    return
                name = self._portfolio.stand_by_name(engine)
                ledger.record(name, reviewed)
                claim = Claim(name=name, input="graph", answer=found.answer, seconds=seconds)
                ledger.quick_claims.append(claim)
            if ledger.proved:
                return

    # Step 2: race all the engines for a verdict.

    def _race_for_a_verdict(self) -> None:
        self._context.check()
        self._portfolio.start()
        self._wait_for_a_verdict(_EASY_SECONDS)

    def _wait_for_a_verdict(self, seconds: float) -> None:
        """Wait while anyone is searching, but for at most half of the time that is left."""
        halfway = Timer(self._context.seconds_left / 2)
        self._wait_until(
            lambda: bool(self._ledger.proved) or not self._portfolio.running() or halfway.is_due(),
            alarm=self._race.seconds + seconds,
        )

    # Step 3: run the WCA.

    def _run_the_wca(self) -> None:
        if self._wca.applies:
            self._wca.start()
            self._wait_until(self._wca.is_over)
            self._wca.end()

    def report_at_least_e(self) -> None:
        """Time is up. If the WCA has not begun, the report can still say what E leaves."""
        if self._wca.applies and not self._wca.has_started:
            self._wca.start()

    # Step 4: confirm the WCA.

    def _confirm_the_wca(self) -> None:
        """Replay its refutation, or else have the solvers search the cover that it leaves."""
        if not self._wca.applies:
            return
        self._context.check()
        if cover := self._wca.cover_left():
            self._portfolio.search_cover(self._wca.anchored.anchor, cover)
        else:
            self._wca.start_replay()

    # Step 5: await the last answers.

    def _await_last_answers(self) -> None:
        """Wait for the replay and for a verdict, and then a little while for the solvers."""
        portfolio = self._portfolio
        self._wait_until(lambda: not self._wca.is_replaying())
        self._wait_until(lambda: bool(self._ledger.proved) or not portfolio.running())
        waited, patience = Stopwatch(), self._settings.patience
        self._wait_until(lambda: not portfolio.is_owed_an_answer() or waited.seconds >= patience)

    def close(self) -> None:
        self._portfolio.stop()
        self._wca.end()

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
            seconds=self._context.stopwatch.seconds,
            disagreement="; ".join(ledger.disagreements(self._wca.final_cover())) or None,
            _wca_first=self._settings.wca_first,
        )

    def _reason(self) -> str:
        if self._ledger.proved:
            return self._ledger.proved.reason
        crashes, is_late = self._ledger.crashes(), self._context.is_stopped
        if is_late and is_compiling():
            return "out of time while the kernels were compiled; run 'wca-certify compile' once"
        if self._ledger.has_seen_a_cycle and not crashes:
            withheld = "a cycle was found outside the search of the cover; drop --wca-first for it"
            return f"out of time, but {withheld}" if is_late else withheld
        if is_late:
            return f"out of time, and {CRASHED} ({crashes})" if crashes else "out of time"
        if crashes:
            return f"{CRASHED} ({crashes}), and the others gave up"
        return "every engine gave up"

    # What goes on during each wait.

    def _wait_until(self, is_done: Callable[[], bool], alarm: float = math.inf) -> None:
        """Take the findings as they come, until the condition holds or the race reaches `alarm`."""
        while not is_done() and self._race.seconds < alarm:
            if event := self._race.next(alarm):
                self._wca.hear(event)
                self._portfolio.hear(event)
                self._wca.cut_short_if_needless()
                self._announce()

    def _announce(self) -> None:
        """Hand the verdict to the listener, once. It may ask more, so it takes an engine's turn."""
        if self._on_verdict and self._ledger.proved:
            listener, self._on_verdict = self._on_verdict, None
            with self._race.taking_turns(WCA_PRIORITY):
                listener(self.result())

    def progress(self) -> Progress:
        return self._wca.progress() or self._portfolio.progress()
