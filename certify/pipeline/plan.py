"""Which engines work on a graph, and on what terms they share the cores."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module

from certify.engines.elimination.search import search_elimination
from certify.engines.obstruction.search import search_obstruction, solve_for_obstruction
from certify.engines.pieces.search import search_pieces
from certify.engines.rotations.search import search_rotations
from certify.engines.sat import search_cover, search_graph
from certify.engines.sign import search_sign
from certify.pipeline.settings import Settings
from certify.runtime.steps import Task
from certify.runtime.turns import Terms
from wca.closure.run import cores
from wca.graphs.graph import Graph
from wca.model.cover import Cover
from wca.model.exclusion import Anchored

# Beyond this many arcs a solver is not worth trying on a thread.
_SMALL_ARCS = 20_000
_TOUGHNESS_ORDER, _FIRST_ROUND_EDGES = 500, 1000
_PROCESS_PRICE = 1.0  # To import OR-Tools, or to start a worker.


@dataclass(frozen=True)
class Engine:
    """A task to start, given the cycle that is known by then, if any."""

    name: str
    task: Callable[[Sequence[int] | None], Task]
    thread_seconds: float
    terms: Terms
    input: str = "graph"
    voice: bool = False  # It has its say even once the verdict is known.


def first_round(graph: Graph, settings: Settings) -> dict[str, Callable[[Graph], Task]]:
    """For a small graph: budgets of about a millisecond."""
    if settings.solver != "auto" or graph.size > _FIRST_ROUND_EDGES:
        return {}
    return {
        "obstruction": search_obstruction,
        "rotations": search_rotations,
        "elimination": partial(search_elimination, rounds=1),
        "backtrack": partial(_later, "backtrack", "search_tree", steps=1000),
    }


def cold_round(graph: Graph) -> dict[str, Callable[[Graph], Task]]:
    """For a small graph: the searches whose kernels also run as plain Python."""
    if graph.size > _FIRST_ROUND_EDGES:
        return {}
    lazy_cuts = partial(search_graph, "pysat", jobs=1, hint=None)
    return {"obstruction": search_obstruction, "sign": search_sign, "lazy cuts": lazy_cuts}


def graph_engines(graph: Graph, settings: Settings) -> list[Engine]:
    """The cheapest first. Kernels release the GIL and watch a flag, so they stay on a thread."""
    jobs, small = settings.jobs or cores(), len(graph.arcs) <= _SMALL_ARCS
    early = settings.solver != "auto"  # A solver that the user named speaks from the start.

    def solver(name: str, share: float, price: float, alias: str | None = None) -> Engine:
        voice = name in settings.voices
        terms = (
            Terms(2.0, cores=jobs if name == "cpsat" else 1)
            if voice and early
            else Terms(share, price)
        )
        task = partial(search_graph, name, graph, terms.cores)
        return Engine(alias or name, task, 0.4 * small, terms, voice=voice)

    def prover(
        name: str, search: Callable[[Graph], Task], terms: Terms, on_thread: float = math.inf
    ) -> Engine:
        return Engine(name, partial(_without_hint, search, graph), on_thread, terms)

    # The larger the graph, the less likely that a solver on the whole of it wins.
    scale = 1 / (1 + graph.size / 500)
    delay = graph.size / 15_000  # About what the finders need on an easy graph.
    engines = [
        prover("obstruction", search_obstruction, Terms(8)),
        *[prover("sign", search_sign, Terms(8))] * graph.directed,
        *(solver(name, 1, 0) for name in settings.voices if early),
        prover("elimination", search_elimination, Terms(1)),
        prover("rotations", search_rotations, Terms(2)),
        prover("backtrack", partial(_later, "backtrack", "search_tree"), Terms(1, 0.02)),
        prover("pieces", partial(search_pieces, jobs), Terms(4, 0.02)),
        prover(
            "contraction",
            partial(_later, "contraction", "search_contraction"),
            Terms(1, 0.05 + delay, 0.5),
            3.0,
        ),
        prover(
            "counting",
            partial(_later, "counting", "search_counting"),
            Terms(0.5, 0.1 + delay, 0.5),
            3.0,
        ),
    ]
    if not early or settings.solver == "cpsat":  # CP-SAT proves nothing, so PySAT must stand by.
        alias = "lazy cuts" if early else None
        engines.append(solver("pysat", 2 * scale, 0.2 + 3 * delay, alias))
    if graph.order <= _TOUGHNESS_ORDER:
        engines.append(prover("toughness", solve_for_obstruction, Terms(0.5, _PROCESS_PRICE), 0))
    if settings.solver == "auto":
        engines.append(replace(solver("cpsat", 0.25 * scale, 2 * _PROCESS_PRICE), thread_seconds=0))
    return engines


def _later(engine: str, name: str, graph: Graph, **options: int) -> Task:
    """Most graphs never need this engine, so they do not pay for its import."""
    yield from getattr(import_module(f"certify.engines.{engine}.search"), name)(graph, **options)


def _without_hint(search: Callable[[Graph], Task], graph: Graph, _: Sequence[int] | None) -> Task:
    return search(graph)


def cover_engines(anchored: Anchored, cover: Cover, settings: Settings) -> list[Engine]:
    jobs = settings.jobs or cores()
    return [
        Engine(
            name,
            partial(search_cover, name, anchored, cover, jobs),
            1.0,
            Terms(2.0, cores=jobs if name == "cpsat" else 1),
            "cover",
            True,
        )
        for name in settings.voices
    ]
