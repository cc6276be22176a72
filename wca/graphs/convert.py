"""Graphs from Python objects, and labels for JSON."""

from __future__ import annotations

import math
import os
import sys
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from itertools import chain
from numbers import Number
from typing import Any, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import NDArray

from wca.base.errors import InputError
from wca.graphs.formats.common.draft import Draft, Options, as_lists, neighbour_lists, orient
from wca.graphs.graph import Graph, plain_label

GraphLike: TypeAlias = Any
_ADVICE = "pass networkx.Graph(edges), or networkx.DiGraph(dict(enumerate(lists)))"


def as_graph(graph: GraphLike, *, directed: bool | None = None) -> Graph:
    """Take a `Graph`, a networkx or SageMath graph, an adjacency matrix, or an edge list.

    A pandas frame keeps its labels. Rows that can only be lists of neighbours are read as those,
    and rows that could be either are refused.

    Weights on edges are ignored; in a matrix, any entry but 0 is an arc. An asymmetric matrix is
    a digraph, and an edge list is undirected, unless `directed` says otherwise.

    >>> as_graph([(1, "a"), ("a", 2)], directed=True)
    <digraph with 3 vertices and 2 arcs>
    """
    if hasattr(graph, "networkx_graph"):
        graph = graph.networkx_graph()
    networkx = sys.modules.get("networkx")
    if networkx and isinstance(graph, networkx.Graph):
        graph = Graph.from_edges(graph.edges(), vertices=graph, directed=graph.is_directed())
    if isinstance(graph, Graph):
        if directed in (None, graph.directed):
            return graph
        return Graph(graph.labels, graph.arcs, bool(directed))
    if hasattr(graph, "tocoo"):
        return _from_sparse(graph, directed)
    if isinstance(graph, dict):
        raise InputError("a dict is no graph; pass networkx.Graph(it) or networkx.DiGraph(it)")
    if isinstance(graph, str | bytes | os.PathLike) or not isinstance(graph, Iterable):
        raise InputError("expected a graph, a matrix or an edge list; for a file, use wca.read")
    if (
        hasattr(graph, "columns")
        and hasattr(graph, "index")
        and len(graph.index) == len(graph.columns)
    ):
        return _from_frame(graph, directed)
    if hasattr(graph, "__array__"):
        array = np.asarray(graph)
        if array.ndim == 2 and array.shape[0] == array.shape[1]:
            return _from_dense(array, directed)
        graph = array.tolist() if array.ndim == 2 and array.shape[1] == 2 else [None]
    return from_rows(list(graph), directed)


def from_rows(rows: list[Any], directed: bool | None, advice: str | None = _ADVICE) -> Graph:
    """`advice` says how to settle a doubt. Without it, the rows are taken not to be neighbours."""
    if not all(isinstance(row, Collection) and not isinstance(row, str | bytes) for row in rows):
        raise InputError("expected a square matrix, or edges as pairs of labels")
    if _is_matrix(rows):
        return _from_dense(np.array(rows), directed)
    widths, values = list(map(len, rows)), list[Any](map(plain_label, chain(*rows)))
    numbered = bool(advice) and all(
        type(value) is int and 0 <= value <= len(rows) for value in values
    )
    lists = neighbour_lists(values, widths) if numbered else None
    listed = lists and as_graph(Graph(lists.labels, np.asarray(lists.ends)), directed=directed)
    if not all(len(row) == 2 or (len(row) == 3 and _is_weight(list(row)[2])) for row in rows):
        if listed:
            return listed
        raise InputError("expected a square matrix, or edges as pairs, with a weight at most")
    try:
        graph = Graph.from_edges(((u, v) for u, v, *_ in rows), directed=bool(directed))
    except TypeError:
        raise InputError("a label must be hashable") from None
    if _named_edges(listed) != _named_edges(graph) if listed else numbered and _like_lists(rows):
        raise InputError(f"the rows could be edges, or each vertex's neighbours; {advice}")
    return graph


def _named_edges(graph: Graph) -> set[tuple[Hashable, Hashable]]:
    return {(graph.labels[u], graph.labels[v]) for u, v in graph.arcs.tolist()}


def _like_lists(rows: list[Any]) -> bool:
    """Whether rows of small integers fit a digraph's lists, or a cubic graph's in any order."""
    widths, uses = list(map(len, rows)), Counter(chain(*rows))
    if len(set(widths)) > 1:
        return any(as_lists(list(chain(*rows)), widths, base) is not None for base in (0, 1))
    if set(widths) != {3} or any(len(set(row)) < 3 for row in rows):
        return False
    ordered = isinstance(rows[0], list) and as_lists(list(chain(*rows)), widths, 0) is not None
    return len(uses) == len(rows) and (ordered or set(uses.values()) == {3})


def _from_frame(frame: Any, directed: bool | None) -> Graph:
    """A square pandas frame. Read from CSV, its columns are text and its index may be missing."""
    rows, columns, values = list(frame.index), list(frame.columns), np.asarray(frame)
    place = {str(label): at for at, label in enumerate(columns)}
    if set(map(str, rows)) != set(place):
        if rows != list(range(len(rows))):
            raise InputError("the rows and the columns of a matrix need the same labels")
        if len(rows) < 4 and not _is_matrix(values.tolist()):
            return from_rows(list(map(tuple, values.tolist())), directed)
        rows = columns
    graph = _from_dense(values[:, [place[str(label)] for label in rows]], directed)
    return replace(graph, labels=rows)


def _is_weight(value: object) -> bool:
    return value is None or isinstance(value, Number | Mapping | SupportsIndex)


def _is_matrix(rows: list[Any]) -> bool:
    """Up to three rows could be edges: they are a matrix only if they look like nothing else."""
    n = len(rows)
    if not n or not all(
        len(row) == n and all(isinstance(x, Number | np.bool_) for x in row) for row in rows
    ):
        return False
    if n not in (2, 3):
        return True
    if not all(isinstance(row, list | tuple | np.ndarray) for row in rows):
        return False
    array = np.array(rows)
    if n == 2 and isinstance(rows[0], tuple):
        return False
    return bool(np.isin(array, (0, 1)).all() or ((array == array.T).all() and not array.trace()))


def _from_dense(array: NDArray[Any], directed: bool | None) -> Graph:
    try:
        values = array.astype(float) if array.dtype.kind == "O" else array
        finite = np.isfinite(values).all()
    except (TypeError, ValueError):
        finite = False
    if not finite:
        raise InputError("the entries of a matrix must be finite numbers; use 0 for no edge")
    return _from_arcs(len(array), np.argwhere(values), directed)


def _from_sparse(matrix: Any, directed: bool | None) -> Graph:
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if (
        entries.ndim != 2
        or entries.shape[0] != entries.shape[1]
        or not np.isfinite(entries.data).all()
    ):
        raise InputError("an adjacency matrix must be square, with finite entries")
    return _from_arcs(entries.shape[0], np.transpose(entries.nonzero()), directed)


def _from_arcs(order: int, arcs: NDArray[Any], directed: bool | None) -> Graph:
    draft = orient(Draft(range(order), arcs, True), Options(directed))
    return Graph(draft.labels, np.asarray(draft.ends), draft.directed, notes=tuple(draft.notes))


def json_label(label: Hashable) -> object:
    """A label as JSON can hold it: a number, a string, or a list for a tuple."""
    if isinstance(label := plain_label(label), np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    if isinstance(label, float) and math.isfinite(label):
        return label
    return label if label is None or isinstance(label, int | str) else str(label)
