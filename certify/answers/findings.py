"""What an engine reports."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from certify.answers.certificates import Certificate, compose
from wca.graphs.graph import Graph


class Verdict(StrEnum):
    HAMILTONIAN = "hamiltonian"
    NON_HAMILTONIAN = "non-hamiltonian"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    """An engine's claim, not yet checked."""

    answer: Verdict
    certificate: Certificate | None = None

    @classmethod
    def of(cls, graph: Graph, cycle: list[int] | None) -> Finding:
        """A cycle, or a bare "no"."""
        if cycle is None:
            return cls(Verdict.NON_HAMILTONIAN)
        return cls(Verdict.HAMILTONIAN, compose(graph, "cycle", vertices=cycle))
