"""Ask a solver for a cycle in the graph alone."""

from __future__ import annotations

from collections.abc import Iterator

from certify.answers.findings import Finding, Verdict
from certify.solvers.cadical import Cadical
from certify.solvers.proofs import certificate_from
from certify.solvers.registry import open_backend
from wca.graphs.graph import Graph


def search_graph(graph: Graph, solver: str) -> Iterator[Finding]:
    """Yield the solver's answer, and after a "no" from PySAT its proof."""
    backend = open_backend(solver, graph)
    cycle = backend.find_cycle(merge=True)
    yield Finding.of(cycle)
    if not cycle and isinstance(backend, Cadical):
        yield Finding(Verdict.NON_HAMILTONIAN, (certificate_from(graph, backend)))
