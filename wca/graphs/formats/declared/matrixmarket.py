"""Matrix Market and NumPy's .npy."""

from __future__ import annotations

import tokenize
import warnings
from collections.abc import Iterator

import numpy as np
from numpy.lib import format as npy

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common import table
from wca.graphs.formats.common.bulk import (
    BLOCK_LINES,
    TWO_NUMBERS,
    WEIGHT,
    block_ends,
    condensed,
    is_block,
)
from wca.graphs.formats.common.draft import (
    Draft,
    Drafts,
    Options,
    neighbour_lists,
    new_ends,
    orient,
    vertex_from_1,
)
from wca.graphs.formats.common.limits import check_edges, check_matrix, check_vertices, count_from
from wca.graphs.formats.common.source import Line, Lines, Stream

NPY_MAGIC = b"\x93NUMPY"
_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_FIELDS = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_NOT_ZERO = rf"(?<=[ \t])(?=[-0.]{{0,99}}[1-9]){WEIGHT}"


def read_matrix_market(lines: Lines, options: Options) -> Drafts:
    start, text = next((line for line in lines if line[1].strip()), (1, ""))
    banner = text.lower().split()
    if (
        len(banner) != 5
        or banner[2] not in ("coordinate", "array")
        or banner[3] not in _FIELDS
        or banner[4] not in _SYMMETRIES
    ):
        raise InputError(f"expected a Matrix Market banner, found {excerpt(text)}", line=start)
    sparse, values, symmetry = banner[2] == "coordinate", _FIELDS[banner[3]], banner[4]
    line, text = next(filter(_has_entries, lines), (start, ""))
    sizes = text.split()
    if len(sizes) != 2 + sparse:
        raise InputError("expected the sizes of the matrix", line=line)
    n, columns, *stated = (count_from(size, "a size", line) for size in sizes)
    if n != columns:
        raise InputError(f"an adjacency matrix must be square; this is {n} by {columns}", line=line)
    (check_vertices if sparse else check_matrix)(n, line)
    check_edges(sum(stated), line)
    skip = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    wanted = stated[0] if sparse else n * n if skip is None else n * (n + 1 - 2 * skip) // 2
    places: Iterator[tuple[int, int]] = (
        (u, v) for v in range(n) for u in range(0 if skip is None else v + skip, n)
    )
    ends, count, zeros = new_ends(), 0, False
    if sparse and values < 2:
        lines = condensed(lines, TWO_NUMBERS + _NOT_ZERO * values)
    for line, text in filter(_has_entries, lines):
        if is_block(text) and count + BLOCK_LINES > wanted:
            line, text, count = line + wanted - count, text.split("\n")[wanted - count], wanted
        elif is_block(text):
            ends.frombytes(block_ends(text, n, line))
            line, count = line + BLOCK_LINES - 1, count + BLOCK_LINES
            continue
        fields, count = text.split(), count + 1
        numbers = [table.number(field) for field in fields[2 * sparse :]]
        if count > wanted or len(fields) != 2 * sparse + values or None in numbers:
            raise InputError(
                f"{excerpt(' '.join(fields))} is not one of {wanted} entries", line=line
            )
        place = [vertex_from_1(field, n, line) for field in fields[:2]] if sparse else next(places)
        if any(numbers) or not values:
            ends.extend(place)
            check_edges(len(ends) // 2, line)
        else:
            zeros = zeros or sparse
    if count < wanted:
        raise InputError(f"the file is truncated: {count} of {wanted} entries", line=line)
    notes = ["an entry whose value is 0 was read as no edge"] * zeros
    draft = Draft(range(1, n + 1), np.asarray(ends), False, start, notes)
    yield orient(draft, options) if skip is None else draft


def _has_entries(line: Line) -> bool:
    return line[1].lstrip()[:1] not in "%"


def read_npy(stream: Stream, options: Options) -> Drafts:
    """A square matrix, a row at a time; or two columns of integers, as edges. Never a pickle."""
    try:
        with warnings.catch_warnings(action="ignore"):
            version = npy.read_magic(stream)  # type: ignore[no-untyped-call,unused-ignore]
            header = npy.read_array_header_1_0 if version == (1, 0) else npy.read_array_header_2_0
            if version != (1, 0) and int.from_bytes(stream.peek(4)[:4], "little") > 10_000:
                raise ValueError
            shape, by_column, kind = header(stream)  # type: ignore[no-untyped-call,unused-ignore]
    except (ValueError, SyntaxError, TypeError, tokenize.TokenError):
        raise InputError("the .npy header is truncated or damaged") from None
    if kind.kind not in "biuf" or len(shape) != 2 or min(shape) < 0:
        raise InputError("expected a two-dimensional array of numbers")

    def take(count: int) -> np.typing.NDArray[np.float64]:
        if len(data := stream.read(count * kind.itemsize)) < count * kind.itemsize:
            raise InputError("the .npy file is truncated")
        return np.frombuffer(data, kind)

    n, columns = shape
    if n != columns:
        if columns != 2 or kind.kind not in "iu":
            raise InputError(f"an adjacency matrix must be square; this is {n} by {columns}")
        check_edges(n)
        rows = take(2 * n).reshape(shape, order="F" if by_column else "C")
        if n > 3 and not options.format and neighbour_lists(rows.ravel(), np.full(n, 2)):
            raise InputError("the rows could be neighbours; if they are edges, give --format npy")
        labels, pairs = np.unique(rows, return_inverse=True)
        check_vertices(len(labels))
        notes = ["its rows were read as edges"]
        yield Draft(labels.tolist(), pairs, bool(options.directed), None, notes)
        return
    check_matrix(n)
    ends = new_ends()
    for u in range(n):
        if not np.isfinite(row := take(n)).all():
            raise InputError("an entry is not a finite number; use 0 for no edge")
        heads = np.flatnonzero(row)
        arcs = np.stack([np.full_like(heads, u), heads][:: -1 if by_column else 1], axis=1)
        ends.frombytes(arcs.astype(np.int32).tobytes())
        check_edges(len(ends) // 2)
    yield orient(Draft(range(n), np.asarray(ends), True), options)
