"""What a certificate has proved, in words."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from certify.check.basics import counted
from certify.check.graph import Graph
from certify.check.properties import (
    ADD,
    DELETE,
    EDGES,
    ENDS,
    FORBID,
    MISSING_EDGES,
    PROPERTIES,
    REQUIRE,
)
from certify.check.proved import Proved
from certify.check.question import Question, stored
from certify.check.reasons import sought

_DEMANDS = {DELETE: "deleting", REQUIRE: "using", FORBID: "avoiding", ADD: "adding", ENDS: "from"}


def statement(graph: Graph, proved: Proved) -> str:
    """Such as "non-Hamiltonian", or "30 Hamilton cycles". It counts the exceptions of a family."""
    if proved.count:
        return number_words(graph, proved.question, proved.count)
    exceptions = len(proved.exceptions or ())
    return answer_words(graph, proved.question, bool(proved.cycle), proved.holds, exceptions)


def answer_words(
    graph: Graph, question: Question, is_yes: bool | None, holds: bool | None, exceptions: int
) -> str:
    """The verdict on the graph itself, and whether a claim holds. None is for "not known"."""
    words = _verdict(graph, question.plain(), is_yes)
    if question.property:
        kind = {True: "", False: "not ", None: "not known to be "}[holds]
        verb = "is " if stored(question.plain()) else ""
        return f"{words}, and {verb}{kind}{PROPERTIES[question.property].words}"
    if not question.each:
        return words
    from certify.check.family import applies

    if exceptions:
        outcome = f"fails, with {counted(exceptions, 'exception')}"
    elif applies(graph, question):
        outcome = "holds" if holds else "is not settled"
    else:
        outcome = "does not apply"
    return f"{words}, and {' + '.join(question.each)} {outcome}"


def _verdict(graph: Graph, question: Question, is_yes: bool | None) -> str:
    if not stored(question):
        return {True: "Hamiltonian", False: "non-Hamiltonian", None: "unknown"}[is_yes]
    answer = {True: "has a", False: "has no", None: "unknown whether it has a"}[is_yes]
    return f"{answer} {sought(graph, question)}"


def member_words(graph: Graph, question: Question, member: Sequence[Sequence[int]]) -> str:
    """A member of the question's family, such as "3-4" or "deleting 0 and using 3-4"."""
    from certify.check.family import families_of

    words = []
    for family, item in zip(families_of(question), member, strict=True):
        is_edge = family.members in (EDGES, MISSING_EDGES)
        joint = ("->" if graph.directed else "-") if is_edge else " to "
        name = joint.join(str(graph.labels[v]) for v in item)
        words.append(f"{_DEMANDS[family.demand]} {name}" if len(member) > 1 else name)
    return " and ".join(words)


def number_words(graph: Graph, question: Question, number: int) -> str:
    # As an `int`, a very long number would not be printed.
    return f"{Decimal(number)} {sought(graph, question, many=number != 1)}"
