"""Which entries of a matrix are arcs. Every reader of a matrix asks here."""

from __future__ import annotations

import math
from array import array
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Options, new_ends, orient
from wca.graphs.formats.common.limits import check_edges

# The largest cost stands for "no edge" if it is this many times the next one. The first ratio is
# for a value that fills much of a complete matrix, and the second for one that is only either.
_STANDS_OUT, _TOWERS = 5, 1000
_MUCH = 1 / 4
_TINY = 6  # Among so few entries, as in a triangle, any value fills much.


class Entries:
    """The entries of a square matrix, taken a few at a time. Only the arcs are kept."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._ends, self._costs = new_ends(), array("d")

    def add_row(self, tail: int, values: ArrayLike, line: int | None = None) -> None:
        row = np.asarray(values)
        self.add(tail, np.arange(len(row)), row, line)

    def add(
        self, tails: ArrayLike, heads: ArrayLike, values: ArrayLike, line: int | None = None
    ) -> None:
        tails, heads, costs = np.broadcast_arrays(tails, heads, _real(values))
        nonedge = self._options.nonedge
        if nonedge is None:
            is_arc = costs != 0
        else:
            # Solvers ignore the diagonal of a matrix of costs, so it may hold anything.
            is_arc = (tails != heads) & ~_equals(costs, nonedge)
        for value in costs[is_arc & ~np.isfinite(costs)][:1]:
            cause = f"an entry is not finite; if it means no edge, give --nonedge {value}"
            raise InputError(cause, line=line)
        check_edges(len(self._costs) + int(np.count_nonzero(is_arc)), line)
        self._ends.frombytes(np.stack([tails[is_arc], heads[is_arc]], 1, dtype=np.int32).tobytes())
        self._costs.frombytes(costs[is_arc].astype(np.float64).tobytes())

    def arcs(
        self, order: int, notes: list[str], line: int | None = None, *, is_triangle: bool = False
    ) -> NDArray[np.int32]:
        """The arcs, unless the matrix seems to mark its missing edges by a large cost."""
        arcs = np.asarray(self._ends).reshape(-1, 2)
        costs = np.asarray(self._costs)[arcs[:, 0] != arcs[:, 1]]
        if self._options.nonedge is None:
            places = order * (order - 1)
            notes += _judge_costs(costs, places // 2 if is_triangle else places, line)
        elif zeros := np.count_nonzero(costs == 0):
            notes.append(f"{zeros:,} entries of 0 were read as edges, since --nonedge is given")
        return arcs

    def draft(self, labels: Sequence[Hashable], line: int | None = None) -> Draft:
        notes: list[str] = []
        arcs = self.arcs(len(labels), notes, line)
        return orient(Draft(labels, arcs, True, line, notes, is_matrix=True), self._options)


def _real(values: ArrayLike) -> NDArray[Any]:
    found = np.asarray(values)
    try:
        if found.dtype.kind in "biuf":
            return found
        if found.dtype.kind == "c":
            return np.asarray(np.abs(found))
        if found.dtype.kind == "O":
            return found.astype(float)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError("the entries of a matrix must be numbers; use 0 for no edge")


def _equals(costs: NDArray[Any], value: float) -> NDArray[np.bool_]:
    return np.asarray(np.isnan(costs) if math.isnan(value) else costs == value)


def _judge_costs(costs: NDArray[np.float64], places: int, line: int | None) -> list[str]:
    """A complete graph made of weights is no answer: return a note, or else refuse it."""
    if not len(costs) or (largest := costs.max()) == costs.min():
        return []
    is_largest = costs == largest
    runner_up, count = np.abs(costs[~is_largest]).max(), np.count_nonzero(is_largest)
    is_complete, fills_much = (
        len(costs) == places,
        count >= max(_MUCH * places, 3) and places > _TINY,
    )
    flag = f"--nonedge {plain_number(largest)}"
    stands_out = is_complete and fills_much and largest >= _STANDS_OUT * runner_up
    towers = (is_complete or fills_much) and largest >= _TOWERS * runner_up
    if stands_out or towers:
        raise InputError(
            f"{count:,} entries are {plain_number(largest)}, far above the others; if that means "
            f"no edge, give {flag}, and if not, --nonedge 0",
            line=line,
        )
    if is_complete:
        return [f"every entry is a weight, so the graph is complete; see {flag}"]
    return []


def plain_number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")
