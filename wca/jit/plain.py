"""Run a kernel as plain Python, from the same source that the compiler gets.

Its arrays and pointers behave as they do in machine code: a load gives an integer, and a store
keeps the low bits. They also count their uses and note each store. So a call that turns out too
long for Python can be undone, and made again in machine code.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from wca.base.context import Stopped, current
from wca.jit import signature
from wca.jit.signature import MeterWords, Number, Record, Rows, Shape, row_width

_ACCESSES_A_LOOK = 20_000  # At the context.
_POINTER_COST = 3  # A use of a pointer is slower than one of an array, and counts as so many.


class TooLong(Exception):
    """The call has used all the loads and stores that it was allowed."""


def _too_long() -> int:
    raise TooLong


class Journal:
    """The account of one call. After `left` more loads and stores, it must `ask_for_more`."""

    __slots__ = ("_allowance", "_granted", "left", "on_call_back", "stores")

    def __init__(self, allowance: float, *, can_undo: bool) -> None:
        self._allowance, self._granted, self.left = allowance, 0.0, 0.0
        self.stores: list[tuple[memoryview, Any, Any]] | None = [] if can_undo else None
        # Work that has been spent in the context could not be undone.
        self.on_call_back: Callable[[], int] = _too_long

    @property
    def accesses(self) -> float:
        return self._granted - self.left

    def ask_for_more(self) -> None:
        if self._granted >= self._allowance:
            raise TooLong
        if self.stores is not None and current().is_stopped:
            raise Stopped
        more = min(self._allowance - self._granted, _ACCESSES_A_LOOK)
        self._granted, self.left = self._granted + more, self.left + more

    def undo(self) -> None:
        for memory, place, old in reversed(self.stores or ()):
            memory[place] = old


class Array:
    """An array of one or more axes."""

    __slots__ = ("_array", "_journal", "_view")

    def __init__(self, journal: Journal, array: Any) -> None:
        self._journal, self._array, self._view = journal, array, memoryview(array)

    @property
    def shape(self) -> Any:
        return self._view.shape

    def __len__(self) -> int:
        return len(self._array)

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def __getitem__(self, place: Any) -> Any:
        journal = self._journal
        journal.left -= 1
        if journal.left < 0:
            journal.ask_for_more()
        try:
            return self._view[place]
        except NotImplementedError:  # It has more axes than the place names.
            return Array(journal, self._array[place])

    def __setitem__(self, place: Any, value: Any) -> None:
        old, view = self[place], self._view
        if (stores := self._journal.stores) is not None:
            stores.append((view, place, old))
        try:
            view[place] = value
        except ValueError:
            view[place] = low_bits(value, 8 * view.itemsize, signed=view.format.islower())

    def as_pointer(self, size: int, kind: type[int], signed: bool) -> Pointer:
        memory = self._view.cast("B") if self._view.nbytes else memoryview(b"")
        return Pointer(self._journal, memory, 0, size, kind, signed)


class Row(int):
    """A set of bits, as it is loaded."""

    __slots__ = ()

    def __contains__(self, member: int) -> bool:
        return bool(self >> member & 1)


class Pointer:
    """A place in an array's bytes, from which on they are read as integers of `size` bytes."""

    __slots__ = ("_journal", "_kind", "_memory", "_signed", "_start", "size")

    def __init__(
        self,
        journal: Journal,
        memory: memoryview,
        start: int,
        size: int,
        kind: type[int],
        signed: bool,
    ) -> None:
        self._journal, self._memory, self._start = journal, memory, start
        self.size, self._kind, self._signed = size, kind, signed

    def __getitem__(self, index: int) -> int:
        return self._kind.from_bytes(
            self._memory[self._place(index)], "little", signed=self._signed
        )

    def __setitem__(self, index: int, value: int) -> None:
        place, memory = self._place(index), self._memory
        if (stores := self._journal.stores) is not None:
            stores.append((memory, place, bytes(memory[place])))
        memory[place] = (value & ((1 << 8 * self.size) - 1)).to_bytes(self.size, "little")

    def _place(self, index: int) -> slice:
        journal = self._journal
        journal.left -= _POINTER_COST
        if journal.left < 0:
            journal.ask_for_more()
        start = self._start + index * self.size
        if start < 0 or start + self.size > len(self._memory):
            raise IndexError("a kernel's pointer has left its array")
        return slice(start, start + self.size)

    def call_back(self) -> int:
        return self._journal.on_call_back()

    def moved(self, count: int) -> Pointer:
        start = self._start + count * self.size
        return Pointer(self._journal, self._memory, start, self.size, self._kind, self._signed)

    def as_pointer(self, size: int, kind: type[int], signed: bool) -> Pointer:
        return Pointer(self._journal, self._memory, self._start, size, kind, signed)

    def of_its_type(self, memory: Array | Pointer) -> Pointer:
        return memory.as_pointer(self.size, self._kind, self._signed)


def low_bits(number: int, width: int, *, signed: bool) -> int:
    """What is left of a number in a machine integer of this width."""
    least = -(1 << (width - 1)) if signed else 0
    return (number - least) % (1 << width) + least


def run(
    function: Callable[..., Any],
    parameters: Sequence[Shape],
    arguments: Sequence[Any],
    journal: Journal,
) -> Any:
    """Call a kernel's function. If it is too long or is stopped, its stores are undone."""
    wrapped = [_wrap(*each, journal) for each in zip(parameters, arguments, strict=True)]
    try:
        return function(*wrapped)
    except (TooLong, Stopped):
        journal.undo()
        raise


def _wrap(shape: Shape, value: Any, journal: Journal) -> Any:
    if isinstance(shape, Number):
        return shape.kind(value)
    if isinstance(shape, Record):
        return shape.make([_wrap(*each, journal) for each in zip(shape.fields, value, strict=True)])
    if isinstance(shape, Rows):
        return Array(journal, value).as_pointer(row_width(value) // 8, Row, False)
    if isinstance(shape, MeterWords):
        return Array(journal, value).as_pointer(8, int, True)
    check_array(shape, np.asarray(value))
    return Array(journal, value)


def check_array(shape: signature.Array, array: Any) -> None:
    """Machine code would misread any other array than the one that its kernel declares."""
    if array.dtype != shape.dtype or array.ndim != shape.axes or not array.flags.c_contiguous:
        raise TypeError(
            f"a kernel needs a contiguous array of {shape.dtype} with {shape.axes} axes, "
            f"not one of {array.dtype} with the shape {array.shape} and strides {array.strides}"
        )
