"""List a family of questions, from the graph alone."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, islice, permutations

from certify.check.graph import Graph, each_edge
from certify.check.properties import (
    ADD,
    DELETE,
    EDGES,
    ENDS,
    FAMILIES,
    FORBID,
    MISSING_EDGES,
    OPPOSITE_PAIRS,
    PROPERTIES,
    REQUIRE,
    VERTICES,
    Family,
)
from certify.check.question import Edges, Item, Member, Question, remaining

_NO_EDGES: Edges = frozenset()


def families_of(asked: Question) -> list[Family]:
    name = PROPERTIES[asked.property].family if asked.property else None
    return [FAMILIES[each] for each in ([name] if name else asked.each)]


def asks_for_paths(asked: Question) -> bool:
    """Whether the family's questions do. The verdict on the graph itself need not."""
    if any(family.demand == ENDS for family in families_of(asked)):
        return True
    return PROPERTIES[asked.property].members_path if asked.property else asked.path


def applies(graph: Graph, asked: Question) -> bool:
    """Only a connected bipartite graph has opposite pairs."""
    needs_sides = any(family.members == OPPOSITE_PAIRS for family in families_of(asked))
    return not needs_sides or sides_of(graph, asked) is not None


def members(graph: Graph, asked: Question) -> Iterator[Member]:
    """In order. Two items go together if they differ, and neither deletes a vertex of the other."""
    first, *others = families_of(asked)
    if not others:
        yield from ((item,) for item in _items(graph, asked, first))
        return
    second = others[0]
    deletes = DELETE in (first.demand, second.demand)
    for k, a in enumerate(_items(graph, asked, first)):
        # One family, asked twice, gives each two of its items once.
        for b in islice(_items(graph, asked, second), k + 1 if second == first else 0, None):
            if a != b and not (deletes and set(a) & set(b)):
                yield a, b


def question_for(asked: Question, member: Member) -> Question:
    start = end = None
    without = asked.without
    require = forbid = add = _NO_EDGES
    for family, item in zip(families_of(asked), member, strict=True):
        edge = item[0], item[-1]
        if family.demand == DELETE:
            without = without.union(item)
        elif family.demand == REQUIRE:
            require |= {edge}
        elif family.demand == FORBID:
            forbid |= {edge}
        elif family.demand == ADD:
            add |= {edge}
        else:
            start, end = item[0], item[1] if len(item) == 2 else None
    return Question(asks_for_paths(asked), start, end, require, forbid, without, add)


def _items(graph: Graph, asked: Question, family: Family) -> Iterator[Item]:
    vertices = remaining(graph, asked)
    if family.members == VERTICES:
        return ((v,) for v in vertices)
    if family.members == EDGES:
        return edges_left(graph, asked)
    pairs = (permutations if graph.directed else combinations)(vertices, 2)
    if family.members == MISSING_EDGES:
        edges = set(each_edge(graph))
        return (pair for pair in pairs if pair not in edges)
    if family.members == OPPOSITE_PAIRS:
        sides = sides_of(graph, asked)
        assert sides is not None  # The family applies.
        return ((u, v) for u, v in pairs if sides[u] != sides[v])
    return pairs


def edges_left(graph: Graph, asked: Question) -> Iterator[tuple[int, int]]:
    return filter(asked.without.isdisjoint, each_edge(graph))


def sides_of(graph: Graph, asked: Question) -> dict[int, bool] | None:
    """Each vertex's side, with directions ignored. None unless there is just one way to split."""
    around: dict[int, list[int]] = {v: [] for v in remaining(graph, asked)}
    for u, v in edges_left(graph, asked):
        around[u].append(v)
        around[v].append(u)
    reached = list(islice(around, 1))
    sides = dict.fromkeys(reached, False)
    for u in reached:
        for v in around[u]:
            if v not in sides:
                sides[v] = not sides[u]
                reached.append(v)
            elif sides[v] == sides[u]:
                return None
    return sides if len(sides) == len(around) else None
