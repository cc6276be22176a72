"""Whole-matrix operations on n×n bit matrices, a vector at a time."""

from __future__ import annotations

from wca.jit.bits import (
    Pointer,
    Row,
    crowded,
    fold,
    nothing,
    occupied,
    rows_per_vector,
    shifted,
    spread,
    vectors,
)
from wca.jit.kernel import routine


@routine
def span(matrix: Pointer, n: int) -> int:
    """The number of vectors in a matrix."""
    rows: int = rows_per_vector(matrix)
    return (n + rows - 1) // rows


@routine
def overlay_ticks(matrix: Pointer, n: int) -> int:
    """The work of reading a block, which for large n is seldom in the processor's cache."""
    return 4 + 2 * span(matrix, n)


@routine
def overlay(out: Pointer, left: Pointer, right: Pointer, n: int) -> None:
    for k in range(span(out, n)):
        vectors(out)[k] = vectors(left)[k] & vectors(right)[k]


@routine
def unite(out: Pointer, other: Pointer, n: int) -> None:
    for k in range(span(out, n)):
        vectors(out)[k] |= vectors(other)[k]


@routine
def exceeds(left: Pointer, right: Pointer, bound: Pointer, n: int) -> bool:
    """Whether the overlay of two matrices has a cell that a third lacks."""
    extra = nothing(vectors(left))
    for k in range(span(left, n)):
        extra |= vectors(left)[k] & vectors(right)[k] & ~vectors(bound)[k]
    return bool(extra)


@routine
def survey(out: Pointer, left: Pointer, right: Pointer, n: int) -> tuple[Row, Row, Row]:
    """Overlay two matrices. Return the rows with two cells; the columns with one, and with two.

    This is the closure's innermost loop. It runs backwards so that each shift is by a constant.
    """
    once = twice = nothing(vectors(out))
    rows = nothing(out)
    for k in range(span(out, n) - 1, -1, -1):
        both = vectors(left)[k] & vectors(right)[k]
        vectors(out)[k] = both
        twice |= once & both
        once |= both
        rows = shifted(rows, rows_per_vector(out)) | crowded(out, both)
    columns, shared = fold(out, (once, twice))
    return rows, columns, shared


@routine
def rows_meeting(matrix: Pointer, columns: Row, n: int) -> Row:
    """The rows with a cell in one of these columns."""
    wanted = spread(matrix, columns)
    rows = nothing(matrix)
    for k in range(span(matrix, n) - 1, -1, -1):
        meeting = occupied(matrix, vectors(matrix)[k] & wanted)
        rows = shifted(rows, rows_per_vector(matrix)) | meeting
    return rows
