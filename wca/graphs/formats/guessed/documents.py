"""The graphs that literals stand for: edges, a matrix, a dict of neighbours, or node-link data."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Drafts, Options, is_symmetric, mirrored, orient
from wca.graphs.formats.common.labels import Builder
from wca.graphs.formats.common.limits import check_edges, check_vertices, whole_text
from wca.graphs.formats.common.literals import Call, Link, values
from wca.graphs.formats.common.missing import SPREADSHEET_ERROR
from wca.graphs.formats.common.source import Lines
from wca.graphs.formats.declared import nodelink
from wca.graphs.formats.guessed import frames
from wca.graphs.formats.guessed.objects import from_rows
from wca.graphs.graph import is_undefined

# The calls that may wrap a graph, and whether they make it directed.
_WRAPPERS: dict[str, bool | None] = dict.fromkeys(("Graph", "MultiGraph", "EdgeView"), False)
_WRAPPERS |= dict.fromkeys(("DiGraph", "MultiDiGraph", "OutEdgeView"), True)
_WRAPPERS |= dict.fromkeys(("AdjacencyGraph", "array", "matrix", "Matrix"))
_OPENING = 1000  # Characters that show how a text is spaced.


def read(lines: Lines, options: Options) -> Drafts:
    text = whole_text(lines)
    like_pandas = '":{' in text[:_OPENING] and '": ' not in text[:_OPENING]
    for line, value, is_json in values(text):
        try:
            draft = frames.draft(value, options, like_pandas=like_pandas) or _draft(value, options)
            check_vertices(len(draft.labels))
            check_edges(np.size(draft.ends) // 2)
            if draft.unexplained:
                draft.unexplained.line = line
            yield replace(draft, line=line, format="json" if is_json else "literal")
        except InputError as error:
            yield InputError(error.cause, line=line)
        except (LookupError, TypeError, ValueError, AttributeError, RecursionError):
            wanted = "edges, a matrix, a dict of neighbours, or 'nodes' with 'links' or 'edges'"
            yield InputError(f"expected {wanted}", line=line)


def _draft(value: Any, options: Options) -> Draft:
    if isinstance(value, Call):
        return _call(value, options)
    if isinstance(value, dict):
        if "nodes" in value or "vertices" in value:
            return nodelink.draft(value, options)
        if len(value) == 1 and value.keys() <= {"edges", "arcs"}:
            told = options.directed if options.directed is not None else "arcs" in value
            return _draft(
                next(iter(value.values())), replace(options, directed=told, format="json")
            )
        return _neighbours(value, options)
    if not isinstance(value, list | tuple):
        raise TypeError
    if any(isinstance(item, Link) for item in value):
        return _links([], value)
    if not all(isinstance(row, list | tuple) for row in value):
        raise TypeError
    rows = [
        type(row)(x if isinstance(x, dict) else nodelink.label(x) for x in row) for row in value
    ]
    advice = "give --format json for edges, or write lists as a dict such as {0: [1, 2]}"
    return from_rows(rows, options, advice)


def _call(call: Call, options: Options) -> Draft:
    given = [each for each in call.arguments if not isinstance(each, Link)]
    rules = {each.tail: each.head for each in call.arguments if isinstance(each, Link)}
    if call.name not in _WRAPPERS or not 0 < len(given) <= 1 + (call.name == "Graph"):
        raise InputError(f"cannot read {excerpt(call.name)} with these arguments as a graph")
    if len(given) == 1 and not any(isinstance(item, Link) for item in given[0]):
        directed = rules.get("DirectedEdges", _WRAPPERS[call.name])
        told = replace(options, directed=directed) if options.directed is None else options
        return _draft(given[0], told)
    draft = _links(given[0] if given[1:] else [], given[-1])
    return replace(draft, directed=False) if rules.get("DirectedEdges") is False else draft


def _links(vertices: Any, links: Any) -> Draft:
    built = Builder(None)
    for vertex in vertices:
        built.names[_text(vertex)]
    for link in links:
        built.link(built.names[_text(link.tail)], built.names[_text(link.head)], link.directed)
    return built.draft()


def _neighbours(lists: dict[Any, Any], options: Options) -> Draft:
    built = Builder(None)
    tails, kinds = [built.names[_text(key)] for key in lists], set(map(_kind, lists))
    built.make_room(sum(map(len, lists.values())))
    for u, heads in zip(tails, lists.values(), strict=True):
        if not isinstance(heads, list | tuple | dict):
            raise TypeError
        for head in heads:
            if _kind(head) not in kinds:
                raise InputError(f"the neighbour {excerpt(head)} is unlike the keys of the dict")
            built.link(u, built.names[_text(head)], True)
    if options.directed is None and built.arcs and not mirrored(built.arcs):
        raise InputError("no list names one that names it; give --directed or --undirected")
    draft = built.draft(True)
    arcs = np.asarray(draft.ends).reshape(-1, 2)
    repeats = len(arcs) - len(np.unique(arcs.astype(np.int64) @ [1 << 32, 1]))
    is_partial, has_loop = len(draft.labels) > len(lists), (arcs[:, 0] == arcs[:, 1]).any()
    if (repeats or has_loop) and (is_partial or (repeats and has_loop and not is_symmetric(arcs))):
        cause = "the lists repeat vertices or name their own, like the columns of a table"
        draft.unexplained = InputError(cause)
    orient(draft, options)
    weights = (w for heads in lists.values() if isinstance(heads, dict) for w in heads.values())
    if any(weight is None or weight == 0 for weight in weights):
        draft.unexplained = InputError("a neighbour has the value 0, false or null: is it one?")
    return draft


def _kind(label: Any) -> type:
    """JSON has only text for keys."""
    digits = isinstance(label, str) and label.lstrip("-").isdecimal()
    return int if digits else type(nodelink.label(label))


def _text(label: Any) -> str:
    if label is None or is_undefined(label) or SPREADSHEET_ERROR.fullmatch(str(label)):
        raise InputError(f"{excerpt(label)} is a missing value, and cannot be a vertex")
    return str(nodelink.label(label))
