"""A graph as text. Only an edge list has its labels; the others have its numbering."""

from __future__ import annotations

import io
import unicodedata
from collections.abc import Callable

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft
from wca.graphs.formats.common.labels import named_draft
from wca.graphs.formats.common.limits import MAX_LINE
from wca.graphs.formats.common.table import needs_quotes
from wca.graphs.formats.declared import edges, graph6
from wca.graphs.formats.reading import scan_stream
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
    texts = [unicodedata.normalize("NFC", str(label)) for label in graph.labels]
    if len(set(texts)) < len(texts):
        raise InputError("two labels print alike; give --to dimacs")
    words, joint = list(map(_word, texts)), " -> " if graph.directed else " "
    alone = np.setdiff1d(np.arange(graph.order), graph.edges).tolist()
    rows = [words[u] + joint + words[v] for u, v in graph.edges.tolist()]
    bare = "".join(row + "\n" for row in [*rows, *(words[v] for v in alone)])
    if _reads_as(bare, named_draft(texts, graph.edges, graph.directed, None, [])):
        return bare
    return f"{edges.DECLARATIONS[graph.directed]}\n{bare}"


def _word(text: str) -> str:
    if not text or '"' in text or not text.isprintable():
        raise InputError(f"an edge list cannot hold the label {excerpt(text)}; give --to dimacs")
    return f'"{text}"' if needs_quotes(text) else text


def _reads_as(text: str, meant: Draft) -> bool:
    """Whether the readers, with no flag, find just this graph in the text."""
    try:
        found = list(scan_stream(io.BufferedReader(io.BytesIO(text.encode()))))
    except InputError:
        return False
    if len(found) != 1 or not isinstance(read := found[0], Draft):
        return False
    if read.directed != meant.directed or set(read.labels) != set(meant.labels):
        return False
    number = {label: at for at, label in enumerate(meant.labels)}
    renumbered = np.array([number[label] for label in read.labels])[np.asarray(read.ends)]
    one, other = (
        Graph(range(len(number)), np.asarray(ends), meant.directed)
        for ends in (renumbered, meant.ends)
    )
    return one.digest == other.digest


WRITERS: dict[str, Callable[[Graph], str]] = {
    "graph6": _graph6,
    "sparse6": _sparse6,
    "edgelist": _edge_list,
    "dimacs": _dimacs,
}
