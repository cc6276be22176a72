"""The paper's last two proposals: how much of E is needed, and a smaller model."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from contextlib import suppress

import networkx as nx

from certify.studies.design import Design, Row, facts
from certify.studies.sampling import LEAST_ORDER, bridgeless_cubic, non_hamiltonian
from wca.base.context import Context, Stopped
from wca.closure.minimal import Sufficient
from wca.closure.result import Outcome
from wca.closure.run import ENGINES, Method
from wca.graphs import families
from wca.graphs.convert import as_graph
from wca.graphs.formats.declared import graph6
from wca.graphs.graph import Graph
from wca.model.exclusion import Anchored

# The largest share of this many random orders is passed by a further one with chance 1 in 20.
_RANDOM_ORDERS = 19
_BLANUSA = b"Q@?XCA?oAA?CI@@I?Q?AHA_@O?G", b"Q_C??A?_r?GOL?CIDC?IG@_?H?G"


def sufficient(design: Design) -> Iterator[Row]:
    """The size of a minimal part of E that closes, and the share at which a random part does."""
    for row, graph in _graphs(design, 20):
        if (closure := design.close(graph)).outcome is Outcome.NON_HAMILTONIAN:
            search = Sufficient(Anchored.at(graph, None), Method(depth=design.depth))
            row["lines"] = len(search.lines)
            with suppress(Stopped), Context(time_limit=design.time_limit, cores=design.jobs):
                shares = [search.random_share(design.seed + k) for k in range(_RANDOM_ORDERS)]
                row["random_median"] = round(statistics.median(shares), 4)
                row["random_most"] = round(max(shares), 4)
                search.shrink()
            row |= {"least": len(search.kept), "minimal": search.is_minimal}
        yield {**row, "outcome": closure.outcome.value, "graph6": graph6.encode(graph)}


def models(design: Design) -> Iterator[Row]:
    """The least depth at which each engine closes, and its time at that depth."""
    for row, graph in _graphs(design, 14):
        for engine in ENGINES:
            depth, closure = design.least_depth(graph, engine)
            found = {"engine": engine, **facts(closure), "depth": depth}
            yield {**row, **found, "graph6": graph6.encode(graph)}


def _graphs(design: Design, most: int) -> Iterator[tuple[Row, Graph]]:
    """Non-Hamiltonian graphs of three kinds, up to an order."""
    most = design.order or most
    blanusa = [as_graph(nx.from_graph6_bytes(code)) for code in _BLANUSA]
    snarks = [families.petersen(5, 2), *blanusa, *map(families.flower, range(5, most // 4 + 1, 2))]
    orders = range(LEAST_ORDER + 2, most + 1, 2)
    kinds = {
        "snark": (graph for graph in snarks if graph.order <= most),
        "cubic": (bridgeless_cubic(n, seed) for n in orders[1:] for seed in design.seeds(1)),
        "random": (non_hamiltonian(n, seed) for n in orders for seed in design.seeds(1)),
    }
    for kind, graphs in kinds.items():
        for graph in graphs:
            yield {"kind": kind, "order": graph.order, "edges": graph.size}, graph
