"""An answer in the terms of its question."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from certify.answers.questions import items_in
from certify.check.family import applies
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
from certify.check.question import Question, stored
from certify.check.reasons import sought
from wca.base.words import all_digits, count, row, verdict_words
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

_MOST_EXCEPTIONS = 200  # In a report.
_DEMANDS = {DELETE: "deleting", REQUIRE: "using", FORBID: "avoiding", ADD: "adding", ENDS: "from"}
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
    text = ", ".join(words)
    if options := full_list(question, exceptions):
        text += f" (there may be more; {options} lists all)"
    return [row("exceptions" if len(words) > 1 else "exception", text)]


def full_list(question: Question, exceptions: Sequence[Any]) -> str | None:
    """If a property has stopped at one exception too many, the options that would list them all."""
    asked = PROPERTIES[question.property] if question.property else None
    if not asked or len(exceptions) <= asked.exceptions:
        return None
    return f"--each {asked.family}{' --path' if asked.members_path else ''}"


def _exception(graph: Graph, question: Question, exception: Any) -> str:
    words, items = [], items_in(graph, question, exception)
    for family, item in items:
        is_edge = family.members in (EDGES, MISSING_EDGES)
        joint = ("->" if graph.directed else "-") if is_edge else " to "
        name = joint.join(str(graph.labels[v]) for v in item)
        words.append(f"{_DEMANDS[family.demand]} {name}" if len(items) > 1 else name)
    return " and ".join(words)


def number_words(graph: Graph, question: Question, number: int) -> str:
    with all_digits():
        return f"{number} {sought(graph, question, many=number != 1)}"


def describe(graph: Graph) -> dict[str, Any]:
    """The JSON keys that say what was read."""
    origin = graph.origin
    return {
        "source": origin and origin.source,
        "index": origin and origin.index,
        "format": origin and origin.format,
        "graph6": graph._graph6,
        "vertices": graph.order,
        "edges": graph.size,
        "directed": graph.directed,
        "notes": list(graph.notes),
    }


def json_labels(labels: list[Hashable] | None) -> list[object] | None:
    return None if labels is None else [json_label(label) for label in labels]
