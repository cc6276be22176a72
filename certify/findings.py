"""What an engine reports."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from certify.certificates import Certificate, compose
from wca.graph import Graph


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


# An engine at work. It yields its findings, and None wherever it can pause.
Task = Generator[Any, None, None]
