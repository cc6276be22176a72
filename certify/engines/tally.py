"""What an engine that counts has to offer."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass

from certify.answers.certificates import Certificate
from certify.runtime.checking import FastMachine


@dataclass(frozen=True)
class Tally:
    """A count and its certificate. With no `count`, the check of the certificate is to find it.

    `guard` gives the machine for that check. It may watch the check, and explain its failure.
    """

    engine: str
    count: int | None
    certificate: Callable[[], Certificate] | None
    guard: Callable[[FastMachine], AbstractContextManager[FastMachine]] = nullcontext


@dataclass(frozen=True)
class Estimate:
    """The time that a method of counting promises, and its tally."""

    seconds: float
    tally: Tally
