"""From a result on the graph that is derived for a question, back to that question."""

from __future__ import annotations

from certify.answers.certificates import Certificate, header_of, offered, restated
from certify.answers.result import Result
from certify.check.question import Question, remaining
from wca.graphs.graph import Graph


def answer_to(
    graph: Graph, question: Question, result: Result, *, is_part: bool = False
) -> Certificate:
    """The certificate of a result on the derived graph, as an answer to the question."""
    assert result.certificate
    if not result.cycle:
        return restated(result.certificate, graph, question, is_part=is_part)
    cycle = header_of(result.certificate)["vertices"]
    return offered(graph, question, walk_in(graph, question, result.graph, cycle), is_part=is_part)


def walk_in(graph: Graph, question: Question, derived: Graph, cycle: list[int]) -> list[int]:
    """The answer that a cycle of the derived graph stands for."""
    if derived is graph:
        return cycle
    own = remaining(graph, question)
    if question.path:
        # The last vertex ends the detour. The path goes on from it, away from the one before.
        at = cycle.index(derived.order - 1)
        cycle = cycle[at + 1 :] + cycle[:at]
        has_long_detour = derived.order > len(own) + len(question.require) + 1
        if has_long_detour and cycle[0] == derived.order - 2:
            cycle.reverse()
    return [own[v] for v in cycle if v < len(own)]
