"""The way of one graph: the WCA, then the solvers and provers, then the checker."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from certify.answers.certificates import header_of
from certify.answers.findings import Finding, Verdict
from certify.answers.result import CRASHED, Claim, Result
from certify.pipeline.ledger import Entry, Ledger
from certify.pipeline.plan import Engine, cover_engines, first_round, graph_engines
from certify.pipeline.settings import Settings
from certify.pipeline.warm import is_warm, warm_up
from certify.runtime.race import Race
from certify.runtime.steps import finish, first_of
from certify.runtime.turns import Terms, Turn
from wca.base.jit import cold, require_compiler
from wca.closure.close import (
    COMPILING,
    Closure,
    Outcome,
    Progress,
    conclude,
    deadline_after,
    look_at,
)
from wca.closure.job import Job
from wca.closure.run import Method, Run, cores
from wca.graphs.graph import Graph
from wca.model import tweaks
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

# The WCA runs alone at first, so that a small graph shows what it can do unaided.
_WCA_LEAD, _WCA_SHARE = 0.25, 2.0
# A solver that is given a cycle is seldom worth a process.
_HINTED_SECONDS = 2.0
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
    require_compiler()
    with Race(settings.jobs or cores()) as race:
        decision = _Decision(graph, settings, race, progress)
        try:
            decision.run(on_verdict)
        finally:
            decision.end_closure("out of time")
    return decision.result()


class _Decision:
    def __init__(
        self, graph: Graph, settings: Settings, race: Race, watcher: Watcher | None
    ) -> None:
        self._began = time.monotonic()
        self._deadline = deadline_after(settings.time_limit)
        self._graph, self._settings, self._race, self._watcher = graph, settings, race, watcher
        self._report_at = self._began + _REPORT_SECONDS
        self._anchored = Anchored.at(graph, settings.anchor)
        self._plain = graph.unlabelled()
        self._ledger = Ledger(graph)
        self._waiting: list[Engine] = []
        self._turn: Turn | None = None  # The WCA's.
        self._job: Job | None = None
        self._cover: Cover | None = None
        self._closure = Closure(outcome=Outcome.SKIPPED, reason="turned off")
        self._compiling = False
        self._leave_at = math.inf

    def run(self, on_verdict: Listener | None) -> None:
        if self._settings.use_wca:
            self._start_closure()
        self._prepare()
        if self._settled_at_once() and not self._settings.use_wca:
            return
        self._waiting = graph_engines(self._plain, self._settings)
        while self._in_time():
            self._tend_closure()
            self._start_engines()
            if self._finished():
                return
            if on_verdict and self._ledger.proved:
                self._announce(on_verdict)
                on_verdict = None
            self._listen()

    def _settled_at_once(self) -> bool:
        """The first round needs no threads."""
        for name, search in first_round(self._plain, self._settings).items():
            if (began := time.monotonic()) >= self._deadline:
                break
            if finding := finish(first_of(search(self._plain))):
                self._ledger.record(name, self._ledger.review(finding, lambda: None))
                seconds = time.monotonic() - began
                self._ledger.first_round += [
                    Claim(name=name, input="graph", answer=finding.answer, seconds=seconds)
                ]
                if self._ledger.proved:
                    return True
        return False

    def _announce(self, on_verdict: Listener) -> None:
        """The listener may have more questions to ask, so it takes its turn like an engine."""
        with Turn(self._race.cores, Terms(_WCA_SHARE)).held():
            on_verdict(self.result())

    def end_closure(self, why: str) -> None:
        if self._job is None:
            return
        job, self._job = self._job, None
        if self._turn:
            self._turn.cancel()
        self._closure = conclude(job, self._anchored, why)
        if self._settings.tweak and not self._closure.cases and not self._closure.reason:
            self._closure = replace(self._closure, reason="the tweak does not apply to this graph")
        if job.run.permutation:
            finding = Finding.of(self._graph, self._anchored.cycle(job.run.permutation))
            self._ledger.record("the WCA", self._ledger.review(finding, lambda: None))

    def result(self) -> Result:
        ledger = self._ledger
        faults = ledger.disagreements(
            (self._anchored, self._cover) if self._cover and not self._job else None
        )
        header = header_of(ledger.certificate) if ledger.certificate else {}
        return Result(
            graph=self._graph,
            verdict=ledger.verdict,
            cycle=self._graph.names(ledger.cycle),
            certificate=ledger.certificate,
            reason=self._reason(),
            obstruction=self._graph.names(header.get("vertices") if "argument" in header else None),
            wca=self._closure,
            solvers=ledger.claims(of_solvers=True),
            provers=ledger.claims(of_solvers=False),
            seconds=time.monotonic() - self._began,
            disagreement="; ".join(faults) or None,
        )

    def _reason(self) -> str:
        if self._ledger.proved:
            return self._ledger.proved.reason
        if self._compiling:
            return "out of time while the kernels were compiled; run once without a time limit"
        crashes = self._ledger.crashes()
        if time.monotonic() >= self._deadline:
            return "out of time" + f", and {CRASHED} ({crashes})" * bool(crashes)
        return (
            f"{CRASHED} ({crashes}), and the others gave up" if crashes else "every engine gave up"
        )

    def _start_closure(self) -> None:
        anchored, settings = self._anchored, self._settings
        if reason := anchored.too_large():
            self._closure = Closure(outcome=Outcome.SKIPPED, reason=reason)
            return
        self._cover = initial_cover(anchored)
        self._cover.symmetry = anchored.symmetry(self._cover)
        tweaked = tweaks.cases(anchored, settings.tweak) if settings.tweak else []
        cases = [initial_cover(Anchored(digraph, anchored.anchor)) for digraph in tweaked]
        turn = self._turn = Turn(self._race.cores, Terms(_WCA_SHARE))
        turn.take()

        def take_turns(run: Run) -> None:
            turn.pause()
            run.threads = 1 + max(turn.cores.free, 0)

        def end() -> None:
            turn.leave()
            self._race.wake()

        method = Method(
            depth=settings.depth,
            jobs=settings.jobs,
            until_permutation=True,
            cases=cases,
            at_rest=[take_turns],
        )
        self._job = Job(self._cover, method, end)

    def _prepare(self) -> None:
        """Load the kernels. If the closure's must be compiled, the others use any second core."""

        def loading() -> bool:
            return self._job is not None and not (self._job.run.began or self._job.wait())

        self._compiling = True
        while loading() and (is_warm() or not cold.is_set()) and self._in_time():
            self._race.next(0.002)
        if not loading() and is_warm():
            self._compiling = False
            return
        apart = loading() and self._race.cores.free > 0
        runner = self._race.start(warm_up, 0 if apart else math.inf, Terms(_WCA_SHARE))
        while (loading() or not runner.ended) and self._in_time():
            self._race.next(_POLL_SECONDS)
        self._compiling = loading() or not runner.ended

    def _tend_closure(self) -> None:
        job = self._job
        if job and (self._ledger.cycle or job.wait() or job.seconds >= self._settings.wca_time):
            self.end_closure("a cycle was found" if self._ledger.cycle else "out of time")
            if not job.run.cover.is_empty():
                anchored = Anchored(self._plain, self._anchored.anchor)
                for engine in cover_engines(anchored, job.run.cover.copy(), self._settings):
                    self._start(engine)

    def _start_engines(self) -> None:
        if self._ledger.verdict is Verdict.UNKNOWN:
            if not self._job or self._job.seconds >= _WCA_LEAD:
                while self._waiting:
                    self._start(self._waiting.pop(0))
            return
        for runner, entry in list(self._ledger.entries.items()):
            # A late solver is started again at once, with any cycle as its hint.
            again = entry.engine.terms.price > 0 and self._wanted(entry.engine) and not runner.ended
            again &= entry.answer is Verdict.UNKNOWN and bool(
                self._ledger.cycle or not runner.began
            )
            if not runner.ended and (again or not self._wanted(entry.engine)):
                entry.stop_clock()
                runner.cancel()
            if again:
                self._waiting.append(self._ledger.entries.pop(runner).engine)
        while self._waiting:
            if self._wanted(engine := self._waiting.pop(0)):
                self._start(replace(engine, terms=replace(engine.terms, price=0)))

    def _wanted(self, engine: Engine) -> bool:
        """Once a cycle is known the cover is the solver's input, unless all are to be compared."""
        spoken_for = self._ledger.cycle and self._cover and self._settings.solver != "all"
        return engine.voice and not (spoken_for and engine.input == "graph")

    def _start(self, engine: Engine) -> None:
        # Encodings that are to be compared get no help.
        hint = None if self._settings.solver == "all" else self._ledger.cycle
        on_thread = max(engine.thread_seconds, _HINTED_SECONDS if hint else 0)
        runner = self._race.start(
            partial(engine.task, hint), on_thread, engine.terms, self._ledger.review
        )
        self._ledger.entries[runner] = Entry(engine, runner)

    def _finished(self) -> bool:
        if self._job:
            return False
        running = [entry for entry in self._ledger.entries.values() if not entry.runner.ended]
        if self._ledger.verdict is Verdict.UNKNOWN:
            return not running and not self._waiting
        self._leave_at = min(self._leave_at, time.monotonic() + self._settings.grace)
        silent = any(self._wanted(e.engine) and e.answer is Verdict.UNKNOWN for e in running)
        return not silent or time.monotonic() >= self._leave_at

    def _listen(self) -> None:
        event = self._race.next(_POLL_SECONDS)
        if event and (entry := self._ledger.entries.get(event.runner)):
            entry.stop_clock()
            if event.item:
                entry.answer = event.item.finding.answer
                self._ledger.record(entry.engine.name, event.item)

    def _in_time(self) -> bool:
        now = time.monotonic()
        if self._watcher and now >= self._report_at:
            self._watcher(self._progress())
            self._report_at = time.monotonic() + _REPORT_SECONDS
        return now < self._deadline

    def _progress(self) -> Progress:
        if self._compiling:
            return Progress(stage=COMPILING)
        if self._job:
            return look_at(self._job)
        names = {
            e.engine.name
            for e in self._ledger.entries.values()
            if e.runner.began and not e.runner.ended
        }
        return Progress(stage="searching: " + ", ".join(sorted(names)))
