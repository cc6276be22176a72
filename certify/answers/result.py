"""What `decide` returns, and what it raises."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

from certify.answers.certificates import Certificate
from certify.answers.findings import Verdict
from certify.answers.questions import holding, labelled
from certify.check.question import PROPERTIES, Question
from wca.base.truth import NotAnAnswer
from wca.closure.close import Closure
from wca.graphs.convert import json_label
from wca.graphs.graph import Graph

CRASHED = "engines crashed"  # How the reason starts if that, and not time, left a graph unknown.


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What one engine said about its input, which is "graph" or "cover"."""

    name: str
    input: str
    answer: Verdict
    seconds: float
    note: str | None = None

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "input": self.input,
            "answer": self.answer.value,
            "seconds": round(self.seconds, 6),
            "note": self.note,
        }


@dataclass(frozen=True, kw_only=True)
class Result(NotAnAnswer):
    """The verdict on a graph, and how it was reached. `reason` gives it in words.

    The verdict is `unknown` unless there is a certificate, which has passed the checker. It
    answers the question that was asked: for a path, `hamiltonian` means that there is one.
    `obstruction` is the set of vertices in a certificate of that kind.
    """

    _test_instead = "compare its .verdict with 'hamiltonian', or call certify.is_hamiltonian"

    graph: Graph
    verdict: Verdict
    cycle: list[Hashable] | None
    certificate: Certificate | None
    reason: str
    wca: Closure
    solvers: tuple[Claim, ...]
    provers: tuple[Claim, ...]
    seconds: float
    disagreement: str | None = None
    path: list[Hashable] | None = None
    hypohamiltonian: bool | None = None
    hypotraceable: bool | None = None
    hamilton_connected: bool | None = None
    obstruction: list[Hashable] | None = None
    _question: Question = field(default=Question(), repr=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `--json` prints."""
        return {
            **describe(self.graph),
            "verdict": self.verdict.value,
            "cycle": json_labels(self.cycle),
            "path": json_labels(self.path),
            **holding(self),
            "question": labelled(self.graph, self._question),
            "obstruction": json_labels(self.obstruction),
            "certificate": self.certificate and {"kind": self.certificate.kind, "checked": True},
            "reason": self.reason,
            "wca": self.wca.to_json(),
            "solvers": [claim.to_json() for claim in self.solvers],
            "provers": [claim.to_json() for claim in self.provers],
            "disagreement": self.disagreement,
            "seconds": round(self.seconds, 6),
        }


class Disagreement(RuntimeError):
    """Two engines contradict each other, so one has a fault. `result` shows what each said."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return str(self.result.disagreement)


class Undecided(RuntimeError):
    """A yes or no was needed, and there is none."""


def answer_in(record: Mapping[str, Any]) -> bool | None:
    """A JSON record's answer to the question that was asked."""
    for name in PROPERTIES.keys() & record.get("question", {}).keys():
        holds: bool | None = record[name]
        return holds
    return {"hamiltonian": True, "non-hamiltonian": False}.get(record["verdict"])


def describe(graph: Graph) -> dict[str, Any]:
    """The JSON keys that say what was read."""
    origin = graph.origin
    return {
        "source": origin and origin.source,
        "index": origin and origin.index,
        "format": origin and origin.format,
        "vertices": graph.order,
        "edges": graph.size,
        "directed": graph.directed,
        "notes": list(graph.notes),
    }


def json_labels(labels: list[Hashable] | None) -> list[object] | None:
    return None if labels is None else [json_label(label) for label in labels]
