"""Questions as users put them, in labels: from those to the checker's form, and back."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any, cast

from certify.answers.certificates import Certificate, compose, version_for
from certify.check.question import PROPERTIES, Edges, Question, stored
from certify.check.reasons import named_edges, sought
from wca.base.errors import InputError, excerpt
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

Pairs = Sequence[tuple[Hashable, Hashable]]
Vertices = Hashable | Iterable[Hashable]  # One or several, or None.
_MAY_BE_LABELS = (str, bytes, tuple, frozenset)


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
    without: Vertices = None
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
        if isinstance(self.without, Iterable) and not isinstance(self.without, _MAY_BE_LABELS):
            object.__setattr__(self, "without", list(self.without) or None)
        chosen = self.require or self.forbid or (self.start, self.end, self.without) != (None,) * 3
        for key in (asked := [key for key in PROPERTIES if getattr(self, key)]):
            if chosen or len(asked) > 1 or self.path != (key == "hypotraceable"):
                raise InputError(f"'{key}' cannot be asked with another question, or chosen edges")

    def pose(self, graph: Graph) -> Question:
        """The edges that the graph's file fixes are always required."""
        start, end = (None if v is None else graph.vertex(v) for v in (self.start, self.end))
        require = _edges(graph, self.require) | frozenset(graph.required)
        forbid = _edges(graph, self.forbid)
        without = _vertices(graph, self.without)
        if needed := without.intersection([start, end, *chain(*require)]):
            kind = "an end of the path" if needed & {start, end} else "on a required edge"
            raise InputError(
                f"vertex {excerpt(graph.labels[min(needed)])} is both deleted and {kind}"
            )
        if start is not None and start == end and graph.order - len(without) > 1:
            raise InputError("a Hamilton path cannot end where it starts; ask for a cycle")
        if both := require & forbid:
            raise InputError(f"{named_edges(graph, both)} is both required and forbidden")
        asked = {key: getattr(self, key) for key in PROPERTIES}
        if any(asked.values()):
            graph.refuse_required("the test for a property")
        return Question(self.path, start, end, require, forbid, without=without, **asked)


def _vertices(graph: Graph, given: Vertices) -> frozenset[int]:
    """A tuple is one vertex if the graph has it, as a grid has (0, 1), and otherwise several."""
    is_several = isinstance(given, tuple | frozenset) and given not in graph.labels
    if isinstance(given, list) or is_several:
        return frozenset(map(graph.vertex, cast(Iterable[Hashable], given)))
    return frozenset([] if given is None else [graph.vertex(cast(Hashable, given))])


def _edges(graph: Graph, pairs: Pairs) -> Edges:
    found = set()
    for tail, head in pairs:
        u, v = graph.vertex(tail), graph.vertex(head)
        if not graph.has_arc(u, v):
            kind = "arc" if graph.directed else "edge"
            raise InputError(f"the graph has no {kind} from {excerpt(tail)} to {excerpt(head)}")
        found.add((u, v) if graph.directed else (min(u, v), max(u, v)))
    return frozenset(found)


def offered(
    graph: Graph, question: Question, walk: list[int], *, is_part: bool = False
) -> Certificate:
    """A cycle or path as the answer to a question, not yet checked."""
    kind = "path" if question.path else "cycle"
    version = version_for(question, is_part)
    return compose(graph, kind, version=version, question=stored(question), vertices=walk)


def labelled(graph: Graph, question: Question) -> dict[str, Any]:
    """The JSON's `question`: the same with labels."""

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(named, value))
        return value if isinstance(value, bool) else json_label(graph.labels[value])

    deleted = {"without": sorted(question.without)} if question.without else {}
    return {key: named(value) for key, value in (stored(question) | deleted).items()}


def property_words(name: str) -> str:
    return name.replace("hamilton_", "Hamilton-")


def in_words(graph: Graph, question: Question, many: bool = False) -> str:
    """What is sought, such as "Hamilton path from 0 that uses 1-2"."""
    if name := question.property():
        return property_words(name)
    return sought(graph, question, many)


def properties(question: Question, holds: bool | None) -> dict[str, Any]:
    """Each property's value, as results have them: None unless it is asked and known."""
    return {name: holds if name == question.property() else None for name in PROPERTIES}


def holding(found: object) -> dict[str, Any]:
    return {name: getattr(found, name) for name in PROPERTIES}
