"""Matrix Market: a sparse or dense matrix, with vertices from 1."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

import numpy as np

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
from wca.graphs.formats.common.draft import Draft, Drafts, Options, new_ends, orient, vertex_from_1
from wca.graphs.formats.common.entries import Entries
from wca.graphs.formats.common.limits import check_edges, check_matrix, check_vertices, count_from
from wca.graphs.formats.common.source import Line, Lines

_SYMMETRIES = ("general", "symmetric", "skew-symmetric", "hermitian")
_FIELDS = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
_NOT_ZERO = rf"(?<=[ \t])(?=[-0.]{{0,99}}[1-9]){WEIGHT}"


def read(lines: Lines, options: Options) -> Drafts:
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
    # A matrix that lists about every entry may hold costs, so its values are looked at.
    entries = (
        Entries(options)
        if values and (options.nonedge is not None or 2 * wanted >= n * (n - 1))
        else None
    )
    costs = array("d")
    if sparse and values < 2 and not entries:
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
        if entries:
            ends.extend(place)
            costs.append(numbers[0] or numbers[-1] or 0)
            zeros = zeros or (sparse and not any(numbers) and options.nonedge is None)
        elif any(numbers) or not values:
            ends.extend(place)
            check_edges(len(ends) // 2, line)
        else:
            zeros = zeros or sparse
    if count < wanted:
        raise InputError(f"the file is truncated: {count} of {wanted} entries", line=line)
    notes = ["an entry whose value is 0 was read as no edge"] if zeros else []
    arcs = np.asarray(ends).reshape(-1, 2)
    if entries:
        entries.add(arcs[:, 0], arcs[:, 1], costs, start)
        arcs = entries.arcs(n, notes, start, is_triangle=skip is not None)
    draft = Draft(range(1, n + 1), arcs, False, start, notes, is_matrix=True)
    yield orient(draft, options) if skip is None else draft


def _has_entries(line: Line) -> bool:
    return line[1].lstrip()[:1] not in "%"
