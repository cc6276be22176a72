"""The public face of the checker."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import IO, Any, cast

from certify.answers.certificates import Certificate, offered, unpacked
from certify.answers.findings import Verdict
from certify.answers.questions import LabelledQuestion, Pairs, Vertices, claimed
from certify.answers.report import exception_rows
from certify.answers.undecided import Undecided, undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.machine import DEFAULT_MEMORY, Machine
from certify.check.proved import Proved
from certify.check.question import Question
from certify.check.statement import statement
from certify.runtime.checking import FastMachine, memory_limit
from certify.verifying.exhibit import Exhibit
from certify.verifying.outputs import Outputs
from wca.base.context import Context, by_the_deadline, current, pulse
from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.files import PathLike
from wca.base.keywords import with_keyword_advice
from wca.base.words import row
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.formats.common.source import located, open_binary, source_name, text_lines
from wca.graphs.formats.tour import is_certificate, read_cycle
from wca.graphs.graph import Graph
from wca.graphs.report import opening

Evidence = Certificate | PathLike | Iterable[Hashable]
_NO_OUTPUTS = Outputs()


@dataclass(frozen=True, kw_only=True, repr=False)
class Verified(Reported):
    """What a certificate proves about a graph. `reason` gives the argument in words.

    `count` is the number of cycles, or paths, if the certificate proves it. `holds` and
    `exceptions` are as in `Result`.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.verify(nx.path_graph(3), [0, 1, 2], path=True).verdict.value
        'hamiltonian'
    """

    _test_instead = "compare its .verdict with 'hamiltonian'"

    verdict: Verdict
    kind: str
    cycle: list[Hashable] | None
    reason: str
    path: list[Hashable] | None = None
    hypohamiltonian: bool | None = None
    hypotraceable: bool | None = None
    hamilton_connected: bool | None = None
    count: int | None = None
    holds: bool | None = None
    exceptions: list[Any] | None = None
    _question: Question = field(default=Question(), repr=False)
    _graph: Graph | None = field(default=None, compare=False)
    _proved: Proved | None = field(default=None, compare=False)

    def _exhibit(self, path: str) -> Exhibit:
        """Together with the file that proves it."""
        assert self._graph and self._proved
        return Exhibit(self._graph, self._proved, path, path)

    def _report(self) -> list[str]:
        graph, proved = self._graph, self._proved
        answer = statement(graph, proved) if graph and proved else self.verdict
        exceptions = exception_rows(graph, self._question, self.exceptions) if graph else []
        grounds = *exceptions, row("reason", self.reason), row("certificate", self.kind)
        return opening(graph, f"VERIFIED {answer}", *grounds)


@with_keyword_advice
def verify(
    graph: GraphLike,
    certificate: Evidence,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    without: Vertices = None,
    each: str | Sequence[str] = (),
    property: str | None = None,
    hypohamiltonian: bool = False,
    hypotraceable: bool = False,
    hamilton_connected: bool = False,
    time_limit: float | None = None,
    memory: float | None = None,
    plain: bool = False,
    bundle: PathLike | None = None,
    lean: PathLike | None = None,
) -> Verified:
    """Check a certificate against a graph. One that answers another question is rejected.

    Args:
        graph: Anything that `wca.as_graph` takes.
        certificate: A `Certificate`, a file, or the labels along a cycle or path.
        path: Ask for a Hamilton path, and not a cycle.
        start: The path's first vertex; it implies `path`.
        end: The path's last vertex; it implies `path`.
        require: Edges that the answer must use.
        forbid: Edges that it must avoid.
        without: A vertex, or a list of them: ask about the graph less those.
        each: A family of questions, such as "with-edge", or a list of two to ask together.
        property: A property, such as "platypus". docs/commands.md lists these and the families.
        hypohamiltonian: The same as `property="hypohamiltonian"`.
        hypotraceable: The same as `property="hypotraceable"`.
        hamilton_connected: The same as `property="hamilton-connected"`.
        time_limit: In seconds. There is none by default.
        memory: The limit for a dynamic programme's tables, in gigabytes; 4 by default.
        plain: Run the checker as it is written, and never compiled. A long check is far slower.
        bundle: A folder for the graph, the certificate and a checker that needs only Python.
        lean: A folder for a Lean project, in which `lake build` proves the answer as a theorem.

    Returns:
        What the certificate proves.

    Raises:
        InputError: The graph or an option cannot be used.
        Rejected: The certificate is malformed, or does not prove its claim.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx
        >>> verify(nx.cycle_graph(4), [0, 1, 2, 3]).verdict.value
        'hamiltonian'
    """
    labelled_question = LabelledQuestion.of(
        path=path,
        start=start,
        end=end,
        require=require,
        forbid=forbid,
        without=without,
        each=each,
        property=property,
        hypohamiltonian=hypohamiltonian,
        hypotraceable=hypotraceable,
        hamilton_connected=hamilton_connected,
    )
    graph, outputs = as_graph(graph), Outputs(bundle=bundle, lean=lean)
    with Context(time_limit=time_limit, memory=memory_limit(memory)):
        return verify_with(graph, certificate, labelled_question, plain=plain, outputs=outputs)


Outcome = Verified | Rejected | Undecided


def attempt(check: Callable[..., Verified], *arguments: Any) -> Outcome:
    try:
        return check(*arguments)
    except (Rejected, Undecided) as error:
        return error


def verify_with(
    graph: Graph,
    certificate: Evidence,
    labelled_question: LabelledQuestion | None,
    *,
    plain: bool = False,
    outputs: Outputs = _NO_OUTPUTS,
) -> Verified:
    """With no question, it is checked for the one that it records."""

    def prove(copy: IO[bytes] | None) -> Proved:
        with undecided_if_stopped("out of time before the certificate was checked"):
            return by_the_deadline(
                partial(_check, graph, certificate, labelled_question, copy, plain)
            )

    if not outputs.are_wanted():
        return _verified(graph, prove(None))
    # The evidence is read once, so that the bytes written are the bytes checked.
    with tempfile.TemporaryDirectory() as scratch:
        with open(path := os.path.join(scratch, "certificate"), "wb") as copy:
            proved = prove(copy)
        name = source_name(certificate) if isinstance(certificate, str | os.PathLike) else None
        outputs.write([Exhibit(graph, proved, path, name)])
    return _verified(graph, proved)


def _check(
    graph: Graph,
    evidence: Evidence,
    labelled_question: LabelledQuestion | None,
    copy: IO[bytes] | None,
    plain: bool,
) -> Proved:
    asked = labelled_question.pose(graph) if labelled_question else None
    machine = Machine(current().memory or DEFAULT_MEMORY) if plain else FastMachine.here()
    with _opened(evidence, graph, labelled_question) as stream:
        source = cast(IO[bytes], _Copying(stream, copy)) if copy else stream
        return check(graph, source, pulse, asked, machine)


@contextmanager
def _opened(
    evidence: Evidence, graph: Graph, labelled_question: LabelledQuestion | None
) -> Iterator[IO[bytes]]:
    """The text of a certificate. A cycle or path that is merely listed is made into one."""

    def as_certificate(vertices: list[int]) -> IO[bytes]:
        question = (labelled_question or LabelledQuestion()).pose(graph)
        return unpacked(offered(graph, question, vertices))

    if isinstance(evidence, str | os.PathLike):
        with located(source_name(evidence)), open_binary(evidence) as stream:
            if is_certificate(stream.peek(16)):
                yield stream
            else:
                yield as_certificate(read_cycle(text_lines(stream), graph))
    elif isinstance(evidence, Certificate):
        yield unpacked(evidence)
    elif isinstance(evidence, Iterable):
        try:
            vertices = list(map(graph.vertex, evidence))
        except InputError as error:
            raise Rejected(error.cause) from None
        yield as_certificate(vertices)
    else:
        raise InputError("expected a certificate, the path of one, or a list of vertices")


@dataclass
class _Copying:
    source: IO[bytes]
    copy: IO[bytes]

    def readline(self, most: int) -> bytes:
        self.copy.write(line := self.source.readline(most))
        return line


def _verified(graph: Graph, proved: Proved) -> Verified:
    return Verified(
        verdict=Verdict.HAMILTONIAN if proved.cycle or proved.count else Verdict.NON_HAMILTONIAN,
        kind=proved.kind,
        cycle=None if proved.question.path else graph.names(proved.cycle),
        path=graph.names(proved.cycle) if proved.question.path else None,
        **claimed(graph, proved),
        _question=proved.question,
        reason=proved.reason,
        count=proved.count,
        _graph=graph,
        _proved=proved,
    )
