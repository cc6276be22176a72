"""Graph and subgraph isomorphism, by the same closure and the same encodings of a cover."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from certify.exclusions.mappings import search_large_mapping, search_mapping
from certify.runtime.race import EngineError, Race
from certify.solvers.registry import SOLVERS, check_solver, solver_priority
from wca.base.context import Context, Stopped
from wca.base.display import Reported
from wca.base.errors import InputError
from wca.base.keywords import with_keyword_advice
from wca.base.words import row
from wca.closure.close import outcome_of
from wca.closure.job import Job
from wca.closure.result import Closure, Outcome
from wca.closure.run import Method, Until
from wca.graphs.convert import GraphLike, as_graph, json_label
from wca.graphs.graph import Graph
from wca.graphs.report import graph_row, title
from wca.model.cover import MAX_SIDE, Cover
from wca.model.isomorphism import mapping_cover

MAX_ORDER = 1000
_YES, _NO = "isomorphic", "non-isomorphic"
_OUTCOMES = {
    Outcome.HAMILTONIAN: Outcome.ISOMORPHIC,
    Outcome.NON_HAMILTONIAN: Outcome.NON_ISOMORPHIC,
}
# CP-SAT joins in after this long: it can count, and PySAT cannot.
_CPSAT_PRICE = 1.0
_THREAD_SECONDS = 1.0


@dataclass(frozen=True, kw_only=True, repr=False)
class Isomorphism(Reported):
    """`verdict` is "isomorphic", "non-isomorphic" or "unknown".

    `mapping` takes G's labels to H's, and is checked. A "no" is the word of `solver`.

    Examples:
        >>> import certify, networkx as nx
        >>> certify.isomorphism(nx.path_graph(4), nx.star_graph(3)).verdict
        'non-isomorphic'
    """

    _test_instead = "compare its .verdict with 'isomorphic'"

    verdict: str
    mapping: dict[Hashable, Hashable] | None
    wca: Closure
    solver: str | None
    seconds: float
    _graphs: tuple[Graph, ...] = field(default=(), compare=False)
    _is_subgraph: bool = field(default=False, compare=False)

    def to_json(self) -> dict[str, Any]:
        """The object that `iso --json` prints."""
        pairs = [list(map(json_label, pair)) for pair in (self.mapping or {}).items()]
        return {
            "verdict": self.verdict,
            "mapping": None if self.mapping is None else pairs,
            "wca": self.wca.to_json(),
            "solver": self.solver,
            "seconds": round(self.seconds, 6),
        }

    def _report(self) -> list[str]:
        joint = " and a subgraph of " if self._is_subgraph else " and "
        names = [
            title(graph) if graph.origin else name
            for graph, name in zip(self._graphs, "GH", strict=False)
        ]
        lines = [f"{joint.join(names)}: {self.verdict}", *map(graph_row, self._graphs)]
        if self.mapping is not None:
            pairs = ", ".join(f"{u} -> {v}" for u, v in self.mapping.items())
            lines.append(row("mapping", f"{pairs} (checked)"))
        elif self.solver:
            word = f"{self.solver} finds no mapping in the initial exclusions; it gives no proof"
            lines.append(row("reason", word))
        return [*lines, *self.wca._rows()]


@with_keyword_advice
def isomorphism(
    g: GraphLike,
    h: GraphLike,
    *,
    subgraph: bool = False,
    depth: int = 2,
    wca_time: float = 10.0,
    solver: str = "auto",
    time_limit: float | None = None,
    jobs: int | None = None,
) -> Isomorphism:
    """Decide whether G is isomorphic to H, or to a subgraph of H.

    Args:
        g: A graph.
        h: Another.
        subgraph: Look for G in H, which may have more edges.
        depth: How deeply the WCA nests its assumptions; 2 in the paper.
        wca_time: The seconds that the WCA gets.
        solver: "auto", "pysat" or "cpsat".
        time_limit: In seconds. There is none by default.
        jobs: The number of cores to use; by default all.

    Returns:
        A checked mapping; or a "no" on a solver's word; or out of time, `unknown`.

    Raises:
        InputError: The graph or an option cannot be used.

    Examples:
        >>> import networkx as nx
        >>> isomorphism(nx.cycle_graph(5), nx.petersen_graph(), subgraph=True).verdict
        'isomorphic'
    """
    context = Context(time_limit=time_limit, cores=jobs)
    check_solver(solver, "auto")
    g, h = as_graph(g), as_graph(h)
    for graph in (g, h):
        graph.refuse_required("isomorphism")
    if h.order > MAX_ORDER:
        raise InputError(f"isomorphism takes up to {MAX_ORDER:,} vertices; H has {h.order:,}")
    closure = Closure(outcome=Outcome.SKIPPED, reason=f"it takes 1 to {MAX_SIDE} vertices")
    ask = partial(context.run, _ask, solver)
    name, columns = None, None
    if not h.order:
        verdict = _NO if g.order else _YES
    else:
        if h.order <= MAX_SIDE:
            initial = mapping_cover(g, h, subgraph)
            cover = initial.copy()
            # The solver must get its share of a time limit.
            with context, Context(time_limit=context.seconds_left / 2, seconds=wca_time):
                closure, columns = _close(cover, depth)
            if not columns and not cover.is_empty() and closure.final != closure.initial:
                name, columns = ask(partial(search_mapping, cover=cover))
            if not columns:  # Ẽ can lead to a mapping, but only E can confirm that there is none.
                name, columns = ask(partial(search_mapping, cover=initial))
            if columns and cover.broken_by(columns):
                raise EngineError("the WCA excluded a pair that a mapping uses")
        else:
            graphs = {"g": g.unlabelled(), "h": h.unlabelled()}
            name, columns = ask(partial(search_large_mapping, **graphs, subgraph=subgraph))
        verdict = _YES if columns else "unknown" if columns is None else _NO
    return Isomorphism(
        verdict=verdict,
        mapping=_checked(g, h, columns or [], subgraph) if verdict == _YES else None,
        wca=closure,
        solver=name,
        seconds=context.stopwatch.seconds,
        _graphs=(g, h),
        _is_subgraph=subgraph,
    )


def _close(cover: Cover, depth: int) -> tuple[Closure, list[int] | None]:
    job = Job(cover, Method(depth=depth, until=Until.ANY_PERMUTATION))
    job.work()
    closure = outcome_of(job, "out of time")
    outcome = _OUTCOMES.get(closure.outcome, closure.outcome)
    return replace(closure, outcome=outcome), job.run.permutation


def _ask(
    solver: str, search: Callable[[str], Iterator[list[int]]]
) -> tuple[str | None, list[int] | None]:
    """The first solver to answer, and its permutation or empty list."""
    with suppress(Stopped), Race() as race:
        names = {}
        for k, name in enumerate(SOLVERS if solver == "auto" else [solver]):
            priority = replace(solver_priority(name, race.cores.count), delay=_CPSAT_PRICE * k)
            names[race.start(partial(search, name), _THREAD_SECONDS, priority)] = name
        while not all(runner.ended for runner in names):
            if (event := race.next()) and event.item is not None:
                return names[event.runner], event.item
        raise EngineError(f"the solver failed: {next(iter(names)).failure}")
    return None, None


def _checked(g: Graph, h: Graph, columns: list[int], subgraph: bool) -> dict[Hashable, Hashable]:
    images = columns[: g.order]
    sent = {(images[u], images[v]) for u, v in g.arcs.tolist()}
    arcs = {(i, j) for i, j in h.arcs.tolist()}
    onto = subgraph or (sent == arcs and g.order == h.order)
    if not (len(set(images)) == g.order and sent <= arcs and onto):
        raise EngineError("an engine gave a wrong mapping")
    return {g.labels[u]: h.labels[i] for u, i in enumerate(images)}
