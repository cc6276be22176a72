"""Node-link and adjacency data, as networkx and D3 write them."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from typing import Any

from wca.base.errors import InputError, excerpt
from wca.graphs.formats.common.draft import Draft, Options
from wca.graphs.formats.common.literals import Call, Link
from wca.graphs.graph import is_undefined

# Values of --format that say how links name their nodes.
BY_PLACE, BY_NAME = "d3", "node-link"


def draft(document: dict[Any, Any], options: Options) -> Draft:
    """Raises `KeyError` or `TypeError` on another shape."""
    listed = document["nodes" if "nodes" in document else "vertices"]
    nodes = [node if isinstance(node, dict) else {"id": node} for node in listed]
    if "adjacency" in document:
        keys = [label(node["id"]) for node in nodes]
        lists = zip(keys, document["adjacency"], strict=False)
        pairs: list[Any] = [(u, link["id"]) for u, links in lists for link in links]
    else:
        links = (
            [*document.get("links", ()), *document["edges"]]
            if "edges" in document
            else document["links"]
        )
        pairs = [(x["source"], x["target"]) if isinstance(x, dict) else x[:2] for x in links]
    if any(len(pair) != 2 or isinstance(pair, str) for pair in pairs):
        raise KeyError
    ends = [label(end) for pair in pairs for end in pair]
    labels, named = _nodes(nodes, ends, document, options)
    place = {key: at for at, key in enumerate(named)}
    for end in (end for end in ends if end not in place):
        raise InputError(f"an edge names {excerpt(end)}, which is not among the nodes")
    for end in (end for end in ends if end is None or is_undefined(end)):
        raise InputError(f"an edge names {excerpt(end)}, which is a missing value")
    if len(set(labels)) < len(labels):
        raise InputError("two vertices have the same label")
    return Draft(labels, [place[end] for end in ends], _direction(document, options))


def label(value: Any) -> Hashable:
    if isinstance(value, dict | Call | Link):
        raise TypeError
    plain: Hashable = tuple(map(label, value)) if isinstance(value, list | tuple) else value
    return plain


def _nodes(
    nodes: list[dict[Any, Any]], ends: list[Hashable], document: dict[Any, Any], options: Options
) -> tuple[Sequence[Hashable], Sequence[Hashable]]:
    """The nodes' labels, and what links call them: networkx uses a key, and D3 the position."""
    if any("id" in node for node in nodes):
        ids = [label(node["id"]) for node in nodes]
        return ids, ids
    places, used, told = list(range(len(nodes))), set(ends), (options.format or "").lower()
    labels = [label(node.get("name", at)) for at, node in enumerate(nodes)]
    keys = ["name"] if any("name" in node for node in nodes) else list(nodes[0] if nodes else ())
    columns = ([node.get(key) for node in nodes] for key in keys if told != BY_PLACE)
    columns = (list(map(label, c)) for c in columns if not any(isinstance(x, dict) for x in c))
    names = next((c for c in columns if len(set(c)) == len(c) and used <= set(c)), places)
    if names == places or not used:
        return labels, places
    if told == BY_NAME or "multigraph" in document or not used <= set(places):
        return names, names
    raise InputError(
        f"links could name nodes by their names (--format {BY_NAME}) "
        f"or by their positions (--format {BY_PLACE})"
    )


def _direction(document: dict[Any, Any], options: Options) -> bool:
    if "directed" in document:
        if document["directed"] not in (True, False):
            raise InputError("'directed' must be true or false")
        return bool(document["directed"])
    others = str({key: value for key, value in document.items() if not isinstance(value, list)})
    if options.directed is None and re.search(r"(?<!un)directed|digraph", others, re.IGNORECASE):
        raise InputError("it states a direction in an unknown way; give --directed or --undirected")
    return bool(options.directed)
