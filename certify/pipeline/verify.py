"""The public face of the checker, and the export for other checkers."""

from __future__ import annotations

import codecs
import gzip
import json
import os
import shutil
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from io import BytesIO
from pathlib import Path

from certify.answers.certificates import Certificate, unpacked
from certify.answers.findings import Verdict
from certify.answers.questions import Pairs, Wish, offered
from certify.answers.result import Undecided
from certify.check.basics import Rejected
from certify.check.certificate import Proved, Reader, check, clauses
from certify.check.question import Question, derive
from certify.runtime.race import run_alone
from wca.base.errors import InputError
from wca.base.files import PathLike, atomic_write
from wca.closure.close import deadline_after
from wca.graphs.convert import GraphLike, as_graph
from wca.graphs.formats.source import Stream, located, open_binary, source_name, text_lines
from wca.graphs.formats.tour import read_cycle
from wca.graphs.graph import Graph

Evidence = Certificate | PathLike | Iterable[Hashable]


@dataclass(frozen=True, kw_only=True)
class Verified:
    """What a certificate proves about a graph. `reason` gives the argument in words."""

    verdict: Verdict
    kind: str
    cycle: list[Hashable] | None
    reason: str
    path: list[Hashable] | None = None
    hypohamiltonian: bool | None = None
    _question: Question = field(default=Question(), repr=False)


def verify(
    graph: GraphLike,
    certificate: Evidence,
    *,
    path: bool = False,
    start: Hashable | None = None,
    end: Hashable | None = None,
    require: Pairs = (),
    forbid: Pairs = (),
    hypohamiltonian: bool = False,
) -> Verified:
    """Check a `Certificate`, a file, or a list of labels. Raises `Rejected`.

    The options put the question as for `decide`, and an answer to any other is rejected.

    >>> import networkx as nx
    >>> verify(nx.cycle_graph(4), [0, 1, 2, 3]).verdict.value
    'hamiltonian'
    """
    demands = {"require": require, "forbid": forbid}
    wish = Wish(path=path, start=start, end=end, hypohamiltonian=hypohamiltonian, **demands)
    return verify_with(as_graph(graph), certificate, wish)


def verify_with(graph: Graph, certificate: Evidence, wish: Wish | None) -> Verified:
    """Without a wish, a certificate is checked for the question that it records."""
    asked = wish.pose(graph) if wish else None
    if isinstance(certificate, str | os.PathLike):
        with located(source_name(certificate)), open_binary(certificate) as stream:
            tour = _tour_in(stream, graph, wish)
            return _verified(graph, check(graph, unpacked(tour) if tour else stream, asked=asked))
    if not isinstance(certificate, Certificate | Iterable):
        raise InputError("expected a certificate, the path of one, or a list of vertices")
    if not isinstance(certificate, Certificate):
        try:
            vertices = list(map(graph.vertex, certificate))
        except InputError as error:
            raise Rejected(error.cause) from None
        certificate = offered(graph, (wish or Wish()).pose(graph), vertices)
    return _verified(graph, check(graph, unpacked(certificate), asked=asked))


def export(
    graph: Graph, path: PathLike, wish: Wish | None, folder: PathLike, time_limit: float | None
) -> Verified:
    """Check a "no", then write it as `formula.cnf` and `proof.lrat`.

    A certificate of another kind has no such form, so an LRAT proof is made for the purpose.
    """
    certificate = _load(path, graph, wish)
    verified = verify_with(graph, certificate, wish)
    if verified.verdict is Verdict.HAMILTONIAN:
        raise InputError(f"a {verified.kind} has no LRAT proof to export", source_name(path))
    graph = derive(graph, verified._question)
    if verified.kind != "lrat" or verified._question.hypohamiltonian:
        certificate = _prove(graph, deadline_after(time_limit))
        verify(graph, certificate)
    lines = Reader(unpacked(certificate), graph)
    formula = list(clauses(graph, json.loads(next(lines)), lines))
    variables = max((abs(literal) for clause in formula for literal in clause), default=0)
    Path(folder).mkdir(parents=True, exist_ok=True)
    with atomic_write(Path(folder, "formula.cnf")) as cnf:
        cnf.write(b"p cnf %d %d\n" % (variables, len(formula)))
        cnf.writelines(" ".join(map(str, [*clause, 0])).encode() + b"\n" for clause in formula)
        with atomic_write(Path(folder, "proof.lrat")) as proof:
            proof.writelines(b" ".join(line.split()) + b"\n" for line in lines if line.strip())
    return verified


def _tour_in(stream: Stream, graph: Graph, wish: Wish | None) -> Certificate | None:
    """The cycle that a file lists, unless the file is a certificate."""
    if stream.peek(16).removeprefix(codecs.BOM_UTF8).lstrip().startswith(b"{"):
        return None
    vertices = read_cycle(text_lines(stream), graph)
    return offered(graph, (wish or Wish()).pose(graph), vertices)


def _load(path: PathLike, graph: Graph, wish: Wish | None) -> Certificate:
    """Read a file once, so that the bytes exported are the bytes checked."""
    with located(source_name(path)), open_binary(path) as stream:
        if tour := _tour_in(stream, graph, wish):
            return tour
        packed = BytesIO()
        with gzip.GzipFile(None, "wb", 1, packed) as sink:
            shutil.copyfileobj(stream, sink)
        return Certificate("unchecked", packed.getvalue())


def _prove(graph: Graph, deadline: float) -> Certificate:
    from certify.engines.sat import search_graph

    try:
        *_, last = run_alone(
            partial(search_graph, "pysat", graph.unlabelled(), 1, None), 1.0, lambda: deadline
        )
    except TimeoutError:
        raise Undecided(
            "the certificate holds, but time ran out on an LRAT proof to export"
        ) from None
    if last.answer is not Verdict.NON_HAMILTONIAN:
        raise Rejected("the certificate passes the checker, yet PySAT finds a cycle")
    certificate: Certificate = last.certificate
    return certificate


def _verified(graph: Graph, proved: Proved) -> Verified:
    return Verified(
        verdict=Verdict.HAMILTONIAN if proved.cycle else Verdict.NON_HAMILTONIAN,
        kind=proved.kind,
        cycle=None if proved.question.path else graph.names(proved.cycle),
        path=graph.names(proved.cycle) if proved.question.path else None,
        hypohamiltonian=proved.hypohamiltonian,
        _question=proved.question,
        reason=proved.reason,
    )
