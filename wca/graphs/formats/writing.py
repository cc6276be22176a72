"""A graph as text. Only an edge list has its labels; the others have its numbering."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.limits import MAX_LINE
from wca.graphs.formats.declared import graph6
from wca.graphs.graph import Graph


def _graph6(graph: Graph) -> str:
    if graph.order**2 > MAX_LINE * (6 if graph.directed else 12):
        raise InputError("it has too many vertices for graph6; give --to sparse6 or --to dimacs")
    return graph6.encode(graph) + "\n"


def _sparse6(graph: Graph) -> str:
    if graph.directed:
        raise InputError("sparse6 holds no digraph; give --to graph6 or --to dimacs")
    return graph6.encode_sparse(graph) + "\n"


def _dimacs(graph: Graph) -> str:
    kind = "arc" if graph.directed else "edge"
    rows = "".join(f"{kind[0]} {u} {v}\n" for u, v in (graph.edges + 1).tolist())
    return f"p {kind} {graph.order} {graph.size}\n{rows}"


def _edge_list(graph: Graph) -> str:
    words, joint = list(map(_word, graph.labels)), " -> " if graph.directed else " "
    if len(set(words)) < len(words):
        raise InputError("two labels print alike; give --to dimacs")
    alone = np.setdiff1d(np.arange(graph.order), graph.edges).tolist()
    rows = [words[u] + joint + words[v] for u, v in graph.edges.tolist()]
    return "".join(row + "\n" for row in [*rows, *(words[v] for v in alone)])


def _word(label: Hashable) -> str:
    text = str(label)
    if not text or '"' in text or not text.isprintable():
        raise InputError(f"an edge list cannot hold the label {excerpt(text)}; give --to dimacs")
    return text if re.fullmatch(r"-?\w[\w.-]*", text) else f'"{text}"'


WRITERS: dict[str, Callable[[Graph], str]] = {
    "graph6": _graph6,
    "sparse6": _sparse6,
    "edgelist": _edge_list,
    "dimacs": _dimacs,
}
