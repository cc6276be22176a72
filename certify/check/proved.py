"""What a certificate has proved."""

from __future__ import annotations

from dataclasses import dataclass

from certify.check.question import Member, Question


@dataclass(frozen=True)
class Proved:
    """What is proved: that this cycle or path answers the question, or that none does."""

    question: Question
    kind: str
    cycle: list[int] | None
    reason: str
    holds: bool | None = None  # The answer to a family or property.
    exceptions: tuple[Member, ...] | None = None  # The members that were shown to fail.
    count: int | None = None  # The number of cycles or paths. A refutation proves 0.
    depth: int | None = None  # For a closure: a depth that suffices from its anchor.
