"""Run the table of engines on a graph or on a part: first the quick ones in turn, then a race."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from certify.answers.findings import Finding, Verdict
from certify.answers.result import Claim
from certify.engines import table
from certify.engines.table import Answers, Engine
from certify.runtime.race import Race, Review, Runner
from certify.runtime.turns import Priority, own_share, own_turn, set_share
from wca.base.context import Stopwatch, spend
from wca.graphs.graph import Graph

_log = logging.getLogger(__name__)
_WORDS = {Verdict.HAMILTONIAN: "found a cycle", Verdict.NON_HAMILTONIAN: "found no cycle"}
# An exact part is the whole problem in a smaller form, so its finders get this many times the
# share that they have on the whole graph.
_EXACT_WEIGHT = 8.0
_QUICK_TICKS = 300_000  # Python's part in the run of a quick engine.


def engines_for(graph: Graph, wanted: Answers = Answers.BOTH) -> list[Engine]:
    """The rows that apply to a graph, and can give some of these answers."""
    return [each for each in table.ENGINES if each.answers & wanted and each.applies_to(graph)]


def quick_engines(graph: Graph) -> list[Engine]:
    """Those that run in turn before any race."""
    if graph.size > table.MOST_QUICK_EDGES:
        return []
    return [engine for engine in engines_for(graph) if engine.quick is not None]


def run_quickly(engine: Engine, graph: Graph, title: str | None) -> tuple[Finding | None, float]:
    """An engine's first finding that has a proof, and the seconds that it ran."""
    turn, stopwatch = own_turn(), Stopwatch()
    before = turn.seconds if turn else 0.0  # In a race, it may have to wait for other tasks.
    findings, share = engine.run(graph, **(engine.quick or {})), own_share()
    found = next((finding for finding in findings if finding.has_proof), None)
    set_share(share)  # The engine has borrowed this turn, and may have changed it.
    seconds = turn.seconds - before if turn else stopwatch.seconds
    spend(_QUICK_TICKS)
    if title:
        _report(
            f"{engine.name} (quick)", title, _WORDS[found.answer] if found else "gave up", seconds
        )
    return found, seconds


def try_quickly(graph: Graph, title: str | None = None) -> Finding | None:
    """The first proof that a quick engine finds. With a title, each engine is logged."""
    for engine in quick_engines(graph):
        found, _ = run_quickly(engine, graph, title)
        if found:
            return found
    return None


@dataclass(eq=False)
class Entry:
    """An engine in a race. `input` is "graph" or "cover"."""

    name: str
    title: str
    runner: Runner
    input: str = "graph"
    can_refute: bool = True
    answer: Verdict = Verdict.UNKNOWN
    seconds: float | None = None  # Once it has answered or ended.

    def hear(self, finding: Finding | None) -> None:
        """Note its finding, or with None its end."""
        if finding:
            self.answer = finding.answer
        failure = self.runner.failure
        self._stop_clock(
            _WORDS.get(self.answer) or (f"failed ({failure})" if failure else "gave up")
        )

    def cancel(self) -> None:
        self._stop_clock("was stopped")
        self.runner.cancel()

    def claim(self) -> Claim:
        seconds = self.runner.turn.seconds if self.seconds is None else self.seconds
        note = self.runner.failure
        return Claim(
            name=self.name, input=self.input, answer=self.answer, seconds=seconds, note=note
        )

    def _stop_clock(self, outcome: str) -> None:
        if self.seconds is None:
            self.seconds = self.runner.turn.seconds
            if self.runner.began:
                _report(self.name, self.title, outcome, self.seconds)


def enter(
    race: Race, engine: Engine, graph: Graph, title: str, priority: Priority, **options: Any
) -> Entry:
    """Start one engine. The option `review` is the race's, and the others are the search's."""
    review: Review | None = options.pop("review", None)
    runner = race.start(
        partial(engine.run, graph, **options), engine.thread_seconds, priority, review
    )
    return Entry(engine.name, title, runner, can_refute=Answers.REFUTATION in engine.answers)


def dismiss_finders(entries: Iterable[Entry]) -> None:
    """An engine says that there is no cycle, but has no proof. Leave the cores to those that can.

    If it is wrong, some of those can still find the cycle.
    """
    for entry in entries:
        if not (entry.can_refute or entry.runner.ended):
            entry.cancel()


def copies(engine: Engine, cores: int) -> Iterator[dict[str, int]]:
    """The options of each copy of an engine that a race gets."""
    if engine.one_a_core:
        return ({"seed": seed} for seed in range(cores))
    return iter([{}])


def enter_all(race: Race, part: Graph, title: str, is_exact: bool) -> list[Entry]:
    """Start every engine that can say something useful about a part.

    A part that is not exact can only serve to refute. Its cycle is of no use, but patching may
    show that it is not worth the time.
    """
    entries = []
    for engine in engines_for(part):
        finds, refutes = Answers.CYCLE in engine.answers, Answers.REFUTATION in engine.answers
        if engine.only_whole or not (is_exact or refutes or engine.quick is not None):
            continue
        priority = engine.priority(part)
        if is_exact and finds:
            priority = replace(priority, share=_EXACT_WEIGHT * priority.share)
        elif is_exact:  # It has had its head start on the whole graph, which is the same problem.
            priority = replace(priority, head_start=0)
        for options in copies(engine, race.cores.count):
            entries.append(enter(race, engine, part, title, priority, **options))
    return entries


def _report(name: str, title: str, outcome: str, seconds: float) -> None:
    _log.info("%s: %s %s after %.3f s", title, name, outcome, seconds)
