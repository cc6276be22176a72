"""A refutation as `formula.cnf` and `proof.lrat`, for other checkers."""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from certify.answers.certificates import Certificate, unpacked
from certify.answers.findings import Verdict
from certify.answers.questions import LabelledQuestion
from certify.answers.undecided import undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.formula import clauses
from certify.check.question import derive
from certify.check.reader import Reader
from certify.runtime.race import run_alone
from certify.verifying.verify import Verified, verify_with
from wca.base.context import pulse
from wca.base.errors import InputError
from wca.base.files import PathLike, atomic_write
from wca.graphs.formats.common.source import source_name
from wca.graphs.graph import Graph

_LATE = "the certificate holds, but nothing was exported: no LRAT proof was ready in time"


def export(
    folder: PathLike,
    graph: Graph,
    path: PathLike,
    labelled_question: LabelledQuestion | None,
    *,
    plain: bool = False,
) -> Verified:
    """Check a "no", and write it. For another kind, an LRAT proof is made for the purpose."""
    # The file is read once, so that the bytes exported are the bytes checked.
    with tempfile.TemporaryFile() as copy:
        verified = verify_with(graph, path, labelled_question, copy, plain=plain)
        if verified.verdict is Verdict.HAMILTONIAN:
            raise InputError(
                f"a {'count' if verified.count else verified.kind} has no LRAT proof to export",
                source_name(path),
            )
        graph = derive(graph, verified._question)
        with undecided_if_stopped(_LATE):
            if verified.kind != "lrat" or verified._question.is_claim():
                _write(graph, unpacked(_prove(graph)), Path(folder))
            else:
                _write(graph, copy, Path(folder))
    return verified


def exported(graph: Graph, verified: Verified) -> str:
    """What the two files prove, which may be less than the certificate."""
    if verified._question.is_claim():
        return "only the verdict on the graph itself, and nothing about the family or property"
    if derive(graph, verified._question) is not graph:
        return "that the graph derived for the question has no Hamilton cycle"
    return "that the graph has no Hamilton cycle"


def _write(graph: Graph, certificate: IO[bytes], folder: Path) -> None:
    def formula() -> Iterator[list[int]]:
        certificate.seek(0)
        for clause in clauses(graph, json.loads(next(lines)), lines):
            pulse()
            yield clause

    lines, variables, count = Reader(certificate, graph), 0, 0
    for clause in formula():
        variables, count = max([variables, *map(abs, clause)]), count + 1
    folder.mkdir(parents=True, exist_ok=True)
    with atomic_write(folder / "formula.cnf") as cnf:
        cnf.write(b"p cnf %d %d\n" % (variables, count))
        cnf.writelines(" ".join(map(str, [*clause, 0])).encode() + b"\n" for clause in formula())
        with atomic_write(folder / "proof.lrat") as proof:
            proof.writelines(b" ".join(line.split()) + b"\n" for line in lines if line.strip())


def _prove(graph: Graph) -> Certificate:
    from certify.engines.sat import search_graph

    task = partial(search_graph, graph.unlabelled(), "pysat")
    *_, last = run_alone(task)
    if last.answer is not Verdict.NON_HAMILTONIAN:
        raise Rejected("the certificate passes the checker, yet PySAT finds a cycle")
    check(graph, unpacked(last.refutation), pulse)
    certificate: Certificate = last.refutation
    return certificate
