"""The graphs that data in memory stand for: rows, arrays and frames.

`wca.as_graph` comes here, and so do the files that hold such data: JSON, literals, NumPy, MATLAB.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from numbers import Number
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Options, as_lists, neighbour_lists
from wca.graphs.formats.common.entries import Entries
from wca.graphs.formats.common.missing import WORDS, first_missing
from wca.graphs.formats.guessed.columns import could_lie_down, named_ends
from wca.graphs.formats.guessed.rule import Doubt, loss
from wca.graphs.graph import Graph, is_undefined, plain_label

_WIDEST_EDGE = 3  # Two ends and a weight. A square with a longer side can only be a matrix.


def from_rows(rows: list[Any], options: Options, advice: str, *, is_table: bool = False) -> Draft:
    """Edges, a matrix, or each vertex's neighbours. `advice` says how to settle a doubt."""
    if not all(isinstance(row, Collection) and not isinstance(row, str | bytes) for row in rows):
        raise InputError("expected a square matrix, or edges as pairs of labels")
    if _is_matrix(rows, options):
        return from_dense(np.array(rows), options)
    widths, values = list(map(len, rows)), list[Any](map(plain_label, chain(*rows)))
    numbered = not options.format and all(type(v) is int and 0 <= v <= len(rows) for v in values)
    lists = neighbour_lists(values, widths) if numbered else None
    if not all(len(row) == 2 or (len(row) == 3 and _is_weight(list(row)[2])) for row in rows):
        if lists:
            return lists
        raise InputError("expected a square matrix, or edges as pairs, with a weight at most")
    edges = from_pairs([(u, v) for u, v, *_ in rows], options, is_table=is_table)
    if not options.format and widths == [3, 3] and _lies_down(rows):
        raise Doubt(f"the two rows could be edges, or the tails and the heads; {advice}")
    if lists and loss(edges):
        return lists
    if _arcs(lists) != _arcs(edges) if lists else numbered and _like_successors(rows):
        raise Doubt(f"the rows could be edges, or each vertex's neighbours; {advice}")
    return edges


def from_pairs(pairs: list[tuple[Any, Any]], options: Options, *, is_table: bool = False) -> Draft:
    """The graph with these edges. In a table, text such as "nan" is a missing value too."""
    places: dict[Hashable, int] = {}
    try:
        ends = [places.setdefault(end, len(places)) for pair in pairs for end in pair]
    except TypeError:
        raise InputError("a label must be hashable") from None
    draft = Draft(tuple(places), np.array(ends, np.int32), bool(options.directed))
    absent = [end for end in places if end is None or is_undefined(end) or (is_table and end == "")]
    texts = [end for end in places if isinstance(end, str)]
    if text := first_missing(texts, () if is_table else WORDS, draft.notes):
        absent.append(text)
    for end in absent[:1]:
        row = ends.index(places[end]) // 2 + 1
        raise InputError(f"row {row} lacks one of the two ends of its edge: it has {excerpt(end)}")
    return draft


def _lies_down(rows: list[Any]) -> bool:
    are_numbers = all(isinstance(row, list) and set(map(type, row)) == {int} for row in rows)
    return are_numbers and could_lie_down(rows)


def _arcs(draft: Draft) -> set[tuple[Hashable, Hashable]]:
    graph = Graph(draft.labels, np.asarray(draft.ends), draft.directed)
    return {(graph.labels[u], graph.labels[v]) for u, v in graph.arcs.tolist()}


def _like_successors(rows: list[Any]) -> bool:
    """Whether rows of small integers fit a digraph's lists, or a cubic graph's in any order."""
    widths, uses = list(map(len, rows)), Counter(chain(*rows))
    if len(set(widths)) > 1:
        return any(as_lists(list(chain(*rows)), widths, base) is not None for base in (0, 1))
    if set(widths) != {3} or any(len(set(row)) < 3 for row in rows) or len(uses) != len(rows):
        return False
    if isinstance(rows[0], list) and as_lists(list(chain(*rows)), widths, 0) is not None:
        return True
    # Tuples that pass for a weighted ring are that, by convention.
    is_ring = set(Counter(end for u, v, _ in rows for end in (u, v)).values()) == {2}
    return set(uses.values()) == {3} and not is_ring


def _is_weight(value: object) -> bool:
    if isinstance(value, Number | Mapping | SupportsIndex):
        return True
    return value is None or is_undefined(value)


def _is_matrix(rows: list[Any], options: Options) -> bool:
    """Up to three rows could be edges: they are a matrix only if they look like nothing else."""
    n = len(rows)
    if not n or not all(
        len(row) == n and all(isinstance(x, Number | np.bool_) for x in row) for row in rows
    ):
        return False
    if not 1 < n <= _WIDEST_EDGE or options.nonedge is not None:
        return True
    if not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    array = np.array(rows)
    if n == 2 and isinstance(rows[0], tuple):
        return False
    if np.isin(array, (0, 1)).all():
        return True
    if array.diagonal().any():
        return False
    return bool((array == array.T).all()) or (n == 3 and not isinstance(rows[0], tuple))


