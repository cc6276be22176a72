"""An answer in the terms of its question."""

from __future__ import annotations

from collections.abc import Mapping

from certify.answers.questions import in_words, property_words
from certify.check.question import Question, stored
from wca.base.words import all_digits, verdict_words
from wca.graphs.graph import Graph


def answer_words(
    graph: Graph, question: Question, verdict: str, properties: Mapping[str, bool | None]
) -> str:
    if name := question.property():
        kind = {True: "", False: "not ", None: "not known to be "}[properties[name]]
        return f"{_verdict(graph, question.plain(), verdict)}, and {kind}{property_words(name)}"
    return _verdict(graph, question, verdict)


def _verdict(graph: Graph, question: Question, verdict: str) -> str:
    if not stored(question):
        return verdict_words(verdict)
    answer = {"hamiltonian": "has a", "non-hamiltonian": "has no"}.get(verdict)
    return f"{answer or 'unknown whether it has a'} {in_words(graph, question)}"


def number_words(graph: Graph, question: Question, number: int) -> str:
    with all_digits():
        return f"{number} {in_words(graph, question, many=number != 1)}"
