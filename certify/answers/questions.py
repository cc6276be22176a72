"""Questions as users put them, in labels: from those to the checker's form, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from certify.answers.certificates import Certificate, compose
from certify.check.question import PROPERTIES, Edges, Question, stored
from wca.base.errors import InputError, excerpt
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

Pairs = Sequence[tuple[Hashable, Hashable]]
_MOST_NAMED = 10  # Edges in the words of a question.


@dataclass(frozen=True, kw_only=True)
class LabelledQuestion:
    """A question in the user's labels. `pose` makes of it the checker's `Question`, in numbers.

    Naming an end asks for a path.
    """

    path: bool = False
    start: Hashable | None = None
    end: Hashable | None = None
    require: Pairs = ()
    forbid: Pairs = ()
    hypohamiltonian: bool = False
    hypotraceable: bool = False
    hamilton_connected: bool = False

    def __post_init__(self) -> None:
        path = self.path or self.hypotraceable or (self.start, self.end) != (None, None)
        object.__setattr__(self, "path", bool(path))
        for key in PROPERTIES:
            object.__setattr__(self, key, bool(getattr(self, key)))
        for key in ("require", "forbid"):
            try:
                object.__setattr__(self, key, tuple((u, v) for u, v in getattr(self, key)))
            except (TypeError, ValueError):
                raise InputError(f"{key} takes a list of edges, such as [(0, 1)]") from None
        chosen = self.require or self.forbid or (self.start, self.end) != (None, None)
        for key in (asked := [key for key in PROPERTIES if getattr(self, key)]):
            if chosen or len(asked) > 1 or self.path != (key == "hypotraceable"):
                raise InputError(f"'{key}' cannot be asked with another question, or chosen edges")

    def pose(self, graph: Graph) -> Question:
        """The edges that the graph's file fixes are always required."""
        start, end = (None if v is None else graph.vertex(v) for v in (self.start, self.end))
        require = _edges(graph, self.require) | frozenset(graph.required)
        forbid = _edges(graph, self.forbid)
        if start is not None and start == end and graph.order > 1:
            raise InputError("a Hamilton path cannot end where it starts; ask for a cycle")
        if both := require & forbid:
            raise InputError(f"{_edge_words(graph, both)} is both required and forbidden")
        asked = {key: getattr(self, key) for key in PROPERTIES}
        if any(asked.values()):
            graph.refuse_required("the test for a property")
        return Question(self.path, start, end, require, forbid, **asked)


def _edges(graph: Graph, pairs: Pairs) -> Edges:
    found = set()
    for tail, head in pairs:
        u, v = graph.vertex(tail), graph.vertex(head)
        if not graph.has_arc(u, v):
            kind = "arc" if graph.directed else "edge"
            raise InputError(f"the graph has no {kind} from {excerpt(tail)} to {excerpt(head)}")
        found.add((u, v) if graph.directed else (min(u, v), max(u, v)))
    return frozenset(found)


def offered(graph: Graph, question: Question, walk: list[int]) -> Certificate:
    """A cycle or path as the answer to a question, not yet checked."""
    kind = "path" if question.path else "cycle"
    return compose(graph, kind, question=stored(question), vertices=walk)


def labelled(graph: Graph, question: Question) -> dict[str, Any]:
    """The JSON's `question`: the same with labels."""

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(named, value))
        return value if isinstance(value, bool) else json_label(graph.labels[value])

    return {key: named(value) for key, value in stored(question).items()}


def property_words(name: str) -> str:
    return name.replace("hamilton_", "Hamilton-")


def in_words(graph: Graph, question: Question, many: bool = False) -> str:
    """What is sought, such as "Hamilton path from 0 that uses 1-2"."""
    if name := question.property():
        return property_words(name)
    words = [f"Hamilton {'path' if question.path else 'cycle'}{'s' if many else ''}"]
    for word, v in (("from", question.start), ("to", question.end), ("without", question.without)):
        words += [] if v is None else [f"{word} {graph.labels[v]}"]
    clauses = (("use", question.require), ("avoid", question.forbid))
    demands = [
        f"{verb}{'' if many else 's'} {_edge_words(graph, edges)}"
        for verb, edges in clauses
        if edges
    ]
    if demands:
        words.append("that " + " and ".join(demands))
    return " ".join(words)


def _edge_words(graph: Graph, edges: Iterable[tuple[int, int]]) -> str:
    joint, listed = "->" if graph.directed else "-", sorted(edges)
    words = [f"{graph.labels[u]}{joint}{graph.labels[v]}" for u, v in listed[:_MOST_NAMED]]
    more = len(listed) - len(words)
    return ", ".join(words) + (f" and {more:,} more" if more else "")


def properties(question: Question, holds: bool | None) -> dict[str, Any]:
    """Each property's value, as results have them: None unless it is asked and known."""
    return {name: holds if name == question.property() else None for name in PROPERTIES}


def holding(found: object) -> dict[str, Any]:
    return {name: getattr(found, name) for name in PROPERTIES}
