"""Ranges of whole numbers, written as nauty writes them."""

from __future__ import annotations

import re
from dataclasses import dataclass

from wca.base.errors import InputError, excerpt

UNBOUNDED = 1 << 62
_RANGE = re.compile(r"([0-9]{1,18})|([0-9]{0,18}):([0-9]{0,18})")


@dataclass(frozen=True)
class Range:
    """Both ends belong to it."""

    least: int = 0
    most: int = UNBOUNDED

    @classmethod
    def read(cls, text: str, flag: str) -> Range:
        if not (parts := _RANGE.fullmatch(text.strip())):
            raise InputError(
                f"{flag} takes a range such as 3, 1:4, 2: or :5, found {excerpt(text)}"
            )
        only, least, most = parts.groups()
        found = cls(int(only or least or 0), int(only or most or UNBOUNDED))
        if found.least > found.most:
            raise InputError(f"{flag} {text} is empty: the smaller number comes first")
        return found

    def __contains__(self, number: int) -> bool:
        return self.least <= number and (number <= self.most or self.most == UNBOUNDED)

    @property
    def enough(self) -> int:
        """Whoever counts up to this knows whether the total is in the range. It is at least 1."""
        return max(self.least, 1) if self.most == UNBOUNDED else self.most + 1

    def __str__(self) -> str:
        if self.most == UNBOUNDED:
            return f"{self.least:,} or more"
        return f"{self.least:,}" if self.least == self.most else f"{self.least:,} to {self.most:,}"
