"""Results in words."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING

from .terminal import all_digits

if TYPE_CHECKING:
    from certify import Claim, Count, Result, Verified
    from certify.check.question import Question
    from wca import Closure, Counts, Graph

_LONGEST_LIST = 200
_NAMES = {"pysat": "PySAT", "cpsat": "CP-SAT"}
_ANSWERS = {"hamiltonian": "a {}", "non-hamiltonian": "no {}", "unknown": "no answer"}


def title(graph: Graph) -> str:
    assert graph.origin
    return graph.origin.source + (f" #{graph.origin.index}" if graph.origin.index else "")


def row(name: str, text: str) -> str:
    return f"  {name:<12} {text}"


def verdict_words(verdict: str) -> str:
    return verdict.replace("hamiltonian", "Hamiltonian")


def seconds(time: float) -> str:
    return f"{time:.3f} s" if time < 1 else f"{time:.1f} s"


def count(number: int, one: str, many: str | None = None) -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def counts(left: Counts) -> str:
    return f"{count(left.p, 'cell')}, {count(left.q, 'pair')}"


def vertices(labels: Sequence[Hashable]) -> str:
    words = [
        repr(v) if " " in str(v) and isinstance(v, str) else str(v) for v in labels[:_LONGEST_LIST]
    ]
    return " ".join(words) + (
        " ... (--json and --tour have all)" if len(labels) > _LONGEST_LIST else ""
    )


def graph_row(graph: Graph) -> str:
    kind, link = ("directed", "arc") if graph.directed else ("undirected", "edge")
    sizes = f"{count(graph.order, 'vertex', 'vertices')}, {count(graph.size, link)}"
    return row("read", f"{graph.origin and graph.origin.format}, {kind}, {sizes}{_degrees(graph)}")


def _degrees(graph: Graph) -> str:
    """The range of the degrees, which the graph's owner knows at a glance."""
    import numpy as np

    if not graph.order:
        return ""
    ends = graph.edges.T[:1] if graph.directed else graph.edges.T
    degrees = np.sum([np.bincount(each, minlength=graph.order) for each in ends], axis=0)
    least, most = int(degrees.min()), int(degrees.max())
    if graph.directed:
        return (
            f", out-degree {least:,}" if least == most else f", out-degrees {least:,} to {most:,}"
        )
    return f", {least:,}-regular" if least == most else f", degrees {least:,} to {most:,}"


def closure_rows(closure: Closure, noun: str = "cycle") -> list[str]:
    if closure.initial is None or closure.final is None:
        return [row("WCA", f"skipped: {closure.reason}")]
    outcome = {
        "non-hamiltonian": "closed",
        "hamiltonian": f"found a {noun}",
        "non-isomorphic": "closed",
        "isomorphic": "found a mapping",
        "undecided": "undecided",
        "stopped": f"stopped ({str(closure.reason).replace('cycle', noun)})",
    }[closure.outcome]
    anchor = "" if closure.anchor is None else f"anchor {closure.anchor}, "
    engine = {"lp": " by LP", "arcs": " by the LP on arcs"}.get(closure.engine, "")
    how = f"at depth {closure.depth}{engine}, {anchor}"
    if closure.checked:
        how = f"at depth {closure.depth}, {count(closure.steps or 0, 'step')} replayed, {anchor}"
    if closure.needless is not None:
        outcome = "made exact after a run"
    change = f"{counts(closure.initial)} at first; {counts(closure.final)} left"
    lines = [row("WCA", f"{outcome} {how}{seconds(closure.seconds)}"), row("", change)]
    if closure.cases:
        lines.append(row("", "{} of {} tweaked digraphs closed".format(*closure.cases)))
    if closure.reason and closure.outcome != "stopped":
        lines.append(row("", closure.reason))
    if closure.needless is not None:
        lines.append(row("", f"the WCA left {count(closure.needless, 'pair')} needlessly"))
    return lines


def claim_rows(claims: Iterable[Claim], noun: str) -> list[str]:
    return [
        row(
            _NAMES.get(claim.name, claim.name),
            f"{_ANSWERS[claim.answer].format(noun)} in the {claim.input}, {seconds(claim.seconds)}"
            + (f" ({claim.note})" if claim.note else ""),
        )
        for claim in claims
    ]


def answer_words(graph: Graph, found: Result | Verified) -> str:
    """The verdict, in the terms of the question."""
    from certify.answers.questions import property_words

    question = found._question
    if number := getattr(found, "count", None):
        return _number_words(graph, question, number)
    if name := question.property():
        kind = {True: "", False: "not ", None: "not known to be "}[getattr(found, name)]
        words = property_words(name)
        return f"{_verdict(graph, question.plain(), found.verdict)}, and {kind}{words}"
    return _verdict(graph, question, found.verdict)


def _verdict(graph: Graph, question: Question, verdict: str) -> str:
    from certify.answers.questions import in_words
    from certify.check.question import stored

    if not stored(question):
        return verdict_words(verdict)
    answer = {"hamiltonian": "has a", "non-hamiltonian": "has no"}.get(verdict)
    return f"{answer or 'unknown whether it has a'} {in_words(graph, question)}"


def _number_words(graph: Graph, question: Question, number: int) -> str:
    from certify.answers.questions import in_words

    with all_digits():
        return f"{number} {in_words(graph, question, many=number != 1)}"


def count_lines(result: Count) -> list[str]:
    graph, bound = result.graph, "no count; at least " * (result.count is None)
    lines = [f"{title(graph)}: {bound}{_number_words(graph, result._question, result.at_least)}"]
    lines += [graph_row(graph), row("reason", result.reason)]
    if result.certificate:
        lines.append(row("certificate", f"{result.certificate.kind}, checked"))
    return lines


def verdict_lines(result: Result) -> list[str]:
    graph, walk = result.graph, result.cycle or result.path
    lines = [f"{title(graph)}: {answer_words(graph, result)}", graph_row(graph)]
    lines.append(row(_noun(result), vertices(walk)) if walk else row("reason", result.reason))
    if result.certificate:
        lines.append(row("certificate", f"{result.certificate.kind}, checked"))
    return lines


def engine_lines(result: Result) -> list[str]:
    provers = [claim for claim in result.provers if claim.answer != "unknown" or claim.note]
    claims = claim_rows([*result.solvers, *provers], _noun(result))
    return [*closure_rows(result.wca, _noun(result)), *claims]


def _noun(result: Result) -> str:
    return "path" if result._question.path else "cycle"
