"""What is asked about a graph, and the graph whose Hamilton cycles are its answers."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import chain, combinations, pairwise, permutations
from typing import Any, cast

from certify.check.basics import Malformed, each_edge, is_numbers
from wca.graphs.graph import Graph

Edges = frozenset[tuple[int, int]]
# Each property, with the version that brought it.
PROPERTIES = {"hypohamiltonian": 2, "hypotraceable": 3, "hamilton_connected": 3}


@dataclass(frozen=True, eq=False)
class Extra:
    """The label of a vertex that the graph itself does not have. It equals no other."""

    name: str

    def __repr__(self) -> str:
        return f"<{self.name}>"


@dataclass(frozen=True)
class Question:
    """By default: is there a Hamilton cycle? The vertices in `without` are deleted first."""

    path: bool = False
    start: int | None = None
    end: int | None = None
    require: Edges = frozenset()
    forbid: Edges = frozenset()
    hypohamiltonian: bool = False
    without: frozenset[int] = frozenset()
    hypotraceable: bool = False
    hamilton_connected: bool = False

    def property(self) -> str | None:
        return next((name for name in PROPERTIES if getattr(self, name)), None)

    def plain(self) -> Question:
        """Without the property: what the verdict is about."""
        return Question(self.path, without=self.without) if self.property() else self

    def is_ruled_out(self, graph: Graph, verdict: bool) -> bool:
        """Whether the verdict alone shows that the property does not hold."""
        if self.hamilton_connected:  # The path between the ends of an edge makes a cycle.
            return graph.order == 0 or (graph.order > 2 and not verdict)
        return graph.order == 0 or verdict

    def family(self, graph: Graph) -> Iterator[Question]:
        """Otherwise it holds exactly if the answer to each of these is yes."""
        if self.hamilton_connected:
            pairs = (permutations if graph.directed else combinations)(range(graph.order), 2)
            return (Question(True, u, v) for u, v in pairs)
        return (Question(self.path, without=frozenset([v])) for v in range(graph.order))

    def has_member(self, other: Question) -> bool:
        """Whether that is a question of the family, up to the order of its ends."""
        if self.hamilton_connected:
            ends = {other.start, other.end} - {None}
            return len(ends) == 2 and other == Question(True, other.start, other.end)
        return len(other.without) == 1 and other == Question(self.path, without=other.without)


_DEFAULTS = vars(Question())


def read_question(graph: Graph, data: Any, version: int) -> Question:
    if type(data) is not dict or not set(data) <= {field.name for field in fields(Question)}:
        raise Malformed("the question has unknown keys")
    for key, value in data.items():
        if key == "path" or key in PROPERTIES:
            sound = value is True and version >= PROPERTIES.get(key, 2)
        elif key in ("require", "forbid"):
            sound = type(value) is list and all(is_numbers(pair, 2) for pair in value)
        elif key == "without" and version >= 5 and is_numbers(value):
            sound = all(0 <= v < graph.order for v in value)
        else:
            sound = type(value) is int and 0 <= value < graph.order
        beside = data.keys() - {key}
        fits = {
            **dict.fromkeys(("hypohamiltonian", "hamilton_connected"), not beside),
            "hypotraceable": beside == {"path"},
            "without": version >= 5 or beside <= {"path"},
            **dict.fromkeys(("start", "end"), "path" in beside),
        }
        if not (sound and fits.get(key, True)):
            raise Malformed(f"the question's {key!r} is not valid")
    require, forbid = (frozenset(map(tuple, data.get(key, ()))) for key in ("require", "forbid"))
    named = require | forbid
    if require & forbid or (named and named.difference(each_edge(graph))):
        raise Malformed("the question must name edges of the graph, each for one purpose")
    listed = data.get("without", [])
    without = frozenset(listed if type(listed) is list else [listed])
    if without.intersection([data.get("start"), data.get("end"), *chain(*require)]):
        raise Malformed("the question demands a vertex that it also deletes")
    return replace(Question(**data), require=require, forbid=forbid, without=without)


def remaining(graph: Graph, question: Question) -> Sequence[int]:
    """The vertices that the question does not delete."""
    vertices = range(graph.order)
    return [v for v in vertices if v not in question.without] if question.without else vertices


def derive(graph: Graph, question: Question) -> Graph:
    """A graph that has a Hamilton cycle exactly if the answer is yes. New vertices come last."""
    if question.plain() == Question():
        return graph
    names, gone, without = graph.labels, question.require | question.forbid, question.without
    labels: list[Hashable] = list(names)
    kept = (edge for edge in each_edge(graph) if edge not in gone and without.isdisjoint(edge))
    ends = array("i", chain.from_iterable(kept))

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
    return Graph(labels, cast(Any, ends), graph.directed)


def subject(question: Question) -> str:
    """What a question is about, in a few words."""
    if name := question.property():
        return f"whether the graph is {name.replace('_', '-')}"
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
    for key in data.keys() & {"require", "forbid"}:
        data[key] = sorted(map(list, data[key]))
    if vertices := sorted(question.without):  # Before version 5 it is one, and no list.
        data["without"] = vertices if len(vertices) > 1 else vertices[0]
    return data
