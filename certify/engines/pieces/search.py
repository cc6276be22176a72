"""Split a graph, and race every way of finding a cycle on each piece."""

from __future__ import annotations

import math
from functools import partial
from itertools import cycle, islice

from certify.answers.findings import Finding, Verdict
from certify.check.basics import too_small
from certify.engines.elimination.search import decide_narrow, tripled, untripled
from certify.engines.pieces.cuts import find_by_cuts
from certify.engines.pieces.forcing import NoCycle
from certify.engines.pieces.splitting import assemble, split
from certify.engines.rotations.search import by_rotations
from certify.runtime.race import Race
from certify.runtime.steps import Steps, Task
from certify.runtime.turns import Terms
from wca.graphs.graph import Graph

_SOLVERS = ("gluecard4", "minicard")
_SOLVER_PRICE, _GADGET_PRICE = 0.05, 0.3
# The last round of elimination is too slow to hold a core that a solver could use.
_ELIMINATION_ROUNDS = 4


def search_pieces(jobs: int, graph: Graph) -> Task:
    """Its "no" is a bare claim, which the provers then take up on the graph itself."""
    if too_small(graph):
        return
    try:
        pieces, edges = yield from split(graph)
        for piece in sorted(pieces, key=lambda piece: piece.graph.size):
            edges += piece.edges_of((yield from _solve(piece.graph, jobs)))
    except NoCycle:
        yield Finding(Verdict.NON_HAMILTONIAN)
    else:
        yield Finding.of(graph, assemble(graph, edges))


def _solve(graph: Graph, jobs: int) -> Steps[list[int]]:
    """Race the methods. Each yields a cycle, or an empty list for none, or gives up."""
    with Race(jobs) as race:
        runners = [
            race.start(partial(_by_elimination, graph), math.inf, Terms(0.5, grant=0.2)),
            race.start(partial(by_rotations, graph), math.inf, Terms(price=0.02)),
        ]
        for seed, name in enumerate(islice(cycle(_SOLVERS), jobs)):
            terms = Terms(price=_SOLVER_PRICE * (1 + seed))
            runners.append(race.start(partial(_by_cuts, graph, name, seed), math.inf, terms))
            if graph.directed:  # This soon gives up, unless it is far the best.
                terms = Terms(16, _GADGET_PRICE * (1 + seed))
                runners.insert(0, race.start(partial(_by_gadgets, graph, seed), math.inf, terms))
        while not all(runner.ended for runner in runners):
            if (event := race.next(0.02)) and event.item is not None:
                if not event.item:
                    raise NoCycle
                return list(event.item)
            yield None
    raise RuntimeError(runners[-1].failure)


def _by_elimination(graph: Graph) -> Task:
    plain = tripled(graph) if graph.directed else graph
    if found := (yield from decide_narrow(plain, _ELIMINATION_ROUNDS)):
        yield untripled(found.cycle) if found.cycle and graph.directed else found.cycle or []


def _by_cuts(graph: Graph, name: str, seed: int) -> Task:
    yield (yield from find_by_cuts(graph, name, seed)) or []


def _by_gadgets(graph: Graph, seed: int) -> Task:
    from certify.engines.gadgets.search import by_gadgets

    yield from by_gadgets(graph, seed)
