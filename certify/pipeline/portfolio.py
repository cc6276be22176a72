"""The engines that race on the whole graph, and the solvers whose answer is awaited."""

from __future__ import annotations

import logging
from dataclasses import replace
from functools import partial

from certify.answers.findings import Verdict
from certify.engines import table
from certify.engines.schedule import Entry, copies, dismiss_finders, engines_for, enter
from certify.engines.table import Answers, Engine
from certify.pipeline.ledger import Ledger, Reviewed
from certify.pipeline.settings import Settings
from certify.runtime.race import Event, Race
from certify.runtime.turns import Priority
from certify.solvers.registry import SOLVERS, solver_priority
from wca.closure.progress import Progress
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

_log = logging.getLogger(__name__)

GRAPH, COVER = "the graph", "the cover"
_AWAITED_SHARE = 2.0
# Seconds on a thread before a solver moves to a process: if it is awaited, and if it searches a
# cover.
_AWAITED_SECONDS, _COVER_SECONDS = 0.4, 1.0
_MOST_CONFIRMED = 2000  # Vertices, unless the user names a solver.
_MOST_THREAD_EDGES = 10_000  # Beyond this, a solver is not worth trying on a thread.


class Portfolio:
    def __init__(
        self, graph: Graph, settings: Settings, race: Race, ledger: Ledger, with_wca: bool
    ) -> None:
        self._graph, self._settings, self._race, self._ledger = graph, settings, race, ledger
        self._with_wca = with_wca
        self._is_named = settings.solver != "auto"
        # A solver adds nothing to a checked answer, and on a large graph takes far longer.
        is_worth_it = self._is_named or graph.order <= _MOST_CONFIRMED
        self.must_answer = settings.must_answer if is_worth_it else ()
        self._knew_verdict = False

    def start(self) -> None:
        """Start every engine. If the verdict is known already, only the solvers that must
        answer."""
        if self._ledger.proved:
            self._retire()
            return
        _log.info("%s: racing the engines on %d core(s)", GRAPH, self._race.cores.count)
        if self._is_named:
            self.ask_about_the_graph()
        for engine in engines_for(self._graph):
            if self._is_named and engine.name in self.must_answer:  # It has just been started.
                continue
            if self._is_named:
                engine = replace(engine, name=self.stand_by_name(engine))
            for options in copies(engine, self._race.cores.count):
                self._enter(engine, engine.priority(self._graph), **options)

    def ask_about_the_graph(self) -> None:
        """Start only the solvers that must answer."""
        for name in self.must_answer:
            self._start_solver(name)

    def start_refuters(self) -> None:
        """Start the engines that can prove a "no", bar a solver that is on the graph already."""
        asked = {entry.name for entry in self._ledger.entries.values() if entry.input == "graph"}
        for engine in engines_for(self._graph, Answers.REFUTATION):
            if engine.name not in asked:
                engine = replace(engine, name=self.stand_by_name(engine))
                self._enter(engine, engine.priority(self._graph))

    def stand_by_name(self, engine: Engine) -> str:
        """A solver that serves only as an engine is reported among those, by its method."""
        return "lazy cuts" if engine.name in SOLVERS else engine.name

    def search_cover(self, anchor: int, cover: Cover) -> None:
        from certify.solvers.covers import search_cover

        anchored = Anchored(self._graph, anchor)
        for name in self.must_answer:
            priority = self._awaited_priority(name)
            task = partial(
                search_cover, name, anchored, cover.copy(), deduced=True, seed=self._settings.seed
            )
            runner = self._race.start(task, _COVER_SECONDS, priority, self._ledger.review)
            self._ledger.entries[runner] = Entry(name, COVER, runner, "cover")

    def hear(self, event: Event) -> None:
        if entry := self._ledger.entries.get(event.runner):
            entry.hear(event.item and event.item.finding)
            if event.item and not self.sets_aside(entry.input, event.item):
                self._ledger.record(entry.name, event.item)
            if entry.input == "graph" and entry.answer is Verdict.NON_HAMILTONIAN:
                dismiss_finders(e for e in self.running() if e.name not in self.must_answer)
        if self._settings.wca_first and self._ledger.has_seen_a_cycle:
            self._dismiss_refuters()
        if self._ledger.proved and self._ledger.entries:
            self._retire()

    def sets_aside(self, input: str, reviewed: Reviewed) -> bool:
        """If the WCA came first, a cycle in the graph alone is kept back from the verdict."""
        return self._settings.wca_first and input == "graph" and self._ledger.set_aside(reviewed)

    def running(self) -> list[Entry]:
        return [entry for entry in self._ledger.entries.values() if not entry.runner.ended]

    def has_more_to_say(self) -> bool:
        """Whether a solver's opinion of the graph alone is wanted, now that there is a verdict."""
        return any(self._is_awaited(name, "graph") for name in self.must_answer)

    def is_owed_an_answer(self) -> bool:
        return any(
            self._is_awaited(e.name, e.input) and e.answer is Verdict.UNKNOWN
            for e in self.running()
        )

    def stop(self) -> None:
        for entry in self.running():
            entry.cancel()

    def progress(self) -> Progress:
        states = ((e.name, e.runner.turn.status()) for e in self.running() if e.runner.began)
        names = {f"{name} ({status})" if status else name for name, status in states}
        return Progress(stage="searching: " + ", ".join(sorted(names)))

    def _retire(self) -> None:
        """Once the verdict is known, leave only the solvers that must answer, and start them
        now."""
        if self._knew_verdict:
            return
        self._knew_verdict, entries = True, self._ledger.entries
        for entry in self.running():
            if not self._is_awaited(entry.name, entry.input):
                entry.cancel()
            elif self._is_late(entry):
                entries.pop(entry.runner).cancel()
        if self._settings.wca_first:  # The solvers have their one input already.
            return
        started = {entry.name for entry in entries.values() if entry.input == "graph"}
        for name in self.must_answer:
            if name not in started and self._is_awaited(name, "graph"):
                self._start_solver(name)

    def _dismiss_refuters(self) -> None:
        """There is a cycle, so they have nothing to add. One that denies it stays, as a fault."""
        for entry in list(self._ledger.entries.values()):
            if entry.name not in self.must_answer and entry.answer is not Verdict.NON_HAMILTONIAN:
                self._ledger.entries.pop(entry.runner).cancel()

    def _is_late(self, entry: Entry) -> bool:
        """Whether a solver still sits out its delay, and is better started again without."""
        return entry.runner.turn.priority.delay > 0 and not entry.runner.began

    def _is_awaited(self, name: str, input: str) -> bool:
        """Whether a solver's answer about an input, "graph" or "cover", is wanted."""
        if name not in self.must_answer:
            return False
        if input == "cover" or not self._ledger.cycle or self._settings.solver == "all":
            return True
        # A checked cycle needs no second opinion, unless the user named a solver that has no cover.
        return self._is_named and not self._with_wca

    def _awaited_priority(self, name: str) -> Priority:
        return replace(solver_priority(name, self._race.cores.count), share=_AWAITED_SHARE)

    def _start_solver(self, name: str) -> None:
        priority = self._awaited_priority(name)
        seconds = _AWAITED_SECONDS if self._graph.size <= _MOST_THREAD_EDGES else 0
        engine = next(engine for engine in table.ENGINES if engine.name == name)
        engine = replace(engine, thread_seconds=seconds)
        self._enter(engine, priority)

    def _enter(self, engine: Engine, priority: Priority, **options: object) -> None:
        review, engine = self._ledger.review, replace(engine, shuffle=self._settings.seed)
        entry = enter(self._race, engine, self._graph, GRAPH, priority, review=review, **options)
        self._ledger.entries[entry.runner] = entry
