"""An answer in the terms of its question."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from certify.answers.questions import items_in
from certify.check.family import applies
from certify.check.properties import EDGES, MISSING_EDGES, PROPERTIES
from certify.check.question import Question, stored
from certify.check.reasons import sought
from wca.base.words import all_digits, count, row, verdict_words
from wca.graphs.graph import Graph

_MOST_EXCEPTIONS = 200  # In a report.
Exceptions = Sequence[Any] | None


def answer_words(
    graph: Graph, question: Question, verdict: str, holds: bool | None, exceptions: Exceptions
) -> str:
    words = _verdict(graph, question.plain(), verdict)
    if question.property:
        kind = {True: "", False: "not ", None: "not known to be "}[holds]
        verb = "is " if stored(question.plain()) else ""
        return f"{words}, and {verb}{kind}{PROPERTIES[question.property].words}"
    if not question.each:
        return words
    if exceptions:
        outcome = f"fails, with {count(len(exceptions), 'exception')}"
    elif applies(graph, question):
        outcome = "holds" if holds else "is not settled"
    else:
        outcome = "does not apply"
    return f"{words}, and {' + '.join(question.each)} {outcome}"


def _verdict(graph: Graph, question: Question, verdict: str) -> str:
    if not stored(question):
        return verdict_words(verdict)
    answer = {"hamiltonian": "has a", "non-hamiltonian": "has no"}.get(verdict)
    return f"{answer or 'unknown whether it has a'} {sought(graph, question)}"


def exception_rows(graph: Graph, question: Question, exceptions: Exceptions) -> list[str]:
    """The row that lists them, if there are any."""
    if not exceptions:
        return []
    words = [_exception(graph, question, each) for each in exceptions[:_MOST_EXCEPTIONS]]
    if len(exceptions) > len(words):
        words.append("... (--json has all)")
    return [row("exceptions" if len(words) > 1 else "exception", ", ".join(words))]


def _exception(graph: Graph, question: Question, exception: Any) -> str:
    words = []
    for family, item in items_in(graph, question, exception):
        is_edge = family.members in (EDGES, MISSING_EDGES)
        joint = ("->" if graph.directed else "-") if is_edge else " to "
        words.append(joint.join(str(graph.labels[v]) for v in item))
    return " + ".join(words)


def number_words(graph: Graph, question: Question, number: int) -> str:
    with all_digits():
        return f"{number} {sought(graph, question, many=number != 1)}"
