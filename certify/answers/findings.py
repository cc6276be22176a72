"""What an engine reports."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum

from certify.answers.certificates import Certificate, compose
from wca.graphs.graph import Graph


class Verdict(StrEnum):
    """Yes, no or neither, to the cycle or path that was asked for.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.decide(nx.petersen_graph()).verdict is certify.Verdict.NON_HAMILTONIAN
        True
    """

    HAMILTONIAN = "hamiltonian"
    NON_HAMILTONIAN = "non-hamiltonian"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    """An engine's claim, not yet checked: a cycle, a refutation, or a solver's bare "no"."""

    answer: Verdict
    refutation: Certificate | None = None
    cycle: list[int] | None = None

    @classmethod
    def of(cls, cycle: list[int] | None) -> Finding:
        """A cycle, or a bare "no"."""
        return (
            cls(Verdict.NON_HAMILTONIAN) if cycle is None else cls(Verdict.HAMILTONIAN, cycle=cycle)
        )

    @property
    def has_proof(self) -> bool:
        return bool(self.cycle or self.refutation)

    def certificate(self, graph: Graph) -> Certificate | None:
        return compose(graph, "cycle", vertices=self.cycle) if self.cycle else self.refutation
