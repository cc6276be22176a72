"""What a certificate proves, as a statement in Lean. Hamilton/Spec.lean defines its terms."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from certify.check.claims import settled_at_once
from certify.check.family import applies, asks_for_paths, families_of, question_for, sides_of
from certify.check.properties import (
    ADD,
    DELETE,
    EDGES,
    FORBID,
    MISSING_EDGES,
    OPPOSITE_PAIRS,
    PROPERTIES,
    REQUIRE,
    VERTICES,
    Family,
)
from certify.check.question import Question
from certify.check.settling import Answer
from certify.verifying.exhibit import Exhibit

Value = int | str | tuple["Value", ...]  # A vertex, a term of Lean, or a pair of them.
_FIELDS = {DELETE: "without", REQUIRE: "require", FORBID: "forbid", ADD: "add"}
# For the first family and for the second: the variable of an edge, and those of two vertices.
_VARIABLES = (("e", "u", "v"), ("f", "x", "y"))


class NamedList(NamedTuple):
    name: str
    item_type: str
    values: Sequence[Value]


class Statement:
    """For a certificate with no count.

    `parts` are to be joined by "and". `lists` are the long lists that they mention by name, and
    `remarks` say what they leave out.
    """

    def __init__(self, exhibit: Exhibit) -> None:
        self._exhibit, self._graph, self._asked = exhibit, exhibit.graph, exhibit.proved.question
        self.lists: list[NamedList] = []
        self.remarks: list[str] = []
        self.parts = [_answer(self._asked.plain(), is_yes=bool(exhibit.proved.cycle))]
        if self._asked.is_claim():
            self.parts += self._claim()

    def _claim(self) -> list[str]:
        asked, proved = self._asked, self._exhibit.proved
        exceptions = proved.exceptions or ()
        has_too_many = asked.property and len(exceptions) > PROPERTIES[asked.property].exceptions
        if not applies(self._graph, asked):
            self.remarks.append("The theorem does not say that the graph lacks two sides.")
            return []
        # The property has failed early: by the verdict alone, or by these few exceptions.
        if has_too_many or settled_at_once(self._graph, proved):
            return [_answer(question_for(asked, each), is_yes=False) for each in exceptions]
        if not families_of(asked):
            return self._two_cycles()
        return [*self._two_sides(), self._whole_family()]

    def _two_cycles(self) -> list[str]:
        """The certificate has two cycles, and the second has an edge that the first lacks."""
        first, second = (header["vertices"] for header in self._exhibit.headers())
        known = Answer(self._graph, self._asked.plain(), first)
        u, v = next(step for step in pairwise([*second, second[0]]) if not known.takes(step))
        edges = frozenset([(u, v) if self._graph.directed or u < v else (v, u)])
        without = self._asked.without
        questions = (
            Question(require=edges, without=without),
            Question(forbid=edges, without=without),
        )
        return [_answer(question, is_yes=True) for question in questions]

    def _two_sides(self) -> list[str]:
        """For opposite pairs: each edge has one end in `side`.

        A graph that is not connected and bipartite has no sides, and gets only its verdict.
        """
        if all(family.members != OPPOSITE_PAIRS for family in families_of(self._asked)):
            return []
        sides = sides_of(self._graph, self._asked) or {}
        self.lists.append(NamedList("side", "Nat", sorted(v for v in sides if sides[v])))
        conditions = [*self._are_left(["e.1", "e.2"]), "(e.1 ∈ side ↔ e.2 ∉ side)"]
        return [f"∀ e ∈ graph.edges, {' → '.join(conditions)}"]

    def _whole_family(self) -> str:
        families = families_of(self._asked)
        bound = [self._bind(*each) for each in zip(families, _VARIABLES, strict=False)]
        lines, items = [line for line, _ in bound], [item for _, item in bound]
        if len(families) == 2 and (conditions := _go_together(families, *items)):
            lines.append(" → ".join([*conditions, ""]).rstrip())
        has = f"graph.Has {self._question_for(families, items)}"
        if exceptions := self._exhibit.proved.exceptions:
            self.lists.append(NamedList("exceptions", _type_of(exceptions[0]), exceptions))
            has = f"({has} ↔ {written(tuple(items))} ∉ exceptions)"
        return "\n  ".join([*lines, has])

    def _bind(self, family: Family, names: tuple[str, str, str]) -> tuple[str, tuple[str, ...]]:
        """The words "for each item of this family", and the terms for that item's vertices."""
        edge, u, v = names
        item: tuple[str, ...]
        conditions = []
        if family.members == VERTICES:
            binders, item = f"∀ {v} < graph.order,", (v,)
        elif family.members == EDGES:
            binders, item = f"∀ {edge} ∈ graph.edges,", (f"{edge}.1", f"{edge}.2")
        else:
            binders, item = f"∀ {u} < graph.order, ∀ {v} < graph.order,", (u, v)
            conditions.append(f"{u} ≠ {v}" if self._graph.directed else f"{u} < {v}")
        if family.members == MISSING_EDGES:
            conditions.append(f"¬graph.Arc {u} {v}")
        if family.members == OPPOSITE_PAIRS:
            conditions.append(f"({u} ∈ side ↔ {v} ∉ side)")
        conditions += self._are_left(item)
        return " ".join([binders, *(f"{each} →" for each in conditions)]), item

    def _are_left(self, vertices: Iterable[str]) -> list[str]:
        deleted = sorted(self._asked.without)
        return [f"{v} ∉ {_list(deleted)}" for v in vertices] if deleted else []

    def _question_for(self, families: list[Family], items: list[tuple[str, ...]]) -> str:
        """As `question_for`, with variables in place of a member."""
        lists: dict[str, list[Value]] = {"without": [*sorted(self._asked.without)]}
        ends: tuple[str, ...] = ()
        for family, item in zip(families, items, strict=True):
            if family.demand in _FIELDS:
                values = item if family.demand == DELETE else [item]
                lists.setdefault(_FIELDS[family.demand], []).extend(values)
            else:
                ends = item
        first, last, *_ = *ends, None, None
        return _question(asks_for_paths(self._asked), first, last, lists)


