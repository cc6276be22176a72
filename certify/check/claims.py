"""Check a claim about a family of questions, or a property.

The certificate's first part is about the graph itself. Unless that settles the claim, the checker
lists the family, and reads an *entry* for each member in turn. That is a new part, or the number of
an earlier one that answers this member too. So no member is taken on trust.

A property that has too many exceptions needs no other answers, and its certificate has only their
refutations. The checker holds each of those until it reaches a member that it settles. If it has
skipped a member that way, it accepts nothing but that the property fails.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from certify.check.basics import Malformed, Rejected, Tick
from certify.check.family import (
    applies,
    asks_for_paths,
    edges_left,
    families_of,
    members,
    question_for,
)
from certify.check.graph import Graph
from certify.check.properties import PROPERTIES, is_about_pairs
from certify.check.proved import Proved
from certify.check.question import Member, Question, remaining
from certify.check.reasons import about_the_rest, no_answer, sought
from certify.check.settling import Answer

MAX_CITED_VERTICES = 50_000_000  # In all the parts that can be cited.
# A part takes as much memory as so many vertices more, and so many for each that is deleted.
_VERTICES_A_PART, _VERTICES_A_DELETION = 100, 20
MAX_EXCEPTIONS = 1_000_000  # And one for each vertex and edge.
_MOST_EDGES_A_PART = 2
Entries = Callable[[], Proved | int]


def citable_parts(graph: Graph, asked: Question, version: int) -> int:
    """So many parts, from the first on, can be cited by a later entry."""
    weight = graph.order + _VERTICES_A_PART + _VERTICES_A_DELETION * len(asked.without)
    return max(MAX_CITED_VERTICES // weight, 1) if version >= 5 else 0


def check_exceptions(graph: Graph, number: int) -> None:
    if number > (most := MAX_EXCEPTIONS + graph.order + graph.size):
        raise Malformed(f"the family has more than the limit of {most:,} exceptions")


def check_claim(graph: Graph, whole: Proved, version: int, read: Entries, tick: Tick) -> Proved:
    """Add to the verdict on the graph itself whether the claim holds."""
    if settled := settled_at_once(graph, whole):
        return settled
    if not families_of(whole.question):
        return _check_uniqueness(graph, whole, read())
    return _check_members(graph, whole, citable_parts(graph, whole.question, version), read, tick)


def settled_at_once(graph: Graph, whole: Proved) -> Proved | None:
    """The claim's failure, if that takes no more than the graph and its verdict."""
    asked = whole.question
    if not applies(graph, asked):
        no_sides = "the graph is not both connected and bipartite, so it has no two sides"
        return _concluded(whole, False, about_the_rest(graph, asked, no_sides))
    if not asked.property:
        return None
    row, vertices = PROPERTIES[asked.property], remaining(graph, asked)
    if not vertices or (not row.family and not whole.cycle):
        return _concluded(whole, False, "")
    if row.must_lack and whole.cycle:
        return _concluded(whole, False, f"the graph itself has a {sought(graph, asked.plain())}")
    if is_about_pairs(row) and not whole.cycle and len(vertices) > 2:
        # A path between the ends of an edge would make a cycle. With no edge there is no path.
        tail, head = next(edges_left(graph, asked), (vertices[0], vertices[1]))
        member = ((head, tail) if graph.directed else (tail, head),)
        missing = no_answer(graph, question_for(asked, member), "")
        return _concluded(whole, False, f"so {missing}", [member])
    return None


