"""What the checkers share."""

from __future__ import annotations

from collections.abc import Callable

# Called now and then during a long check. It may raise, to end the check.
Tick = Callable[[], object]
_LONGEST_EXCERPT = 40


class Rejected(ValueError):
    """The certificate does not prove what it claims. The text says where it fails."""


class Malformed(Rejected):
    """The file is no certificate, or it is past a limit."""


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


def is_numbers(value: object, count: int | None = None) -> bool:
    """Whether JSON gave a list of whole numbers, of this length if one is named."""
    if type(value) is not list or count not in (None, len(value)):
        return False
    return set(map(type, value)) <= {int} and max(map(abs, value), default=0) < 1 << 63


def excerpt(word: object) -> str:
    """Quote a word of a certificate, which may be of any length and hold any character."""
    text = str(word)
    return repr(text if len(text) <= _LONGEST_EXCERPT else text[:_LONGEST_EXCERPT] + "...")
