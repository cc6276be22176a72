"""What `decide` returns, and what it raises."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from certify.answers.certificates import Certificate, sets_of
from certify.answers.findings import Verdict
from certify.answers.questions import holding, in_words, items_in, labelled
from certify.answers.report import describe, exception_rows, full_list, headline, json_labels
from certify.check.properties import EDGES, OWN_KEYS, VERTICES
from certify.check.question import Question, remaining
from wca.base.display import Reported
from wca.base.words import row, seconds, short, vertices
from wca.closure.result import Closure, Outcome
from wca.graphs.graph import Graph
from wca.graphs.report import file_name, opening
from wca.pictures.scene import Marks, Scene

CRASHED = "engines crashed"  # How the reason starts if that, and not time, left a graph unknown.
TURNED_OFF = "turned off"  # Why the WCA was skipped, if the user asked for that.
_NAMES = {"pysat": "PySAT", "cpsat": "CP-SAT"}
_PICTURED_ORDER, _PICTURED_SIZE = 100, 500  # The largest graph that a notebook shows unasked.


@dataclass(frozen=True, kw_only=True)
class Claim:
    """What one engine said about its input, which is "graph" or "cover".

    Examples:
        >>> import certify, networkx as nx
        >>> result = certify.decide(nx.petersen_graph(), solver="pysat")
        >>> [claim.input for claim in result.solvers]
        ['graph']
    """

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

    def _row(self, noun: str, *, timed: bool = False) -> str:
        found = {"hamiltonian": f"a {noun}", "non-hamiltonian": f"no {noun}"}
        text = f"{found.get(self.answer, 'no answer')} in the {self.input}"
        if timed:
            text += f", {seconds(self.seconds)}"
        return row(_NAMES.get(self.name, self.name), f"{text} ({self.note})" if self.note else text)


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(Reported):
    """The verdict on a graph, and how it was reached. `reason` gives it in words.

    The verdict is `unknown` unless there is a certificate, which has passed the checker. It
    answers the question that was asked: for a path, `hamiltonian` means that there is one.
    `obstruction` is the set of vertices in a certificate of that kind.

    If a family or property was asked, `holds` answers that, and the verdict is about the graph
    itself. `exceptions` has the members with the answer no: vertices, or pairs of them; and for
    two families, pairs of those. For a property it has only as many as prove the answer.

    Examples:
        >>> import certify, networkx as nx
        >>> result = certify.decide(nx.cycle_graph(4))
        >>> result.verdict.value, sorted(result.cycle)
        ('hamiltonian', [0, 1, 2, 3])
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
    holds: bool | None = None
    exceptions: list[Any] | None = None
    _question: Question = field(default=Question(), repr=False)
    _wca_first: bool = field(default=False, repr=False)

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
            "wca_first": self._wca_first,
            "wca": self.wca.to_json(),
            "solvers": [claim.to_json() for claim in self.solvers],
            "provers": [claim.to_json() for claim in self.provers],
            "disagreement": self.disagreement,
            "seconds": round(self.seconds, 6),
        }

    def plot(self, ax: Any = None, pos: Mapping[Hashable, Any] | str | None = None) -> Any:
        """Draw the graph with its cycle, the reason that it has none, or a family's exceptions.

        `pos` maps each vertex to (x, y), as in networkx, or names a layout as `--layout` does.
        It draws on `ax`, or else on a new figure, and returns the matplotlib axes.
        """
        from wca.pictures.canvas import draw_on
        from wca.pictures.drawing import arrange

        return draw_on(ax, arrange(self._scene(), "auto" if pos is None else pos))

    def _picture(self) -> str:
        from wca.pictures.drawing import arrange
        from wca.pictures.markup import html_image

        if self.graph.order > _PICTURED_ORDER or self.graph.size > _PICTURED_SIZE:
            return ""
        return html_image(arrange(self._scene(), "auto"))

    def _scene(self) -> Scene:
        graph, question = self.graph, self._question
        scene = Scene(
            graph=graph,
            headline=f"{file_name(graph)}: {short(self._answer(), 150)}",
            reason=self.reason,
            deleted=question.without,
        )
        if self.exceptions:  # They are the answer, and a cycle or obstruction would hide them.
            return replace(scene, exceptions=self._marks())
        own = remaining(graph, question)  # The proof's sets are those of the derived graph.
        sets = sets_of(self.certificate) if self.certificate else []
        return replace(
            scene,
            walk=list(map(graph.vertex, self.cycle or self.path or ())),
            is_closed=bool(self.cycle),
            removed=None if self.obstruction is None else list(map(graph.vertex, self.obstruction)),
            forbidden=question.forbid,
            sets=[[own[v] for v in members if v < len(own)] for members in sets],
        )

    def _marks(self) -> Marks:
        exceptions = self.exceptions or []
        if full_list(self._question, exceptions):
            marks = Marks("some exceptions, and there may be more")
        elif len(self._question.each) > 1:
            marks = Marks("the members of the exceptions")
        else:
            marks = Marks()
        for exception in exceptions:
            for family, item in items_in(self.graph, self._question, exception):
                if family.members == VERTICES:
                    marks.vertices.add(item[0])
                elif family.members == EDGES:
                    marks.edges.add((item[0], item[1]))
                else:
                    marks.pairs.add((item[0], item[1]))
        return marks

    def _answer(self) -> str:
        return headline(self.graph, self._question, self.verdict, self.holds, self.exceptions)

    def _noun(self) -> str:
        return "path" if self._question.path else "cycle"

    def _summary(self) -> str:
        return self._verdict_lines()[0]

    def _report(self) -> list[str]:
        if self._wca_first:
            return self._lines_in_order_of_events()
        return [*self._verdict_lines(), *self._engine_lines()]

    def _lines_in_order_of_events(self) -> list[str]:
        noun = self._noun()
        lines = opening(self.graph, "the WCA first, then a solver")
        lines += self.wca._rows(noun, in_order=True)
        if self.wca.outcome is Outcome.HAMILTONIAN:
            lines.append(row("", f"it ended at that {noun}, perhaps before its fixed point"))
        lines += [claim._row(noun, timed=True) for claim in (*self.solvers, *self._heard_from())]
        if self._question.is_claim():
            claim = in_words(self.graph, self._question)
            lines.append(row("the rest", f"the other engines ask the question '{claim}'"))
        return [*lines, *self._proof_lines(), row("verdict", self._answer())]

    def _verdict_lines(self) -> list[str]:
        return opening(self.graph, self._answer(), *self._proof_lines())

    def _proof_lines(self) -> list[str]:
        walk = self.cycle or self.path
        lines = exception_rows(self.graph, self._question, self.exceptions)
        if not walk or self._question.is_claim():
            lines.append(row("reason", self.reason))
        if walk:
            lines.append(row(self._noun(), vertices(walk)))
        if self.certificate:
            lines.append(row("certificate", f"{self.certificate.kind}, checked"))
        return lines

    def _heard_from(self) -> list[Claim]:
        """The provers that answered, or crashed."""
        return [claim for claim in self.provers if claim.answer != "unknown" or claim.note]

    def _engine_lines(self) -> list[str]:
        """What follows a verdict: who found it, and then the other opinions."""
        provers, noun = self._heard_from(), self._noun()
        finders = [claim for claim in provers if claim.answer == self.verdict and not claim.note]
        lines = [row("found by", ", ".join(claim.name for claim in finders))] if finders else []
        if self.wca.reason != TURNED_OFF:
            lines.append(self.wca._brief_row(noun))
        others = [claim for claim in provers if claim not in finders]
        return [*lines, *(claim._row(noun) for claim in (*self.solvers, *others))]


class Disagreement(RuntimeError):
    """Two engines contradict each other, so one has a fault. `result` shows what each said."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return str(self.result.disagreement)


def answer_in(record: Mapping[str, Any]) -> bool | None:
    """A JSON record's answer to the question that was asked."""
    for key in record.get("question", {}).keys() & {"each", "property", *OWN_KEYS}:
        holds: bool | None = record[key if key in OWN_KEYS else "holds"]
        return holds
    return {"hamiltonian": True, "non-hamiltonian": False}.get(record["verdict"])