def _check_members(graph: Graph, whole: Proved, citable: int, read: Entries, tick: Tick) -> Proved:
    """Hold an entry against each member."""
    asked = whole.question
    row = PROPERTIES[asked.property] if asked.property else None
    parts = [Answer(graph, asked.plain(), whole.cycle)][:citable]
    exceptions, reasons, yeses = list[Member](), list[str](), 0
    held: Answer | None = None  # An entry that has been read, and has not yet met its member.
    has_skipped = False
    for member in members(graph, asked):
        tick()
        question = question_for(asked, member)
        if held is None:
            held, why = _take(graph, read(), parts, citable)
        if not held.settles(question):
            if held.walk or not row:
                raise Rejected(f"expected an answer about a {sought(graph, question)}")
            has_skipped = True
            continue
        if held.walk:
            yeses += 1
        else:
            exceptions.append(member)
            check_exceptions(graph, len(exceptions))
            if row or not reasons:
                reasons.append(no_answer(graph, question, why))
        if row and len(exceptions) > row.exceptions:
            return _concluded(whole, False, "; ".join(reasons), exceptions)
        held = None
    if has_skipped:
        raise Rejected("expected an answer for each member of the family")
    holds = len(exceptions) == (row.exceptions if row else 0)
    return _concluded(
        whole, holds, _summed_up(graph, asked, yeses, len(exceptions), reasons), exceptions
    )


def _take(
    graph: Graph, entry: Proved | int, parts: list[Answer], citable: int
) -> tuple[Answer, str]:
    """The answer that an entry gives, and for a new part its reason."""
    if isinstance(entry, int):
        if entry >= len(parts):
            raise Malformed(f"there is no part {entry} that can be cited")
        return parts[entry], ""
    if entry.count:
        raise Rejected("expected an answer for a member of the family, and not a count")
    question = entry.question
    if len(question.require | question.forbid | question.add) > _MOST_EDGES_A_PART:
        raise Malformed("the part's question names more edges than any member has")
    answer = Answer(graph, question, entry.cycle)
    if len(parts) < citable:
        parts.append(answer)
    return answer, entry.reason


def _check_uniqueness(graph: Graph, whole: Proved, entry: Proved | int) -> Proved:
    """After a cycle comes another, or the count of them all."""
    plain = whole.question.plain()
    if isinstance(entry, int) or entry.question != plain:
        raise Rejected("expected a second Hamilton cycle, or the count")
    if not entry.cycle:
        total = "just one Hamilton cycle" if entry.count == 1 else "several Hamilton cycles"
        words = about_the_rest(graph, plain, f"the graph has {total}: {entry.reason}")
        return _concluded(whole, entry.count == 1, words)
    first = Answer(graph, plain, whole.cycle)
    for u, v in pairwise([*entry.cycle, entry.cycle[0]]):
        if not first.takes((u, v)):
            step = f"from {graph.labels[u]} to {graph.labels[v]}"
            return _concluded(whole, False, f"a second Hamilton cycle takes the step {step}")
    raise Rejected("the second Hamilton cycle is the same as the first")


def _summed_up(
    graph: Graph, asked: Question, yeses: int, exceptions: int, reasons: list[str]
) -> str:
    """The outcome of a whole family. `reasons` are those of its first exceptions."""
    if exceptions > 1:
        return f"for example, {reasons[0]}"
    if not yeses:
        return reasons[0] if reasons else "the family has no members"
    first, *others = families_of(asked)
    member = "pair of members" if others else first.noun
    demand = "that suits both" if others else first.words
    each = "each other" if exceptions else "each"
    walk = "path" if asks_for_paths(asked) else "cycle"
    for_all = f"for {each} {member}, there is a Hamilton {walk} {demand}"
    for_all = about_the_rest(graph, asked, for_all)
    if exceptions:
        return f"{reasons[0]}; {for_all}"
    needs_one = asked.property and PROPERTIES[asked.property].exceptions
    return f"{for_all}, where the property needs an exception" if needs_one else for_all


def _concluded(
    whole: Proved, holds: bool, words: str, exceptions: list[Member] | None = None
) -> Proved:
    reason = "; ".join(filter(None, ["" if whole.cycle else whole.reason, words]))
    return replace(whole, holds=holds, exceptions=tuple(exceptions or ()), reason=reason)
