"""Questions as users put them, in labels: from those to the checker's form, and back."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, cast

from certify.check.family import families_of
from certify.check.properties import FAMILIES, OWN_KEYS, PROPERTIES, VERTICES, Family, can_combine
from certify.check.proved import Proved
from certify.check.question import Edges, Question, stored, with_own_key
from certify.check.reasons import named_edges, named_vertices, sought
from wca.base.errors import InputError, excerpt
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

Pairs = Sequence[tuple[Hashable, Hashable]]
Vertices = Hashable | Iterable[Hashable]  # One or several, or None.
CLAIM_KEYS = (*OWN_KEYS, "holds", "exceptions")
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
    each: str | Sequence[str] = ()
    property: str | None = None

    @classmethod
    def of(cls, **keywords: Any) -> LabelledQuestion:
        """From keywords among which a property may stand under its own key."""
        flagged = [name for key, name in OWN_KEYS.items() if keywords.pop(key, False)]
        if (given := keywords.pop("property", None)) is not None:
            flagged.append(_known(given, "property"))
        names = dict.fromkeys(flagged)
        if len(names) > 1:
            raise InputError(f"'{flagged[0]}' cannot be asked with another question")
        return cls(property=next(iter(names), None), **keywords)

    def __post_init__(self) -> None:
        for key in ("require", "forbid"):
            try:
                object.__setattr__(self, key, tuple((u, v) for u, v in getattr(self, key)))
            except (TypeError, ValueError):
                raise InputError(f"{key} takes a list of edges, such as [(0, 1)]") from None
        if isinstance(self.without, Iterable) and not isinstance(self.without, _MAY_BE_LABELS):
            object.__setattr__(self, "without", list(map(_as_label, self.without)) or None)
        names = self.each if isinstance(self.each, list | tuple) else filter(None, [self.each])
        object.__setattr__(self, "each", tuple(_known(name, "family") for name in names))
        is_about_paths = False
        if self.property is not None:
            object.__setattr__(self, "property", _known(self.property, "property"))
            is_about_paths = PROPERTIES[self.property].path
        has_ends = (self.start, self.end) != (None, None)
        object.__setattr__(self, "path", bool(self.path or has_ends or is_about_paths))
        is_chosen = self.require or self.forbid or has_ends
        if self.property and (is_chosen or self.each or self.path != is_about_paths):
            other = "a family" if self.each else "chosen ends or edges" if is_chosen else "a path"
            raise InputError(
                f"'{self.property}' cannot be asked with another question (here, {other})"
            )
        if self.each and is_chosen:
            raise InputError("a family cannot be asked with chosen ends or edges")
        if self.each and not can_combine(list(self.each)):
            raise InputError("give one or two families, of which only one may choose a path's ends")

    def changed(self) -> dict[str, Any]:
        """The keywords that are not at their defaults, as a results file records them."""
        usual = vars(LabelledQuestion())
        return with_own_key(
            {key: value for key, value in vars(self).items() if value != usual[key]}
        )

    def claim(self) -> dict[str, Any]:
        """The keywords of the family or property, which need no graph."""
        return {"each": self.each, "property": self.property}

    def plain(self) -> LabelledQuestion:
        """Without the family or property."""
        return replace(self, each=(), property=None)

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
        if self.each or self.property:
            graph.refuse_required("the test for a family or property")
        return Question(self.path, start, end, require, forbid, without, **self.claim())


def _known(given: object, noun: str) -> str:
    """The name of a family or property, which may be spelled with capitals or underscores."""
    if not isinstance(given, str):
        raise InputError(f"expected the name of a {noun}, found a {type(given).__name__}")
    name, table = given.lower().replace("_", "-"), FAMILIES if noun == "family" else PROPERTIES
    if name in table:
        return name
    if name in FAMILIES or name in PROPERTIES:
        other = "a property" if noun == "family" else "a family, for 'each'"
        raise InputError(f"'{name}' is no {noun}, but {other}")
    near = difflib.get_close_matches(name, table, 1, 0.8)
    advice = f"did you mean {near[0]}?" if near else f"use {', '.join(table)}"
    raise InputError(f"there is no {noun} {excerpt(given)}; {advice}")


def _as_label(value: Any) -> Any:
    """JSON has a list where a label is a tuple."""
    return tuple(map(_as_label, value)) if isinstance(value, list) else value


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


def labelled(graph: Graph, question: Question) -> dict[str, Any]:
    """The JSON's `question`: the same with labels."""

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return list(map(named, value))
        return value if isinstance(value, bool | str) else json_label(graph.labels[value])

    deleted = {"without": sorted(question.without)} if question.without else {}
    return {key: named(value) for key, value in (stored(question) | deleted).items()}


def in_words(graph: Graph, question: Question) -> str:
    """What is asked, such as "Hamilton path from 0" or "hypohamiltonian"."""
    if not question.is_claim():
        return sought(graph, question)
    claim = PROPERTIES[question.property].words if question.property else " + ".join(question.each)
    if question.each and question.path:
        claim += " for paths"
    return (
        f"{claim} without {named_vertices(graph, question.without)}" if question.without else claim
    )


def answer_names(asked: LabelledQuestion) -> tuple[str, str]:
    """What a summary calls the graphs with the answer yes, and those with no."""
    if asked.property:
        name = PROPERTIES[asked.property].words.removeprefix("a ")
        return name, f"not {name}"
    if asked.each:
        return "where the family holds", "where it does not"
    return ("with a path", "without") if asked.path else ("Hamiltonian", "non-Hamiltonian")


def claimed(graph: Graph, proved: Proved | None) -> dict[str, Any]:
    """The fields of a result that answer a claim. Each is None unless it is asked and known."""
    if proved is None or proved.exceptions is None:
        return dict.fromkeys(CLAIM_KEYS)

    def single_or_all(values: list[Any]) -> Any:
        return tuple(values) if len(values) > 1 else values[0]

    exceptions = [
        single_or_all([single_or_all([graph.labels[v] for v in item]) for item in member])
        for member in proved.exceptions
    ]
    asked = proved.question.property
    own = {key: proved.holds if name == asked else None for key, name in OWN_KEYS.items()}
    return {**own, "holds": proved.holds, "exceptions": exceptions}


def items_in(graph: Graph, asked: Question, exception: Any) -> list[tuple[Family, list[int]]]:
    """An exception as `claimed` names it, taken apart: each family with its item's vertices."""
    families = families_of(asked)
    items = zip(families, exception if len(families) > 1 else [exception], strict=True)
    return [
        (family, list(map(graph.vertex, [item] if family.members == VERTICES else item)))
        for family, item in items
    ]


def holding(found: Any) -> dict[str, Any]:
    """Those fields of a result, as its JSON has them."""
    values = {key: getattr(found, key) for key in CLAIM_KEYS}
    return {**values, "exceptions": found.exceptions and list(map(json_label, found.exceptions))}
