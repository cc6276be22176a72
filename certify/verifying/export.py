"""A refutation as `formula.cnf` and `proof.lrat`, for other checkers."""

from __future__ import annotations

import json
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import IO

from certify.answers.certificates import Certificate, unpacked
from certify.answers.findings import Verdict
from certify.answers.undecided import undecided_if_stopped
from certify.check.basics import Rejected
from certify.check.certificate import check
from certify.check.formula import clauses
from certify.check.question import Question, derive
from certify.check.reader import Reader
from certify.runtime.race import run_alone
from certify.verifying.exhibit import Exhibit
from wca.base.context import pulse
from wca.base.errors import InputError
from wca.base.files import PathLike, atomic_write
from wca.graphs.graph import Graph

_LATE = "the certificate holds, but nothing was exported: no LRAT proof was ready in time"


def export(folder: PathLike, exhibit: Exhibit) -> None:
    """Write a "no". For another kind, an LRAT proof is made for the purpose."""
    proved = exhibit.proved
    if proved.cycle or proved.count:
        answer = "count" if proved.count else proved.kind
        raise InputError(f"a {answer} has no LRAT proof to export", exhibit.name)
    graph = derive(exhibit.graph, proved.question)
    with undecided_if_stopped(_LATE):
        if proved.kind != "lrat" or proved.question.is_claim():
            _write(graph, unpacked(find_lrat_proof(graph)), Path(folder))
        else:
            with open(exhibit.path, "rb") as certificate:
                _write(graph, certificate, Path(folder))


def exported(question: Question) -> str:
    """What the two files prove, which may be less than the certificate."""
    if question.is_claim():
        return "only the verdict on the graph itself, and nothing about the family or property"
    if question != Question():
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


def find_lrat_proof(graph: Graph) -> Certificate:
    """For a graph that another certificate has shown to have no Hamilton cycle."""
    from certify.engines.sat import search_graph

    task = partial(search_graph, graph.unlabelled(), "pysat")
    *_, last = run_alone(task)
    if last.answer is not Verdict.NON_HAMILTONIAN:
        raise Rejected("the certificate passes the checker, yet PySAT finds a cycle")
    check(graph, unpacked(last.refutation), pulse)
    certificate: Certificate = last.refutation
    return certificate
