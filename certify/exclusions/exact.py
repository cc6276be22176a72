"""The true closure Ē, by solver: a pair stays only if some Hamilton cycle uses it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from certify.answers.undecided import undecided_if_stopped
from certify.asking.decide import decide
from certify.check.cycle import check_cycle
from certify.exclusions.breach import block, most_listed, positions
from certify.runtime.race import EngineError, run_alone
from certify.solvers.registry import check_solver, open_backend
from wca.base.context import Context
from wca.base.errors import InputError
from wca.base.rows import pack
from wca.closure.result import Closure, Outcome
from wca.model.claims import Exclusions
from wca.model.cover import Cover
from wca.model.exclusion import Anchored


def exact_closure(
    closure: Closure, *, solver: str = "pysat", time_limit: float | None = None
) -> Closure:
    """Turn a run of the WCA into Ē: all that no cycle uses. The solver sees the graph alone.

    Args:
        closure: What `wca.close` returned.
        solver: "pysat" or "cpsat".
        time_limit: In seconds. There is none by default.

    Returns:
        The run, whose `final` now counts what Ē leaves, and `needless` the pairs that only the WCA
        left.

    Raises:
        InputError: The run has no exclusions.
        Undecided: Time ran out.

    Examples:
        >>> import networkx as nx, wca
        >>> exact_closure(wca.close(nx.petersen_graph(), depth=0)).needless
        432
    """
    context = Context(time_limit=time_limit)
    check_solver(solver)
    if closure.exclusions is None:
        raise InputError(f"there is no closure to make exact: {closure.reason}")
    anchored, weak = closure.exclusions._anchored, closure.exclusions._cover
    used, cycle = Cover(anchored.n), None
    with context, undecided_if_stopped("out of time for the exact closure"):
        if decide(anchored.graph, use_wca=False).verdict != "non-hamiltonian":
            ((used, cycle),) = run_alone(partial(_search, solver, anchored.unlabelled()))
    if not closure.conditional and not used.issubset(weak):
        raise EngineError("the WCA excluded a pair that a Hamilton cycle uses")
    both = weak.copy()
    both.intersect(used)
    return replace(
        closure,
        outcome=Outcome.HAMILTONIAN if cycle else Outcome.NON_HAMILTONIAN,
        final=used.counts(),
        needless=weak.counts().q - both.counts().q,
        seconds=closure.seconds + context.stopwatch.seconds,
        cycle=anchored.graph.names(cycle),
        cycle_from="solver" if cycle else None,
        forced=tuple(map(anchored.name, used.forced())),
        reason=None,
        conditional=False,
        suggestion=None,
        tested=None,
        _log=None,  # The solver's exclusions have no steps.
        exclusions=Exclusions(anchored, used),
    )


def _search(solver: str, anchored: Anchored) -> Iterator[tuple[Cover, list[int] | None]]:
    """Yield the cover of every cycle, and one of them."""
    n = anchored.n
    used, last = Cover(n), None

    def mark(cycle: list[int]) -> list[int]:
        check_cycle(anchored.graph, cycle)
        for columns in anchored.permutations(cycle):
            matrix = pack(np.eye(n, dtype=bool)[columns], used.words)
            used.blocks[np.arange(n), columns] |= matrix
            used.live[:] |= matrix
        return anchored.cycle(anchored.permutations(cycle)[0])

    backend = open_backend(solver, anchored.graph)
    for _ in range(most_listed(solver, anchored)):
        if not (cycle := (backend.find_cycle(merge=False))):
            yield used, last
            return
        last = mark(cycle)
        block(backend, anchored, cycle)
    cells = positions(backend, anchored)
    for u, i in np.ndindex(n, n):
        while True:
            # Ask for a cycle through this cell and a partner that it has not had yet.
            unseen = ~used.partners((u, i))
            unseen[:u] = False
            (wanted,) = backend.fresh(1)
            backend.add([[-wanted, *cells.variable[unseen].tolist()]])
            model = backend.solve([wanted, int(cells.variable[u, i])])
            backend.add([[-wanted]])
            if model is None:
                break
            last = mark(anchored.cycle(cells.read(model)))
    yield used, last
