"""What kernels do with bit rows of 32, 64 or 128 bits, with vectors, pointers and atomics.

A *row* is a set of small numbers, as the bits of an integer. A *vector* is 512 bits of consecutive
rows. A kernel is written once, over a pointer to rows, and serves for each width. Several
operations take such a pointer only to learn the width.

These are the definitions, in plain Python. The compiler puts those of intrinsics.py in their place.
"""

from __future__ import annotations

from typing import Any, TypeAlias

from wca.jit import plain

# These are one thing in plain Python, and another in machine code.
Row: TypeAlias = Any
Vector: TypeAlias = Any
Pointer: TypeAlias = Any

VECTOR_BITS = 512
_WORD_BITS = 64


# The start of an array, or a pointer, as a pointer to some type.


def rows64(memory: Any) -> Pointer:
    return memory.as_pointer(8, plain.Row, False)


def rows128(memory: Any) -> Pointer:
    return memory.as_pointer(16, plain.Row, False)


def vectors(memory: Any) -> Pointer:
    return memory.as_pointer(VECTOR_BITS // 8, int, False)


def octets(memory: Any) -> Pointer:
    return memory.as_pointer(1, int, False)


def words32(memory: Any) -> Pointer:
    return memory.as_pointer(4, int, True)


def integers(memory: Any) -> Pointer:
    return memory.as_pointer(8, int, True)


def like(pointer: Pointer, array: Any) -> Pointer:
    """The start of an array as a pointer of the same type as `pointer`."""
    return pointer.of_its_type(array)


def at(pointer: Pointer, count: int) -> Pointer:
    """The pointer moved on by `count` elements."""
    return pointer.moved(count)


# Rows and integers.


def wrapping_add(a: int, b: int) -> int:
    """The sum as a signed machine word. With `+`, the compiler may assume that none overflows."""
    return plain.low_bits(a + b, _WORD_BITS, signed=True)


def wrapping_multiply(a: int, b: int) -> int:
    """The same for a product."""
    return plain.low_bits(a * b, _WORD_BITS, signed=True)


def nothing(pointer: Pointer) -> Any:
    """The empty set, of the type that the pointer points to."""
    return 0


def bit(rows: Pointer, index: int) -> Row:
    """The row that holds only `index`."""
    return 1 << index


def first_bits(rows: Pointer, count: int) -> Row:
    """The row that holds 0, ..., count - 1, for a count of at least 1."""
    return (1 << count) - 1


def lowest(row: Row) -> int:
    """The least member of a row that is not empty."""
    return int.bit_length(row & -row) - 1


def bit_length(number: int) -> int:
    return number.bit_length()


def has(row: Row, index: int) -> bool:
    return bool(row >> index & 1)


def rest(row: Row) -> Row:
    """The row without its least member."""
    return row & (row - 1)


def size(row: Row) -> int:
    """The number of members. An integer must not be negative."""
    return int.bit_count(row)


def shifted(row: Row, count: int) -> Row:
    return row << count


def lowered(row: Row, count: int) -> Row:
    return row >> count


# Vectors.


def rows_per_vector(rows: Pointer) -> int:
    return int(VECTOR_BITS // (8 * rows.size))


def _rows_in(rows: Pointer, vector: Vector) -> list[Row]:
    """Up to the last that is not empty."""
    width = 8 * rows.size
    mask = (1 << width) - 1
    return [vector >> start & mask for start in range(0, vector.bit_length(), width)]


def _vector_of(rows: Pointer, members: list[Row]) -> Vector:
    return sum(row << 8 * rows.size * place for place, row in enumerate(members))


def occupied(rows: Pointer, vector: Vector) -> Row:
    """One bit for each row of the vector that is not empty."""
    return sum(1 << place for place, row in enumerate(_rows_in(rows, vector)) if row)


def crowded(rows: Pointer, vector: Vector) -> Row:
    """One bit for each row of the vector that has two members or more."""
    return sum(1 << place for place, row in enumerate(_rows_in(rows, vector)) if rest(row))


def spread(rows: Pointer, row: Row) -> Vector:
    """A vector with this row in every place."""
    return _vector_of(rows, [row] * rows_per_vector(rows))


def fold(rows: Pointer, tally: tuple[Vector, Vector]) -> tuple[Row, Row]:
    """From vectors (seen once, seen twice) by place, the columns seen once and twice in all."""
    once = twice = 0
    for row in _rows_in(rows, tally[0]):
        once, twice = once | row, twice | (once & row)
    for row in _rows_in(rows, tally[1]):
        twice |= row
    return once, twice


# What threads share. In plain Python, the calls of a kernel take turns.


def clear_bit(pointer: Pointer, index: int) -> None:
    """Atomically clear a bit, counted from the pointer."""
    octets(pointer)[index // 8] &= ~(1 << index % 8)


def fetch_add(counter: Pointer, amount: int) -> int:
    """Atomically add to a 64-bit counter, and return what it held."""
    before: int = counter[0]
    counter[0] = before + amount
    return before


def peek(flag: Pointer) -> int:
    """Read a 64-bit value that another thread may write."""
    return int(flag[0])


def call_back(address: int, meter: Pointer) -> int:
    """Call the function at this address, which meter.py has made."""
    return int(meter.call_back())