def _go_together(families: list[Family], a: tuple[str, ...], b: tuple[str, ...]) -> list[str]:
    """The conditions under which `members` takes two items together."""
    conditions = []
    if families[0] == families[1]:
        is_before = f"{a[0]} < {b[0]}"
        if len(a) == 2:
            is_before = f"({is_before} ∨ {a[0]} = {b[0]} ∧ {a[1]} < {b[1]})"
        conditions.append(is_before)
    if any(family.demand == DELETE for family in families):
        conditions += (f"{u} ≠ {v}" for u, v in product(a, b))
    elif len(a) == len(b) and families[0] != families[1]:  # A vertex differs from any pair.
        conditions.append(f"{written(a)} ≠ {written(b)}")
    return conditions


def _answer(question: Question, *, is_yes: bool) -> str:
    if question == Question(question.path):
        has = "graph.Traceable" if question.path else "graph.Hamiltonian"
    else:
        lists = {name: sorted(getattr(question, name)) for name in _FIELDS.values()}
        has = f"graph.Has {_question(question.path, question.start, question.end, lists)}"
    return has if is_yes else f"¬{has}"


def _question(
    path: bool, first: Value | None, last: Value | None, lists: dict[str, list[Value]]
) -> str:
    fields = ["path := true"] if path else []
    fields += (
        f"{end} := some {v}" for end, v in (("first", first), ("last", last)) if v is not None
    )
    fields += (f"{name} := {_list(values)}" for name, values in lists.items() if values)
    return f"{{ {', '.join(fields)} }}"


def _list(values: Iterable[Value]) -> str:
    return f"[{', '.join(map(written, values))}]"


def written(value: Value) -> str:
    """A tuple with one member is just that member."""
    if not isinstance(value, tuple):
        return str(value)
    return written(value[0]) if len(value) == 1 else f"({', '.join(map(written, value))})"


def _type_of(value: Value) -> str:
    """The type in Lean of what `written` gives."""
    if not isinstance(value, tuple):
        return "Nat"
    return _type_of(value[0]) if len(value) == 1 else f"({' × '.join(map(_type_of, value))})"
