"""Check a set of vertices that rules out a Hamilton cycle by counting."""

from __future__ import annotations

from collections.abc import Sequence

from certify.check.basics import Malformed, Rejected
from certify.check.graph import Graph, each_edge, too_small

_MOST_NAMES = 30


def check_obstruction(graph: Graph, argument: object, vertices: Sequence[int]) -> str:
    """Return the argument in words."""
    inside = set(vertices)
    if len(inside) < len(vertices) or not all(0 <= v < graph.order for v in inside):
        raise Rejected("the set must name vertices of the graph, each once")
    these = vertex_words(graph, vertices)

    if argument == "order":
        if inside or not too_small(graph):
            raise Rejected("the graph has enough vertices for a cycle")
        return "the graph has too few vertices for a cycle"

    if argument == "components":
        # Removing k vertices cuts a cycle into at most k paths.
        count = count_components(graph, inside)
        if count <= max(1, len(inside)):
            raise Rejected(f"removing {these} leaves too few components: {count}")
        if not inside:
            return f"the graph has {count} components"
        return f"removing {these} leaves {count} components"

    successors = successors_of(graph, inside)

    if argument == "successors":
        # On a cycle, different vertices have different successors.
        if len(successors) >= len(inside):
            raise Rejected(f"the set has {len(successors)} successors, which is enough")
        return f"the successors of {these} are too few: {len(successors)} in all"

    if argument == "closed":
        # A cycle leaves every set that has some vertices but not all.
        if not 0 < len(inside) < graph.order or not successors <= inside:
            raise Rejected("the set is empty, or is the whole graph, or an arc leaves it")
        return f"no arc leaves {these}"

    raise Malformed("unknown argument for an obstruction")


def successors_of(graph: Graph, inside: set[int]) -> set[int]:
    successors = {v for u, v in each_edge(graph) if u in inside}
    if not graph.directed:
        successors |= {u for u, v in each_edge(graph) if v in inside}
    return successors


def vertex_words(graph: Graph, vertices: Sequence[int]) -> str:
    names = [repr(graph.labels[v]) for v in vertices[:_MOST_NAMES]]
    if len(vertices) < 2:
        return f"vertex {names[0]}" if names else "no vertex"
    if len(vertices) > _MOST_NAMES:
        names.append("...")
    return f"the {len(vertices)} vertices {{{', '.join(names)}}}"


def count_components(graph: Graph, removed: set[int]) -> int:
    """Count the components that are left, with directions ignored."""
    leader = list(range(graph.order))

    def find(v: int) -> int:
        while leader[v] != v:
            leader[v] = leader[leader[v]]
            v = leader[v]
        return v

    for u, v in each_edge(graph):
        if u not in removed and v not in removed:
            leader[find(u)] = find(v)
    return sum(leader[v] == v for v in range(graph.order) if v not in removed)
