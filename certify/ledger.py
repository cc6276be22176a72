"""What the engines have said about one graph, and the verdict that follows."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from certify.check.basics import Rejected
from certify.check.cycle import check_cycle
from certify.findings import Finding, Verdict
from certify.plan import Engine
from certify.race import Runner
from certify.result import Claim
from wca.cover import Cover
from wca.exclusion import Anchored
from wca.graph import Graph


@dataclass(frozen=True)
class Reviewed:
    """A finding after the checker has seen it: `fault` says why it was rejected."""

    finding: Finding
    fault: str | None = None


@dataclass(eq=False)
class Entry:
    """An engine that was started."""

    engine: Engine
    runner: Runner
    answer: Verdict = Verdict.UNKNOWN
    seconds: float | None = None

    def stop_clock(self) -> float:
        self.seconds = self.seconds or time.monotonic() - self.runner.began
        return self.seconds

    def claim(self) -> Claim:
        return Claim(
            name=self.engine.name,
            input=self.engine.input,
            answer=self.answer,
            seconds=self.stop_clock(),
            note=self.runner.failure,
        )


class Ledger:
    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.entries: dict[Runner, Entry] = {}
        self.verdict = Verdict.UNKNOWN
        self.cycle: list[int] | None = None
        self.faults: list[str] = []
        self._cycles: list[list[int]] = []

    def review(self, finding: Finding, tick: Callable[[], None]) -> Reviewed:
        """Check a finding. Any thread may call this."""
        try:
            if finding.cycle:
                check_cycle(self.graph, finding.cycle)
        except Rejected as error:
            return Reviewed(replace(finding, cycle=None), str(error))
        return Reviewed(finding)

    def record(self, name: str, reviewed: Reviewed, on_graph: bool) -> None:
        finding = reviewed.finding
        if reviewed.fault:
            self.faults.append(f"the checker rejects the answer of {name}: {reviewed.fault}")
        elif finding.cycle:
            self._cycles.append(finding.cycle)
            self.verdict, self.cycle = finding.answer, self.cycle or finding.cycle
        elif on_graph and self.verdict is Verdict.UNKNOWN:
            self.verdict = finding.answer

    def disagreements(self, closure: tuple[Anchored, Cover] | None) -> list[str]:
        found = list(self.faults)
        said = {entry.answer for entry in self.entries.values()} | {self.verdict}
        if {Verdict.HAMILTONIAN, Verdict.NON_HAMILTONIAN} <= said:
            found += [
                f"{entry.engine.name} calls the {entry.engine.input} {entry.answer}"
                for entry in self.entries.values()
                if entry.answer not in (Verdict.UNKNOWN, self.verdict)
            ]
        for cycle in self._cycles if closure else ():
            assert closure
            if closure[1].is_empty():
                return [*found, "the WCA closed a graph that has a Hamilton cycle"]
            if broken := broken_exclusion(*closure, cycle):
                cells = " with ".join(f"{u!r} at position {i}" for u, i in broken[1])
                return [*found, f"the WCA excluded {cells}, which a Hamilton cycle uses"]
        return found


def broken_exclusion(
    anchored: Anchored, cover: Cover, cycle: list[int]
) -> tuple[list[int], list[tuple[object, int]]] | None:
    """A way round the cycle, from the anchor, and the excluded cell or pair that it uses."""
    for columns in anchored.permutations(cycle):
        if broken := cover.broken_by(columns):
            return anchored.cycle(columns), [anchored.name(cell) for cell in broken[0]]
    return None
