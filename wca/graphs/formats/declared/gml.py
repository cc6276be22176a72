"""GML, through networkx."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from wca.base.errors import InputError, excerpt
from wca.graphs.convert import from_networkx
from wca.graphs.formats.common.draft import Draft, Drafts, Options, attempt
from wca.graphs.formats.common.labels import Names, named_draft
from wca.graphs.formats.common.limits import check_edges, check_vertices, whole_text
from wca.graphs.formats.common.source import Lines

_KEYS = "graph|node|edge|id|label|source|target|directed"
_GML_PART = re.compile(rf'"[^"]*"|#[^\n]*|[\[\]]|\b(?:{_KEYS}|(nan|inf)(?:inity)?)\b', re.I)
# What may stand between graphs: keys with a value, or before a list.
_OUTSIDE = re.compile(r'(?:\s*+(?!(?:node|edge)\b)[A-Za-z]\w*+\s*+(?:"[^"]*"|[-+.\w]++|\Z))*+\s*')


def read(lines: Lines, options: Options) -> Drafts:
    for line, text in _gml_graphs(whole_text(lines)):
        yield attempt(partial(_gml_graph, text, line))


def _respelled(part: re.Match[str]) -> str:
    """networkx trips over a quote in a comment, and knows only NAN and INF."""
    if part[1]:
        return part[1].upper()
    return {'"': part[0], "#": ""}.get(part[0][0], part[0].lower())


def _check_outside(text: str, start: int, end: int) -> None:
    if (known := _OUTSIDE.match(text, start, end)) and known.end() < end:
        found, line = text[known.end() : end], 1 + text.count("\n", 0, known.end())
        raise InputError(f"{excerpt(found)} stands outside the graph", line=line)


def _gml_graphs(text: str) -> Iterator[tuple[int, str]]:
    """Each graph as networkx takes it: alone, with keys in lower case, and repeats allowed."""
    text = _GML_PART.sub(_respelled, text)
    depth, start, body, line, counted = 0, None, 0, 1, 0
    closed = 0
    for part in _GML_PART.finditer(text):
        if depth == 0 and part[0] == "[":
            _check_outside(text, closed, part.start())
        closed = part.end() if part[0] == "]" else closed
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
    _check_outside(text, closed, len(text))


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
    graph, names = from_networkx(g), Names()
    check_vertices(graph.order, line)
    check_edges(graph.size, line)
    notes, positions = list(graph.notes), graph._positions
    labels = [data.get("label") for _, data in g.nodes(data=True)]
    if None in labels or len({names[str(label)] for label in labels}) < len(labels):
        return Draft(graph.labels, graph.edges, graph.directed, line, notes, positions=positions)
    return named_draft(names.labels, graph.edges, graph.directed, line, notes, positions)
