"""Does Ẽ help a solver? The same solver gets the plain graph, E, and Ẽ at two depths.

Each of those is encoded in two ways. `arcs` is the search that `cover` makes: a Hamilton cycle on
the arcs that are left. `whole` is the model that `encode` gives: a variable for each live cell, and
every support. Both solvers get one core, so their conflicts can be reproduced.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np

from certify.answers.findings import Verdict
from certify.asking.decide import is_hamiltonian
from certify.runtime.race import EngineError, run_alone
from certify.solvers.cells import Cells
from certify.solvers.covers import allowed_arcs
from certify.solvers.registry import SOLVERS, open_backend
from certify.studies.design import Design, Row
from wca.base.context import Context, Stopped, Stopwatch
from wca.graphs import families
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored, initial_cover

_DEPTHS = (0, 1)
_ENCODINGS = ("arcs", "whole")


def solvers(design: Design) -> Iterator[Row]:
    """A solver's conflicts and seconds on each input, beside the seconds that the WCA took."""
    for number, (kind, graph) in enumerate(_graphs(design)):
        anchored = Anchored.at(graph, None)
        verdict = Verdict.HAMILTONIAN if is_hamiltonian(graph) else Verdict.NON_HAMILTONIAN
        about = {"graph": number, "kind": kind, "order": graph.order, "verdict": verdict.value}
        for name, cover, wca_seconds in _inputs(anchored, design):
            given = {"input": name, "pairs": cover.counts().q, "wca_seconds": round(wca_seconds, 5)}
            for solver, encoding in product(SOLVERS, _ENCODINGS):
                measured = _measure(solver, encoding, anchored, cover, design.brief_limit)
                if measured["answer"] not in (verdict, "closed", Verdict.UNKNOWN):
                    raise EngineError(f"{solver} contradicts a checked certificate")
                yield {**about, **given, "solver": solver, "encoding": encoding, **measured}


def _graphs(design: Design) -> Iterator[tuple[str, Graph]]:
    """Hamiltonian graphs, snarks, and dense graphs that the WCA finds hard."""
    most = design.order or 40
    for order in range(20, most + 1, 10):
        yield from (("cubic", graph) for graph in design.hamiltonian_cubic(order))
    for k in range(5, most // 4 + 1, 2):
        yield "flower", families.flower(k)
    for m in range(5, min(most // 2, 10), 2):
        yield "chvatal", families.chvatal(m, 2 * m + 1)


def _inputs(anchored: Anchored, design: Design) -> Iterator[tuple[str, Cover, float]]:
    """Each input's name, its cover, and the seconds that went into its exclusions."""
    yield "graph", plain_cover(anchored), 0.0
    stopwatch = Stopwatch()
    initial = initial_cover(anchored)
    algorithm_1 = stopwatch.seconds
    yield "E", initial, algorithm_1
    for depth in _DEPTHS:
        closure = design.close(anchored.graph, depth)
        assert closure.exclusions is not None
        yield f"depth {depth}", closure.exclusions._cover, algorithm_1 + closure.seconds


def plain_cover(anchored: Anchored) -> Cover:
    """What the graph says outright: only the two ends of an arc may follow each other."""
    graph, n, anchor = anchored.graph, anchored.n, anchored.anchor
    is_missing = ~np.eye(graph.order, dtype=bool)
    is_missing[tuple(graph.arcs.T)] = False
    cover = Cover.full(n)
    for tail, head in np.argwhere(is_missing).tolist():
        u, v = anchored.row(tail), anchored.row(head)
        if tail == anchor:
            cover.kill((v, 0))
        elif head == anchor:
            cover.kill((u, n - 1))
        else:
            cover.exclude_all(np.array([(u, i, v, i + 1) for i in range(n - 1)]))
    return cover


def _measure(solver: str, encoding: str, anchored: Anchored, cover: Cover, limit: float) -> Row:
    if cover.is_empty():  # The WCA has left the solver nothing to do.
        return {"answer": "closed"}
    task = partial(_solve, solver, encoding, anchored, cover)
    try:
        with Context(time_limit=limit, cores=1):
            (measured,) = run_alone(task, math.inf)
    except Stopped:
        return {"answer": Verdict.UNKNOWN.value}
    return dict(measured)


def _solve(solver: str, encoding: str, anchored: Anchored, cover: Cover) -> Iterator[Row]:
    open_backend(solver, None)  # Its import is no part of the time.
    stopwatch = Stopwatch()
    if encoding == "arcs":
        backend = open_backend(solver, allowed_arcs(anchored, cover))
        search = partial(backend.find_cycle, merge=False)
    else:
        backend = open_backend(solver, None)
        cells = Cells(backend, cover)
        cells.add_permutation()
        cells.add_supports(math.inf)
        search = partial(cells.find)
    loading = stopwatch.seconds
    found = search()
    yield {
        "answer": (Verdict.HAMILTONIAN if found else Verdict.NON_HAMILTONIAN).value,
        "conflicts": backend.conflicts,
        "load_seconds": round(loading, 5),
        "seconds": round(stopwatch.seconds - loading, 5),
    }
