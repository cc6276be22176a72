"""TSPLIB's explicit matrices, in which one cost means "no edge"."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Options, orient
from wca.graphs.formats.common.entries import Entries, plain_number

# For each triangle: whether its rows start at the diagonal, and whether they include it.
# One triangle by columns is the other by rows.
_TRIANGLES = {
    "UPPER_ROW": (True, False),
    "LOWER_COL": (True, False),
    "UPPER_DIAG_ROW": (True, True),
    "LOWER_DIAG_COL": (True, True),
    "LOWER_ROW": (False, False),
    "UPPER_COL": (False, False),
    "LOWER_DIAG_ROW": (False, True),
    "UPPER_DIAG_COL": (False, True),
}


def numbers(fields: list[str]) -> list[float]:
    try:
        return list(map(float, fields))
    except ValueError:
        raise InputError(f"expected costs, found {excerpt(' '.join(fields))}") from None


def draft(
    costs: NDArray[np.float64], order: int, layout: str, options: Options, line: int
) -> Draft:
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(f"unknown EDGE_WEIGHT_FORMAT {excerpt(layout)}", line=line)
    rows = [_columns(tail, order, layout) for tail in range(order)]
    if len(costs) != (wanted := sum(map(len, rows))):
        raise InputError(
            f"{layout} needs {wanted:,} costs, but there are {len(costs):,}", line=line
        )
    entries, at, largest = Entries(options), 0, 0.0
    for tail, row in enumerate(rows):
        heads, own = np.asarray(row, int), costs[at : at + len(row)]
        at, largest = at + len(row), own[heads != tail].max(initial=largest)
        if options.nonedge is not None:
            entries.add(tail, heads, own, line)
    if options.nonedge is None:
        cause = "a matrix of costs is a complete graph; say which cost means no edge"
        raise InputError(f"{cause}, such as --nonedge {plain_number(largest)}", line=line)
    notes: list[str] = []
    found = Draft(
        range(1, order + 1), entries.arcs(order, notes), False, line, notes, is_matrix=True
    )
    return found if layout in _TRIANGLES else orient(found, options)


def _columns(row: int, order: int, layout: str) -> range:
    if layout not in _TRIANGLES:
        return range(order)
    is_upper, has_diagonal = _TRIANGLES[layout]
    if is_upper:
        return range(row if has_diagonal else row + 1, order)
    return range(row + 1 if has_diagonal else row)
