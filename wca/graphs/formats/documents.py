"""JSON, through the standard library."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable
from typing import Any

from wca.base.errors import InputError, excerpt
from wca.graphs.convert import as_graph
from wca.graphs.formats.draft import Draft, Drafts, Options
from wca.graphs.formats.limits import check_edges, check_vertices, whole_text
from wca.graphs.formats.source import Lines
from wca.graphs.graph import Graph

_SPACE = re.compile(r"\s*")


def read_json(lines: Lines, options: Options) -> Drafts:
    text, decoder, line, at = whole_text(lines), json.JSONDecoder(), 1, 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        start = space.end()
        line += text.count("\n", at, start)
        try:
            document, at = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            raise InputError(
                f"the JSON is truncated or malformed: {error.msg}", line=error.lineno
            ) from None
        except (RecursionError, ValueError):
            raise InputError("the JSON nests too deeply, or has a huge number", line=line) from None
        try:
            graph = _json_graph(document, options)
            check_vertices(graph.order)
            check_edges(graph.size)
            yield Draft(graph.labels, graph.edges, graph.directed, line, list(graph.notes))
        except InputError as error:
            yield InputError(error.cause, line=line)
        except (KeyError, TypeError, AttributeError, RecursionError):
            yield InputError(
                "expected 'nodes', and 'links' or 'edges' with a source and a target", line=line
            )
        line += text.count("\n", start, at)


def _json_graph(document: Any, options: Options) -> Graph:
    if isinstance(document, list):
        return as_graph([[_label(x) for x in row] for row in document], directed=options.directed)
    if "nodes" not in document:
        raise KeyError
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    by_place = not any("id" in node for node in nodes)  # As D3 does it.
    labels = [
        _label(node.get("name", at) if by_place else node["id"]) for at, node in enumerate(nodes)
    ]
    place = {key: at for at, key in enumerate(range(len(labels)) if by_place else labels)}
    pairs: list[Any]
    if "adjacency" in document:
        pairs = [
            (u, link["id"])
            for u, links in zip(place, document["adjacency"], strict=False)
            for link in links
        ]
    else:
        links = (
            [*document.get("links", ()), *document["edges"]]
            if "edges" in document
            else document["links"]
        )
        pairs = [
            link[:2] if isinstance(link, list) else (link["source"], link["target"])
            for link in links
        ]
    known = {**{label: at for at, label in enumerate(labels)}, **place}
    ends = [_label(end) for pair in pairs for end in (pair[0], pair[-1])]
    if any(len(pair) != 2 for pair in pairs):
        raise KeyError
    for end in (end for end in ends if end not in known):
        raise InputError(f"an edge names {excerpt(end)}, which is not among the nodes")
    directed = document.get("directed", bool(options.directed))
    if directed not in (True, False):
        raise InputError("'directed' must be true or false")
    return Graph(labels, [known[end] for end in ends], bool(directed))  # type: ignore[arg-type]


def _label(value: Any) -> Hashable:
    if isinstance(value, dict):
        raise TypeError
    label: Hashable = tuple(map(_label, value)) if isinstance(value, list) else value
    return label
