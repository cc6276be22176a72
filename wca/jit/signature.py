"""What a kernel takes and returns, read from its annotations.

Plain Python, the compiler and the call of machine code all work from this one description.
"""

from __future__ import annotations

import functools
import typing
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

# In an annotation these mark the rows for whose width a kernel is compiled, and its meter.
BY_WIDTH, METER = "by width", "meter"


@dataclass(frozen=True)
class Number:
    kind: type  # int, bool or float.


@dataclass(frozen=True)
class Array:
    code: str  # Of its elements, as in Python's `array`.
    axes: int = 1

    @functools.cached_property
    def dtype(self) -> np.dtype[Any]:
        return np.dtype(self.code)


@dataclass(frozen=True)
class Rows:
    """Bit matrices, which reach the kernel as a pointer to rows of their own width."""


@dataclass(frozen=True)
class MeterWords:
    """The 64-bit words of a meter, which reach the kernel as a pointer."""


@dataclass(frozen=True)
class Record:
    """A tuple, or a named tuple."""

    kind: type
    fields: tuple[Shape, ...]

    def make(self, values: list[Any]) -> Any:
        return tuple(values) if self.kind is tuple else self.kind(*values)


Shape = Number | Array | Rows | MeterWords | Record


@dataclass(frozen=True)
class Signature:
    parameters: tuple[Shape, ...]
    result: Shape | None  # A number, a tuple of integers, or nothing.

    @property
    def has_meter(self) -> bool:
        return bool(self.parameters) and isinstance(self.parameters[0], MeterWords)

    @classmethod
    def of(cls, function: Callable[..., Any]) -> Signature:
        hints = typing.get_type_hints(function, include_extras=True)
        if len(hints) != function.__code__.co_argcount + 1:
            raise TypeError(f"{function.__name__} is a kernel, and needs all its annotations")
        result = hints.pop("return")
        parameters = tuple(map(_shape, hints.values()))
        return cls(parameters, None if result is type(None) else _shape(result))


def row_width(matrices: Any) -> int:
    """The bits in a row of bit matrices."""
    return int(8 * matrices.itemsize * matrices.shape[-1])


def _shape(hint: Any) -> Shape:
    if hint in (int, bool, float):
        return Number(hint)
    if typing.get_origin(hint) is typing.Annotated:
        pointers: dict[str, Shape] = {BY_WIDTH: Rows(), METER: MeterWords()}
        return pointers.get(hint.__metadata__[0]) or Array(*hint.__metadata__)
    if typing.get_origin(hint) is tuple:
        return Record(tuple, tuple(map(_shape, typing.get_args(hint))))
    if isinstance(hint, type) and issubclass(hint, tuple):
        fields = typing.get_type_hints(hint, include_extras=True)
        return Record(hint, tuple(map(_shape, fields.values())))
    raise TypeError(f"a kernel cannot take or return {hint}")
