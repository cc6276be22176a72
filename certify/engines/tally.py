"""What an engine that counts has to offer."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from certify.answers.certificates import Certificate
from certify.check.basics import Tick
from certify.runtime.checking import FastMachine


@dataclass(frozen=True)
class Tally:
    """A count. It has a `reason` if it comes from the checker's own pass, and so needs no other."""

    count: int
    certificate: Callable[[], Certificate] | None
    reason: str | None = None


@dataclass(frozen=True)
class Way:
    """A way to count, with an estimate of its time. It raises `Malformed` at one of its limits."""

    engine: str
    seconds: float
    run: Callable[[FastMachine, Tick], Tally]


def digits(count: int) -> dict[str, Any]:
    """A certificate's key. With none it is a refutation."""
    return {"count": str(Decimal(count))} if count else {}