def from_array(array: NDArray[Any], options: Options, advice: str) -> Draft:
    """A square array is a matrix. Any other has an edge in each row."""
    if array.ndim == 2 and array.shape[0] == array.shape[1]:
        return from_dense(array, options)
    if array.ndim == 2 and array.shape[1] == 2:
        return from_rows(array.tolist(), options, advice)
    raise InputError("expected a square matrix, or edges as pairs of labels")


def from_dense(
    array: NDArray[Any], options: Options, labels: Sequence[Hashable] | None = None
) -> Draft:
    entries = Entries(options)
    for tail, row in enumerate(np.asarray(array)):
        entries.add_row(tail, row)
    return entries.draft(range(len(array)) if labels is None else labels)


def from_sparse(matrix: Any, options: Options) -> Draft:
    """An entry that is not stored is no edge, whatever `nonedge` is."""
    stored = matrix.tocoo(copy=True)
    stored.sum_duplicates()
    if stored.ndim != 2 or stored.shape[0] != stored.shape[1]:
        raise InputError("an adjacency matrix must be square")
    entries = Entries(options)
    entries.add(stored.row, stored.col, stored.data)
    return entries.draft(range(stored.shape[0]))


@dataclass(frozen=True)
class Frame:
    """A table whose columns, and perhaps rows, have names, as pandas keeps it."""

    columns: list[Any]
    index: list[Any]  # If the rows have no names, their numbers from 0.
    cells: list[list[Any]]  # A list for each column.
    has_index: bool = True


def from_frame(frame: Frame, options: Options, advice: str) -> Draft:
    """An adjacency matrix with its labels, or an edge in each row."""
    if ends := named_ends(frame.columns):
        tails, heads = (frame.cells[k] for k in ends)
        return _from_columns(tails, heads, options)
    rows = list(zip(*frame.cells, strict=True))
    if len(rows) == len(frame.columns) and (draft := _square_frame(frame, rows, options)):
        return draft
    if len(frame.columns) not in (2, _WIDEST_EDGE):
        raise InputError("expected a square matrix, or columns named 'source' and 'target'")
    if _counts(frame.columns):
        return from_rows(rows, options, advice, is_table=True)
    if not all(map(_is_weight, chain(*frame.cells[2:]))):
        raise InputError("the third column is no weight; name the ends 'source' and 'target'")
    return _from_columns(frame.cells[0], frame.cells[1], options)


def _from_columns(tails: list[Any], heads: list[Any], options: Options) -> Draft:
    return from_pairs(list(zip(tails, heads, strict=True)), options, is_table=True)


def _square_frame(frame: Frame, rows: list[Any], options: Options) -> Draft | None:
    """Read from CSV, the columns are text. Either they or the index may have lost their labels."""
    index, columns = frame.index, frame.columns
    place = {str(label): at for at, label in enumerate(columns)}
    could_be_edges = 1 < len(rows) <= _WIDEST_EDGE and _counts(index)
    if could_be_edges and not _is_matrix(list(map(list, rows)), options):
        has_numbers = all(isinstance(x, Number) for row in rows for x in row)
        if not (has_numbers and set(map(str, index)) == set(place) and _has_loop_or_fraction(rows)):
            return None
    # NA cannot be compared, and NaN means the same.
    entries = [[math.nan if is_undefined(x) else x for x in row] for row in rows]
    values = np.array(entries, object).reshape(len(rows), len(rows))
    if set(map(str, index)) == set(place):
        aligned = values[:, [place[str(label)] for label in index]]
        # An index that counts may be the labels, or only what replaced them.
        is_replaced = _counts(index) and _graph_likeness(values) > _graph_likeness(aligned)
        if frame.has_index and not is_replaced:
            return from_dense(aligned, options, index)
    if not (_counts(index) or _counts(columns)):
        raise InputError("the rows and the columns of a matrix need the same labels")
    labels = columns if _counts(index) else index
    return from_dense(values, options, labels)


def _graph_likeness(values: NDArray[Any]) -> tuple[bool, bool]:
    """Whether the diagonal is empty, and whether the matrix is symmetric."""
    return not values.diagonal().any(), bool((values == values.T).all())


def _has_loop_or_fraction(rows: list[Any]) -> bool:
    return any(u == v or u % 1 or v % 1 for u, v, *_ in rows)


def _counts(names: list[Any]) -> bool:
    """Whether these are pandas' default names: 0, 1, 2, ..."""
    return all(str(name) == str(k) for k, name in enumerate(names))
