"""What the engines have said about one graph, and the verdict that follows."""

from __future__ import annotations

import logging
from collections.abc import Hashable
from dataclasses import dataclass

from certify.answers.certificates import Certificate, unpacked
from certify.answers.findings import Finding, Verdict
from certify.answers.result import Claim
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.proved import Proved
from certify.check.question import Question
from certify.engines.schedule import Entry
from certify.runtime.checking import FastMachine
from certify.runtime.race import Runner
from certify.solvers.registry import SOLVERS
from wca.base.context import Stopwatch, pulse
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Reviewed:
    """A finding after the checker has seen its certificate, if it has one."""

    finding: Finding
    certificate: Certificate | None = None
    proved: Proved | None = None
    fault: str | None = None


class Ledger:
    """Only `record` sets the verdict, and only from what the checker has proved."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.entries: dict[Runner, Entry] = {}
        self.proved: Proved | None = None
        self.certificate: Certificate | None = None
        self.faults: list[str] = []
        self.quick_claims: list[Claim] = []
        self._cycles: list[list[int]] = []

    @property
    def cycle(self) -> list[int] | None:
        return self.proved.cycle if self.proved else None

    @property
    def verdict(self) -> Verdict:
        if self.proved is None:
            return Verdict.UNKNOWN
        return Verdict.HAMILTONIAN if self.cycle else Verdict.NON_HAMILTONIAN

    def review(self, finding: Finding) -> Reviewed:
        """Check a finding. Any thread may call this."""
        if (certificate := finding.certificate(self.graph)) is None:
            return Reviewed(finding)
        stopwatch = Stopwatch()
        try:
            proved = check(self.graph, unpacked(certificate), pulse, Question(), FastMachine.here())
        except Rejected as error:
            return Reviewed(finding, fault=str(error))
        if proved.count:
            return Reviewed(finding, fault="it counts cycles, and so is no refutation")
        _log.info("checked a certificate (%s) in %.3f s", certificate.kind, stopwatch.seconds)
        return Reviewed(finding, certificate, proved)

    def record(self, name: str, reviewed: Reviewed) -> None:
        if reviewed.fault:
            self.faults.append(f"the checker rejects the certificate of {name}: {reviewed.fault}")
        elif proved := reviewed.proved:
            if proved.cycle:
                self._cycles.append(proved.cycle)
            if not self.proved or (proved.cycle and not self.cycle):
                self.proved, self.certificate = proved, reviewed.certificate

    def set_aside(self, reviewed: Reviewed) -> bool:
        """If this is a checked cycle, keep it only as a test of the others' claims, and say so."""
        cycle = reviewed.proved.cycle if reviewed.proved else None
        if cycle:
            self._cycles.append(cycle)
        return bool(cycle)

    @property
    def has_seen_a_cycle(self) -> bool:
        return bool(self._cycles)

    def claims(self, *, of_solvers: bool) -> tuple[Claim, ...]:
        entries = (entry for entry in self.entries.values() if entry.runner.began)
        claims = (*self.quick_claims, *(entry.claim() for entry in entries))
        return tuple(claim for claim in claims if (claim.name in SOLVERS) == of_solvers)

    def crashes(self) -> str:
        failed = (entry for entry in self.entries.values() if entry.runner.failure)
        return "; ".join(f"{entry.name}: {entry.runner.failure}" for entry in failed)

    def disagreements(self, closure: tuple[Anchored, Cover] | None) -> list[str]:
        found = list(self.faults)
        known = Verdict.HAMILTONIAN if self._cycles else self.verdict
        said = {entry.answer for entry in self.entries.values()} | {known}
        if {Verdict.HAMILTONIAN, Verdict.NON_HAMILTONIAN} <= said:
            found += [
                f"{entry.name} calls the {entry.input} {entry.answer}"
                for entry in self.entries.values()
                if entry.answer not in (Verdict.UNKNOWN, known)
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
) -> tuple[list[int], list[tuple[Hashable, int]]] | None:
    """A way round the cycle, from the anchor, and the excluded cell or pair that it uses."""
    for columns in anchored.permutations(cycle):
        if broken := cover.broken_by(columns):
            return anchored.cycle(columns), [anchored.name(cell) for cell in broken[0]]
    return None
