"""Which engines work on a graph, and in what order they start."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from certify.engines.elimination.search import search_elimination
from certify.engines.obstruction.search import search_obstruction, solve_for_obstruction
from certify.engines.pieces.search import search_pieces
from certify.engines.rotations.search import search_rotations
from certify.engines.sat import search_cover, search_graph
from certify.pipeline.settings import Settings
from certify.runtime.steps import Task
from wca.closure.run import cores
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import MAX_VERTICES, Anchored

# Beyond this many arcs a solver is not worth trying on a thread.
_SMALL_ARCS = 20_000
_TOUGHNESS_ORDER = 500
# Above that order CP-SAT seldom wins, so it does not take a core soon.
_CPSAT_DELAY = 60.0


@dataclass(frozen=True)
class Engine:
    """A task to start, given the cycle that is known by then, if any.

    The next engine starts when this one ends, or after its `lead` in seconds.
    """

    name: str
    task: Callable[[Sequence[int] | None], Task]
    thread_seconds: float
    lead: float = 0.0
    input: str = "graph"
    voice: bool = False  # It has its say even once the verdict is known.


def thread_seconds(graph: Graph) -> float:
    """How long a solver stays on a thread before it moves to a process."""
    return 0.4 if len(graph.arcs) <= _SMALL_ARCS else 0.0


def graph_engines(graph: Graph, settings: Settings) -> list[Engine]:
    jobs = settings.jobs or cores()

    def solver(name: str, lead: float, alias: str | None = None) -> Engine:
        task = partial(search_graph, name, graph, jobs)
        return Engine(
            alias or name, task, thread_seconds(graph), lead, voice=name in settings.voices
        )

    def prover(
        name: str, search: Callable[[Graph], Task], lead: float, on_thread: float = math.inf
    ) -> Engine:
        return Engine(name, partial(_without_hint, search, graph), on_thread, lead)

    # Kernels release the GIL and watch a flag, so they stay on a thread.
    obstruction = prover("obstruction", search_obstruction, 1.0)
    elimination = prover("elimination", search_elimination, 0.3)
    finders = [
        prover("rotations", search_rotations, 0.1),
        # The larger the graph, the less likely that the engines after this one do better.
        prover("pieces", partial(search_pieces, jobs), min(0.2 + graph.size / 500, 10.0)),
    ]
    if settings.solver == "auto" and not (settings.use_wca and graph.order <= MAX_VERTICES):
        engines = [obstruction, elimination, *finders, solver("pysat", 4.0)]
    elif settings.solver == "cpsat":
        # CP-SAT proves nothing, so the LRAT prover must stand by.
        standby = solver("pysat", 4.0, "lazy cuts")
        engines = [obstruction, solver("cpsat", 1.0), elimination, *finders, standby]
    else:
        voices = [solver(name, 0.2) for name in settings.voices]
        engines = [obstruction, *voices, elimination, finders[0], replace(finders[1], lead=4.0)]
    if graph.order <= _TOUGHNESS_ORDER:
        engines.append(prover("toughness", solve_for_obstruction, 4.0, 0.0))
    else:
        engines[-1] = replace(engines[-1], lead=_CPSAT_DELAY)
    if settings.solver == "auto":
        engines.append(solver("cpsat", 0.0))
    # Under a time limit, no engine's lead may use up the turn of those after it.
    longest = math.inf if settings.time_limit is None else settings.time_limit / 4
    return [replace(engine, lead=min(engine.lead, longest)) for engine in engines]


def _without_hint(search: Callable[[Graph], Task], graph: Graph, _: Sequence[int] | None) -> Task:
    return search(graph)


def cover_engines(anchored: Anchored, cover: Cover, settings: Settings) -> list[Engine]:
    jobs = settings.jobs or cores()
    return [
        Engine(name, partial(search_cover, name, anchored, cover, jobs), 1.0, 0.0, "cover", True)
        for name in settings.voices
    ]
