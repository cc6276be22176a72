"""The error for an answer that is needed and not known."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from wca.base.context import Stopped


class Undecided(RuntimeError):
    """A yes or no was needed, and there is none."""


@contextmanager
def undecided_if_stopped(reason: str = "out of time") -> Iterator[None]:
    """For a public call that has no way to say "unknown"."""
    try:
        yield
    except Stopped:
        raise Undecided(reason) from None
