"""What an engine reports."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import dataclass
from enum import StrEnum
from typing import Any


class Verdict(StrEnum):
    HAMILTONIAN = "hamiltonian"
    NON_HAMILTONIAN = "non-hamiltonian"
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Finding:
    """An engine's claim, not yet checked."""

    answer: Verdict
    cycle: list[int] | None = None

    @classmethod
    def of(cls, cycle: list[int] | None) -> Finding:
        return cls(Verdict.HAMILTONIAN if cycle else Verdict.NON_HAMILTONIAN, cycle)


# An engine at work. It yields its findings, and None wherever it can pause.
Task = Generator[Any, None, None]
