"""What is asked about a graph, and the graph whose Hamilton cycles are its answers."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from certify.check.basics import Malformed, is_numbers
from certify.check.graph import AnyGraph, Graph, each_edge
from certify.check.properties import OWN_KEYS, PROPERTIES, can_combine

Edges = frozenset[tuple[int, int]]
Item = tuple[int, ...]  # A vertex, or the two of an edge or pair.
Member = tuple[Item, ...]  # An item of each family that is asked.
_EDGE_KEYS = ("require", "forbid", "add")


@dataclass(frozen=True, eq=False)
class Extra:
    """The label of a vertex that the graph itself does not have. It equals no other."""

    name: str

    def __repr__(self) -> str:
        return f"<{self.name}>"


@dataclass(frozen=True)
class Question:
    """By default: is there a Hamilton cycle? The vertices in `without` are deleted first.

    `each` or `property` makes it a *claim* about a family of questions. Only those `add` edges.
    """

    path: bool = False
    start: int | None = None
    end: int | None = None
    require: Edges = frozenset()
    forbid: Edges = frozenset()
    without: frozenset[int] = frozenset()
    add: Edges = frozenset()
    each: tuple[str, ...] = ()
    property: str | None = None

    def is_claim(self) -> bool:
        return bool(self.each or self.property)

    def plain(self) -> Question:
        """Without the claim: what the verdict is about."""
        return Question(self.path, without=self.without) if self.is_claim() else self


_DEFAULTS = vars(Question())


def read_question(graph: Graph, data: Any, version: int) -> Question:
    if type(data) is not dict or not set(data) <= {*_DEFAULTS, *OWN_KEYS}:
        raise Malformed("the question has unknown keys")
    for key, value in data.items():
        if not (_is_sound(graph, key, value, version) and _fits(key, data, version)):
            raise Malformed(f"the question's {key!r} is not valid")
    require, forbid, add = (frozenset(map(tuple, data.get(key, ()))) for key in _EDGE_KEYS)
    named = require | forbid
    if require & forbid or (named and named.difference(each_edge(graph))):
        raise Malformed("the question must name edges of the graph, each for one purpose")
    if any(graph.has_arc(u, v) or u == v or (u > v and not graph.directed) for u, v in add):
        raise Malformed("the question must add edges that the graph lacks")
    listed = data.get("without", [])
    without = frozenset(listed if type(listed) is list else [listed])
    start, end = data.get("start"), data.get("end")
    if without.intersection([start, end, *chain(*require, *add)]):
        raise Malformed("the question demands a vertex that it also deletes")
    each = tuple(data.get("each", ()))
    return Question(
        "path" in data, start, end, require, forbid, without, add, each, property_in(data)
    )


def property_in(data: Mapping[str, Any]) -> str | None:
    """The property that a stored question names, either way."""
    own = (name for key, name in OWN_KEYS.items() if key in data)
    return next(own, data.get("property"))


def _is_sound(graph: Graph, key: str, value: Any, version: int) -> bool:
    def are_vertices(listed: Any, count: int | None = None) -> bool:
        return is_numbers(listed, count) and all(0 <= v < graph.order for v in listed)

    if key == "path":
        return value is True
    if key in OWN_KEYS:
        return value is True and version >= PROPERTIES[OWN_KEYS[key]].version
    if key in ("start", "end") or (key == "without" and type(value) is int):
        return are_vertices([value])
    if version < 5 and key not in ("require", "forbid"):
        return False
    if key in _EDGE_KEYS:
        return type(value) is list and all(are_vertices(pair, 2) for pair in value)
    if key == "property":
        return type(value) is str and value in PROPERTIES
    if key == "each":
        return type(value) is list and can_combine(value)
    return are_vertices(value)


def _fits(key: str, data: dict[str, Any], version: int) -> bool:
    """Whether a sound key goes with the others."""
    beside = data.keys() - {key}
    if key in ("start", "end"):
        return "path" in beside
    if key == "without":
        return version >= 5 or beside <= {"path"}
    if key == "each":
        return beside <= {"path", "without"}
    if key == "property" or key in OWN_KEYS:
        row = PROPERTIES[OWN_KEYS.get(key) or data[key]]
        return beside - {"without"} == ({"path"} if row.path else set())
    return True


def remaining(graph: Graph, question: Question) -> Sequence[int]:
    """The vertices that the question does not delete."""
    vertices = range(graph.order)
    return [v for v in vertices if v not in question.without] if question.without else vertices


def derive(graph: AnyGraph, question: Question) -> AnyGraph:
    """A graph that has a Hamilton cycle exactly if the answer is yes. New vertices come last."""
    if question.plain() == Question():
        return graph
    names, gone, without = graph.labels, question.require | question.forbid, question.without
    labels: list[Hashable] = list(names)
    kept = (edge for edge in each_edge(graph) if edge not in gone and without.isdisjoint(edge))
    ends = array("i", chain.from_iterable(chain(kept, question.add)))

    def new_vertex(name: str) -> int:
        labels.append(Extra(name))
        return len(labels) - 1

    # A cycle must pass through a vertex in the middle of an edge, and so along that edge.
    for u, v in sorted(question.require):
        middle = new_vertex(f"between {names[u]!r} and {names[v]!r}")
        ends.extend((u, middle, middle, v))
    own = remaining(graph, question)
    if question.path and own:
        # A detour leads from each vertex that may be last to each that may be first. Three
        # vertices long, it must be entered at one end and left at the other.
        is_free = question.start is None and question.end is None and len(own) > 1
        detour = [
            new_vertex(name) for name in (["ends"] if is_free else ["end", "detour", "start"])
        ]
        lasts = own if question.end is None else [question.end]
        firsts = own if question.start is None else [question.start]
        ends.extend(chain.from_iterable(pairwise(detour)))
        ends.extend(chain.from_iterable((v, detour[0]) for v in lasts))
        ends.extend(chain.from_iterable((detour[-1], v) for v in firsts))
    if without:
        numbers = {v: k for k, v in enumerate(chain(own, range(graph.order, len(labels))))}
        labels, ends = [labels[v] for v in numbers], array("i", map(numbers.__getitem__, ends))
    return type(graph)(labels, ends, graph.directed)


def subject(question: Question) -> str:
    """What a question is about, in a few words."""
    less = ", with deleted vertices" if question.without else ""
    if question.property:
        return f"whether the graph is {PROPERTIES[question.property].words}{less}"
    if question.each:
        return f"the family {', then '.join(question.each)}{', for paths' * question.path}{less}"
    demands = {
        "a given start": question.start is not None,
        "a given end": question.end is not None,
        "deleted vertices": question.without,
        "required edges": question.require,
        "forbidden edges": question.forbid,
    }
    made = " and ".join(words for words, applies in demands.items() if applies)
    kind = "a Hamilton path" if question.path else "a Hamilton cycle"
    return f"{kind} with {made}" if made else kind


def stored(question: Question) -> dict[str, Any]:
    """As a certificate holds it: vertex numbers, and no key that is at its default."""
    data = {key: value for key, value in vars(question).items() if value != _DEFAULTS[key]}
    for key in data.keys() & _EDGE_KEYS:
        data[key] = sorted(map(list, data[key]))
    if vertices := sorted(question.without):  # Before version 5 it is one, and no list.
        data["without"] = vertices if len(vertices) > 1 else vertices[0]
    if question.each:
        data["each"] = list(question.each)
    return with_own_key(data)


def with_own_key(data: dict[str, Any]) -> dict[str, Any]:
    """The same keys, but a property that has a key of its own stands under that."""
    own = {key: True for key, name in OWN_KEYS.items() if name == data.get("property")}
    return {key: value for key, value in data.items() if key != "property" or not own} | own
