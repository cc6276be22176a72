"""From a result on the graph that is derived for a question, back to that question."""

from __future__ import annotations

from certify.answers.certificates import Certificate, header_of, restated
from certify.answers.questions import offered
from certify.answers.result import Result
from certify.check.question import Question, stored
from wca.graphs.graph import Graph


def answer_to(graph: Graph, question: Question, result: Result) -> Certificate:
    """The certificate of a result on the derived graph, as an answer to the question."""
    assert result.certificate
    if not result.cycle:
        return restated(result.certificate, graph, stored(question))
    cycle = header_of(result.certificate)["vertices"]
    return offered(graph, question, walk_in(graph, question, result.graph, cycle))


def walk_in(graph: Graph, question: Question, derived: Graph, cycle: list[int]) -> list[int]:
    """The answer that a cycle of the derived graph stands for."""
    if derived is graph:
        return cycle
    if question.path:
        # The last vertex ends the detour. The path goes on from it, away from the one before.
        at = cycle.index(derived.order - 1)
        cycle = cycle[at + 1 :] + cycle[:at]
        if (
            cycle[0] == derived.order - 2
            and derived.order > graph.order + len(question.require) + 1
        ):
            cycle.reverse()
    if question.without is None:
        return [v for v in cycle if v < graph.order]
    return [v + 1 if v >= question.without else v for v in cycle if v < graph.order - 1]
