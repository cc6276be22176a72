"""Questions as users put them, in labels: from those to the checker's form, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from certify.answers.certificates import Certificate, compose
from certify.check.question import Edges, Question
from wca.base.errors import InputError, excerpt
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

Pairs = Sequence[tuple[Hashable, Hashable]]


@dataclass(frozen=True, kw_only=True)
class Wish:
    """A question before it meets a graph. Naming an end asks for a path."""

    path: bool = False
    start: Hashable | None = None
    end: Hashable | None = None
    require: Pairs = ()
    forbid: Pairs = ()
    hypohamiltonian: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "path", bool(self.path or (self.start, self.end) != (None, None)))
        object.__setattr__(self, "hypohamiltonian", bool(self.hypohamiltonian))
        for key in ("require", "forbid"):
            try:
                object.__setattr__(self, key, tuple((u, v) for u, v in getattr(self, key)))
            except (TypeError, ValueError):
                raise InputError(f"{key} takes a list of edges, such as [(0, 1)]") from None
        if self.hypohamiltonian and (self.path or self.require or self.forbid):
            raise InputError("hypohamiltonicity cannot be asked with a path or with chosen edges")

    def pose(self, graph: Graph) -> Question:
        """The edges that the graph's file fixes are always required."""
        start, end = (None if v is None else graph.vertex(v) for v in (self.start, self.end))
        require = _edges(graph, self.require) | frozenset(graph.required)
        forbid = _edges(graph, self.forbid)
        if start is not None and start == end and graph.order > 1:
            raise InputError("a Hamilton path cannot end where it starts; ask for a cycle")
        if both := require & forbid:
            raise InputError(f"{_edge_words(graph, both)} is both required and forbidden")
        if self.hypohamiltonian:
            graph.refuse_required("the test for hypohamiltonicity")
        return Question(self.path, start, end, require, forbid, self.hypohamiltonian)


def _edges(graph: Graph, pairs: Pairs) -> Edges:
    found = set()
    for tail, head in pairs:
        u, v = graph.vertex(tail), graph.vertex(head)
        if not graph.has_arc(u, v):
            kind = "arc" if graph.directed else "edge"
            raise InputError(f"the graph has no {kind} from {excerpt(tail)} to {excerpt(head)}")
        found.add((u, v) if graph.directed else (min(u, v), max(u, v)))
    return frozenset(found)


def stored(question: Question) -> dict[str, Any]:
    """As a certificate holds it: vertex numbers, and no key that is at its default."""
    usual = vars(Question())
    return {
        key: sorted(map(list, value)) if isinstance(value, frozenset) else value
        for key, value in vars(question).items()
        if value != usual[key]
    }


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


def in_words(graph: Graph, question: Question) -> str:
    """What is sought, such as "Hamilton path from 0 that uses 1-2"."""
    if question.hypohamiltonian:
        return "hypohamiltonian"
    words = [f"Hamilton {'path' if question.path else 'cycle'}"]
    for word, v in (("from", question.start), ("to", question.end), ("without", question.without)):
        words += [] if v is None else [f"{word} {graph.labels[v]}"]
    clauses = (("uses", question.require), ("avoids", question.forbid))
    demands = [f"{verb} {_edge_words(graph, edges)}" for verb, edges in clauses if edges]
    return " ".join(words + ["that " + " and ".join(demands)] * bool(demands))


def _edge_words(graph: Graph, edges: Iterable[tuple[int, int]]) -> str:
    joint, listed = "->" if graph.directed else "-", sorted(edges)
    words = [f"{graph.labels[u]}{joint}{graph.labels[v]}" for u, v in listed[:10]]
    return ", ".join(words) + f" and {len(listed) - 10:,} more" * (len(listed) > 10)
