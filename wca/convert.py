"""Graphs from Python objects, and labels for JSON."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

from wca.errors import InputError
from wca.graph import Graph

GraphLike: TypeAlias = Any


def as_graph(graph: GraphLike) -> Graph:
    """Take a `Graph`, a networkx graph or an adjacency matrix. Weights are ignored."""
    if isinstance(graph, Graph):
        return graph
    networkx = sys.modules.get("networkx")
    if networkx and isinstance(graph, networkx.Graph):
        return Graph.from_edges(graph.edges(), vertices=graph, directed=graph.is_directed())
    matrix = np.asarray(graph)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError("an adjacency matrix must be square")
    present = matrix != 0
    directed = bool((present != present.T).any())
    return Graph(
        range(len(matrix)), np.argwhere(present if directed else np.triu(present)), directed
    )


def json_label(label: Hashable) -> object:
    """A label as JSON can hold it: a number, a string, or a list for a tuple."""
    if isinstance(label, np.generic):
        label = label.item()
    if isinstance(label, tuple):
        return [json_label(part) for part in label]
    if isinstance(label, float) and math.isfinite(label):
        return label
    return label if label is None or isinstance(label, int | str) else str(label)
