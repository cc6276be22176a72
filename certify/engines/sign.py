"""Rankin's argument leaves nothing to search for: it holds or it does not."""

from collections.abc import Iterator

from certify.answers.certificates import compose
from certify.answers.findings import Finding, Verdict
from certify.check.basics import Rejected
from certify.check.sign import check_sign
from wca.graphs.graph import Graph


def search_sign(graph: Graph) -> Iterator[Finding]:
    if graph.directed and graph.size == 2 * graph.order:
        try:
            check_sign(graph)
        except Rejected:
            return
        yield Finding(Verdict.NON_HAMILTONIAN, compose(graph, "sign"))
