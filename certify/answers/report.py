"""An answer in the terms of its question."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

from certify.answers.questions import items_in
from certify.check.properties import (
    PROPERTIES,
)
from certify.check.question import Question
from certify.check.statement import answer_words, member_words
from wca.base.words import row
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

_MOST_EXCEPTIONS = 200  # In a report.
Exceptions = Sequence[Any] | None


def headline(
    graph: Graph, question: Question, verdict: str, holds: bool | None, exceptions: Exceptions
) -> str:
    is_yes = {"hamiltonian": True, "non-hamiltonian": False}.get(verdict)
    return answer_words(graph, question, is_yes, holds, len(exceptions or ()))


def exception_rows(graph: Graph, question: Question, exceptions: Exceptions) -> list[str]:
    """The row that lists them, if there are any."""
    if not exceptions:
        return []
    words = [
        member_words(graph, question, [item for _, item in items_in(graph, question, each)])
        for each in exceptions[:_MOST_EXCEPTIONS]
    ]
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
