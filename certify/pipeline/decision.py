"""The way of one graph: the provers and the checker for a verdict, then the WCA and the solvers."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from certify.answers.certificates import header_of
from certify.answers.findings import Finding, Verdict
from certify.answers.result import CRASHED, Claim, Result
from certify.check.basics import Tick
from certify.pipeline import warm
from certify.pipeline.ledger import Entry, Ledger, Reviewed
from certify.pipeline.plan import Engine, cold_round, cover_engines, first_round, graph_engines
from certify.pipeline.refutation import certificate_of, least_seconds
from certify.pipeline.settings import Settings
from certify.runtime.race import Race, Runner
from certify.runtime.steps import Task, ticker
from certify.runtime.turns import Terms, Turn
from wca.base import cache, clock
from wca.base.clock import deadline_after, seconds_until
from wca.base.jit import compiling, interpreting, require_compiler
from wca.closure.close import (
    COMPILING,
    Closure,
    Outcome,
    Progress,
    conclude,
    look_at,
)
from wca.closure.job import Job
from wca.closure.run import Method, Run, cores
from wca.graphs.graph import Graph
from wca.model import tweaks
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

# The WCA starts once there is a verdict. Without one it starts after this many seconds, or half the
# time limit, and then shares the cores with the provers.
_EASY_SECONDS = 10.0
_WCA_SHARE = 2.0
# Once a cycle is known the WCA still gets this long, so that a small graph shows what it can do.
_WCA_GLIMPSE_SECONDS = 0.25
# What one process spends on doing without compiled kernels, before it has them compiled.
_COLD_SECONDS = 2.0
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
    _cold_seconds_left = _COLD_SECONDS

    def __init__(
        self, graph: Graph, settings: Settings, race: Race, watcher: Watcher | None
    ) -> None:
        self._began = clock.now()
        self._deadline = deadline_after(settings.time_limit)
        self._graph, self._settings, self._race, self._watcher = graph, settings, race, watcher
        self._report_at = time.monotonic() + _REPORT_SECONDS
        self._on_verdict: Listener | None = None
        self._anchored = Anchored.at(graph, settings.anchor)
        self._plain = graph.unlabelled()
        self._ledger = Ledger(graph)
        self._waiting: list[Engine] = []
        self._turn: Turn | None = None  # The WCA's.
        self._job: Job | None = None
        self._replay: Runner | None = None
        self._cover: Cover | None = None
        self._closure = Closure(outcome=Outcome.SKIPPED, reason="turned off")
        self._wca_applies = settings.use_wca and not self._anchored.too_large()
        if settings.use_wca:
            self._closure = Closure(outcome=Outcome.SKIPPED, reason=self._anchored.too_large())
        self._compiling = False
        self._leave_at = math.inf

    def run(self, on_verdict: Listener | None) -> None:
        self._on_verdict, settings = on_verdict, self._settings
        if not warm.provers_are_compiled():
            self._try_without_kernels()
        elif self._in_time():
            warm.load_provers()
            self._try_in_turn(first_round(self._plain, settings), self._deadline)
        if self._ledger.proved and not settings.voices:
            return
        self._announce()
        self._compile_kernels()
        self._waiting = graph_engines(self._plain, settings)
        wca_due = time.monotonic() + min(_EASY_SECONDS, seconds_until(self._deadline) / 2)
        while self._in_time():
            self._start_engines()
            self._announce()
            if self._ledger.proved or time.monotonic() >= wca_due or not self._running():
                self._start_closure()
            self._tend_closure()
            if self._finished():
                return
            self._listen()
        self._start_closure()  # Out of time, it still reports E.

    def _try_without_kernels(self) -> None:
        """On a cold cache, a small graph may have its verdict long before the compiler is done."""
        began = time.monotonic()
        with interpreting():
            deadline = min(self._deadline, began + _Decision._cold_seconds_left)
            self._try_in_turn(cold_round(self._plain), deadline)
        _Decision._cold_seconds_left -= time.monotonic() - began

    def _try_in_turn(self, searches: dict[str, Callable[[Graph], Task]], deadline: float) -> None:
        """Run searches one after another on this thread, until one has proved its answer."""
        tick = ticker(deadline)
        with suppress(TimeoutError):
            for name, search in searches.items():
                tick()
                began = clock.now()
                for finding in search(self._plain):
                    if isinstance(finding, Finding) and finding.certificate:
                        reviewed = self._ledger.review(finding, ticker(self._deadline))
                        self._ledger.record(name, reviewed)
                        seconds = clock.now() - began
                        self._ledger.first_round.append(
                            Claim(name=name, input="graph", answer=finding.answer, seconds=seconds)
                        )
                        if self._ledger.proved:
                            return
                    tick()

    def _compile_kernels(self) -> None:
        """Compile what the cache lacks. With several cores, other processes take a share."""
        tasks = []
        if self._wca_applies and not warm.closure_is_compiled():
            tasks.append(warm.compile_closure)
        if not warm.provers_are_compiled():
            tasks.append(warm.compile_provers)
        if self._wca_applies and not warm.replay_is_compiled():
            tasks.append(warm.compile_replay)
        if not tasks or not self._in_time():
            self._compiling = bool(tasks)
            return
        self._compiling = True
        with compiling():
            # numba compiles one function at a time in a process.
            shared = self._race.cores.count > 1 and cache.is_writable()
            runners = [
                self._race.start(task, 0 if shared and k > 0 else math.inf)
                for k, task in enumerate(tasks)
            ]
            while not all(runner.ended for runner in runners):
                if not self._in_time():
                    return
                self._race.next(_POLL_SECONDS)
            warm.load_provers()
        self._compiling = False

    def _announce(self) -> None:
        """Hand the verdict to the listener, once. It may ask more, so it takes an engine's turn."""
        if self._on_verdict and self._ledger.proved:
            listener, self._on_verdict = self._on_verdict, None
            with Turn(self._race.cores, Terms(_WCA_SHARE)).held():
                listener(self.result())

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
            wca=replace(self._closure, _log=None),
            solvers=ledger.claims(of_solvers=True),
            provers=ledger.claims(of_solvers=False),
            seconds=clock.now() - self._began,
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
        """Start the WCA, unless it is not wanted or has been started."""
        anchored, settings = self._anchored, self._settings
        if not self._wca_applies or self._cover:
            return
        self._cover = initial_cover(anchored)
        self._cover.symmetry = anchored.symmetry(self._cover)
        tweaked = tweaks.cases(anchored, settings.tweak) if settings.tweak else []
        cases = [initial_cover(Anchored(digraph, anchored.anchor)) for digraph in tweaked]
        turn = self._turn = Turn(self._race.cores, Terms(_WCA_SHARE))

        def take_turns(run: Run) -> None:
            if not turn.is_held:
                turn.take()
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
            # A tweak drops cycles, so its steps prove nothing about the graph.
            record=not cases and not self._ledger.cycle,
            at_rest=[take_turns],
        )
        self._job = Job(self._cover, method, end)

    def _tend_closure(self) -> None:
        """End the WCA when it is done or its time is up, and have the solvers search its cover."""
        job, seconds, why = self._job, self._settings.wca_time, "out of time"
        if self._ledger.cycle:
            seconds, why = min(seconds, _WCA_GLIMPSE_SECONDS), "a cycle was found"
        if job and (job.wait() or (job.run.began and job.seconds >= seconds)):
            self.end_closure(why)
            if job.run.cover.is_empty():
                self._start_replay(self._settings.wca_time - job.seconds)
            else:
                anchored = Anchored(self._plain, self._anchored.anchor)
                for engine in cover_engines(anchored, job.run.cover.copy(), self._settings):
                    self._start(engine)

    def _start_replay(self, seconds: float) -> None:
        """Have the checker follow the WCA's refutation, if that fits in the rest of its time."""
        closure, ledger = self._closure, self._ledger

        def task() -> Task:
            yield closure

        def review(_: Closure, tick: Tick) -> Reviewed:
            deadline = clock.now() + seconds

            def tick_until_deadline() -> None:
                tick()
                if clock.now() > deadline:
                    raise TimeoutError

            certificate = certificate_of(closure, tick_until_deadline)
            return ledger.review(Finding(Verdict.NON_HAMILTONIAN, certificate), tick_until_deadline)

        if least_seconds(closure) < seconds:
            self._replay = self._race.start(task, math.inf, Terms(_WCA_SHARE), review)

    def _note_replay(self, reviewed: Reviewed) -> None:
        self._ledger.record("the WCA", reviewed)
        if reviewed.proved and reviewed.finding.certificate:
            steps = header_of(reviewed.finding.certificate)["steps"]
            self._closure = replace(self._closure, checked=True, steps=steps)

    def _start_engines(self) -> None:
        if self._ledger.verdict is Verdict.UNKNOWN:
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
        spoken_for = self._ledger.cycle and self._wca_applies and self._settings.solver != "all"
        return engine.voice and not (spoken_for and engine.input == "graph")

    def _start(self, engine: Engine) -> None:
        # Encodings that are to be compared get no help.
        hint = None if self._settings.solver == "all" else self._ledger.cycle
        on_thread = max(engine.thread_seconds, _HINTED_SECONDS if hint else 0)
        runner = self._race.start(
            partial(engine.task, hint), on_thread, engine.terms, self._ledger.review
        )
        self._ledger.entries[runner] = Entry(engine, runner)

    def _running(self) -> list[Entry]:
        return [entry for entry in self._ledger.entries.values() if not entry.runner.ended]

    def _finished(self) -> bool:
        if self._job or (self._replay and not self._replay.ended):
            return False
        running = self._running()
        if self._ledger.verdict is Verdict.UNKNOWN:
            return not running and not self._waiting
        self._leave_at = min(self._leave_at, clock.now() + self._settings.grace)
        silent = any(self._wanted(e.engine) and e.answer is Verdict.UNKNOWN for e in running)
        return not silent or clock.now() >= self._leave_at

    def _listen(self) -> None:
        event = self._race.next(_POLL_SECONDS)
        if event and event.item and event.runner is self._replay:
            self._note_replay(event.item)
        elif event and (entry := self._ledger.entries.get(event.runner)):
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
        if self._replay and not self._replay.ended:
            return Progress(stage="replaying the WCA's steps")
        names = {
            e.engine.name
            for e in self._ledger.entries.values()
            if e.runner.began and not e.runner.ended
        }
        return Progress(stage="searching: " + ", ".join(sorted(names)))
