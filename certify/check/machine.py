"""What a caller may lend to a long check: memory, cores and a compiler."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

from certify.check.basics import Malformed

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
# Arrays of integers of 32 and of 64 bits, for the flat functions. The type code is for a compiler.
Ints = Annotated[Any, "i"]
Longs = Annotated[Any, "q"]
GIGABYTE = 1 << 30
DEFAULT_MEMORY = 4 * GIGABYTE


class OutOfRoom(Malformed):
    """A check needs more memory than it may use."""


@dataclass
class Machine:
    """This one is plain Python on one core. Another may compile the flat functions, and run them
    side by side. It changes how fast they run, but never what they compute."""

    memory: int = DEFAULT_MEMORY  # In bytes.

    def fast(self, function: F, steps: int) -> F:
        """The form in which to run a flat function for about so many steps."""
        return function

    def map(self, work: Callable[[Any], T], items: Iterable[Any]) -> Iterator[T]:
        """The results in order. The calls share nothing that they write."""
        return map(work, items)

    def report(self, done: int, total: int, held: int) -> None:
        """Hear how far a check is, and how many bytes it holds."""

    def demand(self, size: int) -> None:
        """Raise unless this many bytes may be held at one time."""
        if size > self.memory:
            limit = f"{self.memory / GIGABYTE:.3g} GB"
            raise OutOfRoom(f"it needs more than the limit of {limit} of memory; see --memory")


def zeros(count: int, kind: str = "q") -> array[int]:
    """A flat array of integers: of 64 bits, or with kind "i" of 32."""
    return array(kind, [0]) * count


def size_of(*arrays: array[int]) -> int:
    return sum(len(each) * each.itemsize for each in arrays)
