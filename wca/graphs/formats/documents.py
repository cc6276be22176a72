"""GML through networkx, and JSON through the standard library."""

from __future__ import annotations

import json
import re
from collections.abc import Hashable, Iterator
from functools import partial
from typing import Any

from wca.base.errors import InputError, excerpt
from wca.graphs.convert import as_graph
from wca.graphs.formats.draft import Draft, Drafts, Options, attempt
from wca.graphs.formats.labels import Names, named_draft
from wca.graphs.formats.limits import check_edges, check_vertices, whole_text
from wca.graphs.formats.source import Lines
from wca.graphs.graph import Graph

_GML_PART = re.compile(
    r'"[^"]*"|#[^\n]*|[\[\]]|\b(?:graph|node|edge|id|label|source|target|directed)\b', re.I
)
_SPACE = re.compile(r"\s*")


def read_gml(lines: Lines, options: Options) -> Drafts:
    for line, text in _gml_graphs(whole_text(lines)):
        yield attempt(partial(_gml_graph, text, line))


def _gml_graphs(text: str) -> Iterator[tuple[int, str]]:
    """Each graph as networkx takes it: alone, with keys in lower case, and repeats allowed."""
    text = _GML_PART.sub(lambda part: part[0] if part[0][0] == '"' else part[0].lower(), text)
    depth, start, body, line, counted = 0, None, 0, 1, 0
    for part in _GML_PART.finditer(text):
        depth += {"[": 1, "]": -1}.get(part[0], 0)
        if depth == 0 and part[0] == "graph":
            start = part.start()
            line, counted = line + text.count("\n", counted, start), start
        elif depth == 1 and part[0] == "[":
            body = part.end()
        elif depth == 0 and part[0] == "]" and start is not None:
            yield line, f"{text[start:body]} multigraph 1 {text[body : part.end()]}"
            start = None
    if depth or start is not None:
        raise InputError("the brackets do not match: the file may be truncated", line=line)


def _gml_graph(text: str, line: int) -> Draft:
    import networkx as nx

    parse: Any = nx.parse_gml
    try:
        g = parse([row or " " for row in text.split("\n")], label=None)
    except Exception as error:  # It raises many kinds on malformed text.
        place = re.search(r" at \((\d+), \d+\)", str(error))
        cause = str(error).replace(place[0], "") if place else str(error)
        raise InputError(
            f"malformed GML: {excerpt(cause)}", line=line + (int(place[1]) - 1 if place else 0)
        ) from None
    graph, names = as_graph(g), Names()
    labels = [data.get("label") for _, data in g.nodes(data=True)]
    if None in labels or len({names[str(label)] for label in labels}) < len(labels):
        return Draft(graph.labels, graph.edges, graph.directed, line, list(graph.notes))
    return named_draft(names.labels, graph.edges, graph.directed, line, list(graph.notes))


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
