"""The pieces from which reports are put together."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager

INDENT = 15  # The column at which the text of a row begins.
_LONGEST_LIST = 200


def row(name: str, text: str) -> str:
    return f"  {name} ".ljust(INDENT) + text


def verdict_words(verdict: str) -> str:
    return verdict.replace("hamiltonian", "Hamiltonian")


def seconds(time: float) -> str:
    return f"{time:.3f} s" if time < 1 else f"{time:.1f} s"


def count(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def vertices(labels: Sequence[Hashable]) -> str:
    shown = labels[:_LONGEST_LIST]
    words = [repr(v) if isinstance(v, str) and " " in v else str(v) for v in shown]
    if len(labels) > len(shown):
        words.append("... (--json and --tour have all)")
    return " ".join(words)


def plain(text: object) -> str:
    """Text from a file, with every control character spelled out."""
    text = str(text)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def short(label: object, most: int = 16) -> str:
    text = plain(label)
    return text if len(text) <= most else text[: most - 1] + "…"


@contextmanager
def all_digits() -> Iterator[None]:
    """Lift Python's guard against long numbers, for those that are ours and not a file's."""
    most = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        sys.set_int_max_str_digits(most)
