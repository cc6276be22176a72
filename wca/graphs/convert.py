"""Graphs from Python objects, and labels for JSON."""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias, cast

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.base.keywords import with_keyword_advice
from wca.graphs.formats.common.draft import Draft, Options
from wca.graphs.formats.declared import graph6
from wca.graphs.formats.guessed import objects
from wca.graphs.formats.guessed.rule import loss
from wca.graphs.graph import Graph, plain_label, warn_if_simplified
from wca.graphs.places import point_in, positions_of

GraphLike: TypeAlias = Any
_ADVICE = "pass networkx.Graph(edges), or networkx.DiGraph(dict(enumerate(lists)))"


@with_keyword_advice
def as_graph(
    graph: GraphLike, *, directed: bool | None = None, nonedge: float | None = None
) -> Graph:
    """Make a `Graph` of another library's graph, a matrix, an edge list or a graph6 string.

    The libraries are networkx, SageMath, igraph and rustworkx. An igraph graph's labels are its
    `name`s if it has them, and a rustworkx graph's its node indices. A string may also be sparse6
    or digraph6.

    A pandas frame keeps its labels. Rows that can only be lists of neighbours are read as those,
    and rows that could be either are refused.

    Weights on edges are ignored; in a matrix, any entry but 0, or but `nonedge`, is an arc. An
    asymmetric matrix is a digraph, and an edge list undirected, unless `directed` says otherwise.
    Loops and parallel edges are dropped, with a warning.

    Args:
        graph: The object to convert.
        directed: Whether it is a digraph. By default the input decides.
        nonedge: The entry of a matrix that means "no edge", in place of 0.

    Returns:
        The graph, with the labels that it had.

    Raises:
        InputError: It is no graph, or could be more than one.

    Examples:
        >>> as_graph([(1, "a"), ("a", 2)], directed=True)
        <digraph with 3 vertices and 2 arcs>
    """
    is_matrix = False
    if not isinstance(graph, Graph):
        graph, is_matrix = _converted(graph, Options(directed, nonedge=nonedge))
        warn_if_simplified(graph)
    if nonedge is not None and not is_matrix:
        raise InputError("nonedge is for matrices, and this is none")
    if directed in (None, graph.directed):
        return cast(Graph, graph)
    graph.refuse_required("a change of direction")
    return Graph(graph.labels, graph.arcs, bool(directed), _positions=graph._positions)


def _converted(given: Any, options: Options) -> tuple[Graph, bool]:
    """The graph, and whether it came as a matrix."""
    if hasattr(given, "networkx_graph"):
        given = given.networkx_graph()
    networkx = sys.modules.get("networkx")
    if networkx and isinstance(given, networkx.Graph):
        return from_networkx(given), False
    if "igraph" in _libraries_of(given):
        return _from_igraph(given), False
    if "rustworkx" in _libraries_of(given) and hasattr(given, "node_indices"):
        return _from_rustworkx(given), False
    draft = _guess(given, options)
    ends, notes = np.asarray(draft.ends), tuple(draft.notes)
    graph = Graph(draft.labels, ends, draft.directed, notes=notes, _graph6=draft.graph6)
    return graph, draft.is_matrix


def _libraries_of(value: object) -> set[str]:
    """Where its class and the bases of that come from. Asking imports none of them."""
    return {kind.__module__.partition(".")[0] for kind in type(value).__mro__}


def from_networkx(g: Any) -> Graph:
    index = {label: at for at, label in enumerate(g)}
    ends = np.array([index[end] for edge in g.edges() for end in edge], np.int32)
    positions = positions_of(point_in(data) for _, data in g.nodes(data=True))
    return Graph(tuple(index), ends, g.is_directed(), _positions=positions)


def _from_igraph(g: Any) -> Graph:
    if not hasattr(g, "get_edgelist"):
        raise InputError("expected an igraph.Graph")
    labels = g.vs["name"] if "name" in g.vs.attributes() else range(g.vcount())
    positions = positions_of(point_in(vertex.attributes()) for vertex in g.vs)
    return Graph(
        labels, np.array(g.get_edgelist(), np.int32), g.is_directed(), _positions=positions
    )


def _from_rustworkx(g: Any) -> Graph:
    labels = np.array(g.node_indices(), np.int64)  # They rise, with a gap for each removed node.
    ends = np.searchsorted(labels, np.array(g.edge_list(), np.int64))
    return Graph(labels.tolist(), ends, directed=hasattr(g, "in_degree"))


def _from_text(text: str | bytes) -> Draft:
    line = graph6.strip(text if isinstance(text, str) else text.decode("latin-1"))
    try:
        if not line:
            raise InputError("it is empty")
        return graph6.decode(line, None)
    except InputError as error:
        cause = f"{excerpt(line)} is no graph6, sparse6 or digraph6 string: {error.cause}"
        raise InputError(f"{cause}; for a file, use wca.read") from None


def _guess(data: Any, options: Options) -> Draft:
    if isinstance(data, dict):
        raise InputError("a dict is no graph; pass networkx.Graph(it) or networkx.DiGraph(it)")
    if isinstance(data, str | bytes):
        return _from_text(data)
    if isinstance(data, os.PathLike) or not isinstance(data, Iterable):
        raise InputError("expected a graph, a matrix or an edge list; for a file, use wca.read")
    try:
        return _from_data(data, options)
    except InputError as error:
        # The readers' advice names flags.
        raise InputError(re.sub(r"--nonedge (\S+)", r"nonedge=\1", error.cause)) from None


def _from_data(data: Any, options: Options) -> Draft:
    if hasattr(data, "tocoo"):
        return objects.from_sparse(data, options)
    are_pairs = False
    if hasattr(data, "columns") and hasattr(data, "iloc"):
        cells = [data.iloc[:, k].tolist() for k in range(len(data.columns))]
        frame = objects.Frame(list(data.columns), list(data.index), cells)
        draft = objects.from_frame(frame, options, _ADVICE)
    elif hasattr(data, "__array__"):
        if np.ma.is_masked(data):  # Without its mask it would show what lies beneath.
            raise InputError("the array has masked entries; fill them, or drop their rows")
        draft = objects.from_array(np.asarray(data), options, _ADVICE)
    else:
        draft = objects.from_rows(rows := list(data), options, _ADVICE)
        are_pairs = all(isinstance(row, tuple) or len(row) == 2 for row in rows)
    # Tuples are edges on the caller's word, and so are the loops on a matrix's diagonal.
    if not (are_pairs or draft.is_matrix) and (lost := loss(draft)):
        raise InputError(f"{lost.cause}; if it is one, pass networkx.Graph(edges)")
    return draft


def json_label(label: Hashable) -> object:
    """A label as JSON can hold it: a number, a string, or a list for a tuple."""
    if isinstance(label := plain_label(label), np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    if isinstance(label, float) and math.isfinite(label):
        return label
    return label if label is None or isinstance(label, int | str) else str(label)
